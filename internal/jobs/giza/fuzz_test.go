package giza_test

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/exalign/exalign/internal/jobs/giza"
)

func FuzzSettings(f *testing.F)   { fuzzFiles(f, "en-es", settings) }
func FuzzVocabulary(f *testing.F) { fuzzFiles(f, "en-es", "en.vcb", "es.vcb") }
func FuzzTables(f *testing.F)     { fuzzFiles(f, "en-es", tTable, dTable, nTable, p0Table) }
func FuzzAlignments(f *testing.F) { fuzzFiles(f, "en-es", alignments) }
func FuzzClasses(f *testing.F)    { fuzzFiles(f, "model4", settings4, sourceClasses, targetClasses) }

func FuzzJumps(f *testing.F) {
	run := newFolder(f)
	for _, form := range []string{"counts", "mgiza-heads", "mgiza-later"} {
		f.Add(uint8(0), run.read("forms/"+form))
	}
	fuzzFiles(f, "model4", upperJumps)
}

// fuzzFiles replaces one of the named files of a run. Reading must then give sound pairs
// or an error that names a file, in memory that is in proportion to the input.
func fuzzFiles(f *testing.F, prefix string, names ...string) {
	const (
		baseMemory    = 16 << 20 // the buffers of eight readers, and the search for a thousand iterations
		memoryPerByte = 2000
		// maxInput keeps pairs within the length that an audit accepts.
		maxInput = 4 << 10
	)
	run := newFolder(f)
	for k, name := range names {
		text := run.read(name)
		f.Add(uint8(k), text)
		f.Add(uint8(k), text[:len(text)/2])
		f.Add(uint8(k), strings.ReplaceAll(text, "3", "2147483647"))
	}
	// The vocabularies and classes are named here, so that fuzzed settings cannot lead to other files.
	options := giza.Options{
		SourceVocabulary: run.path("en.vcb"), TargetVocabulary: run.path("es.vcb"),
		SourceClasses: run.path(sourceClasses), TargetClasses: run.path(targetClasses),
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		if len(text) > maxInput {
			t.Skip()
		}
		run, name := folder{t, run.dir}, names[int(which)%len(names)]
		defer run.write(name, run.read(name))
		run.write(name, text)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		pairs, err := readRun(t.Context(), run.path(prefix), options)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > baseMemory+memoryPerByte*uint64(len(text)) {
			t.Errorf("%d bytes of input took %d of memory", len(text), used)
		}
		if err != nil && !errors.Is(err, giza.ErrUntrained) && !strings.Contains(err.Error(), run.dir) {
			t.Errorf("the error names no file: %v", err)
		}
		for k, p := range pairs {
			if math.IsNaN(p.LogProb) || len(p.Alignment) != len(p.Text.Target) || k > 0 && p.Number <= pairs[k-1].Number {
				t.Errorf("read the pair %+v", p)
			}
		}
	})
}
