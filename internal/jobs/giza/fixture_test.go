package giza_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/internal/jobs/giza"
)

// A folder is a copy of the tiny runs, for a test to change.
type folder struct {
	tb  testing.TB
	dir string
}

func newFolder(tb testing.TB) folder {
	tb.Helper()
	f := folder{tb, tb.TempDir()}
	f.check(os.CopyFS(f.dir, os.DirFS("../../../testdata/giza")))
	return f
}

func (f folder) check(err error) {
	f.tb.Helper()
	if err != nil {
		f.tb.Fatal(err)
	}
}

func (f folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f folder) read(name string) string {
	text, err := os.ReadFile(f.path(name))
	f.check(err)
	return string(text)
}

func (f folder) exists(name string) bool {
	_, err := os.Stat(f.path(name))
	return err == nil
}

func (f folder) write(name, text string) { f.check(os.WriteFile(f.path(name), []byte(text), 0o600)) }

func (f folder) remove(name string) { f.check(os.Remove(f.path(name))) }

func (f folder) rename(from, to string) {
	f.check(os.MkdirAll(filepath.Dir(f.path(to)), 0o700))
	f.check(os.Rename(f.path(from), f.path(to)))
}

// replace changes every occurrence of a text, of which there must be one.
func (f folder) replace(name, from, to string) {
	text := f.read(name)
	if !strings.Contains(text, from) {
		f.tb.Fatalf("%s lacks %q", name, from)
	}
	f.write(name, strings.ReplaceAll(text, from, to))
}

// cut ends a file just before a text.
func (f folder) cut(name, at string) {
	head, _, found := strings.Cut(f.read(name), at)
	if !found {
		f.tb.Fatalf("%s lacks %q", name, at)
	}
	f.write(name, head)
}

func (f folder) gzip(name string) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := io.WriteString(w, f.read(name))
	f.check(errors.Join(err, w.Close()))
	f.write(name+".gz", zipped.String())
	f.remove(name)
}

// splitIntoParts makes en-es a run of MGIZA with three threads, of which the last had no pair.
func (f folder) splitIntoParts() {
	lines := strings.SplitAfter(f.read("en-es.A3.final"), "\n")
	pair := func(n int) string { return strings.Join(lines[3*n-3:3*n], "") }
	f.write("en-es.A3.final.part000", pair(2)+pair(3)+pair(6))
	f.write("en-es.A3.final.part001", pair(1)+pair(4)+pair(5))
	f.write("en-es.A3.final.part002", "")
	f.remove("en-es.A3.final")
	f.replace("en-es.gizacfg", "ml 101", "ncpus 3")
}

// A scored is a pair whose printed score the tables reproduce.
type scored struct {
	Number    int
	Text      corpus.TextPair
	Alignment []int
	LogProb   float64
}

// readRun reads all of a run, as an audit does, and stops at the first error or mismatch.
func readRun(ctx context.Context, prefix string, o giza.Options) ([]scored, error) {
	run, err := giza.Open(ctx, prefix, o)
	if err != nil {
		return nil, err
	}
	stream, err := run.Pairs(ctx)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	var pairs []scored
	p := exact.New(run.IBM())
	for {
		pair, err := stream.Next()
		if errors.Is(err, io.EOF) {
			return pairs, nil
		}
		if err != nil {
			return pairs, err
		}
		run.Build(pair, p)
		logProb := -p.Cost(pair.Alignment)
		if err := run.Check(pair, logProb); err != nil {
			return pairs, err
		}
		pairs = append(pairs, scored{pair.Number, run.Text(pair), pair.Alignment, logProb})
	}
}

func (f folder) pairs(prefix string, o giza.Options) []scored {
	f.tb.Helper()
	pairs, err := readRun(f.tb.Context(), f.path(prefix), o)
	f.check(err)
	return pairs
}
