package model_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/exalign/exalign/model"
)

// FuzzRead changes the body of a file and seals it again, since the checksum would refuse every change.
// Whatever is accepted must align and list its lexicon without a panic.
func FuzzRead(f *testing.F) {
	const lengthAt, bodyAt = 20, 28
	paths, err := filepath.Glob("testdata/v*/*.model")
	if err != nil || len(paths) == 0 {
		f.Fatal("there are no model files", err)
	}
	var files [][]byte
	for n, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		files = append(files, data[:len(data)-sha256.Size])
		f.Add(uint8(n), uint16(0), uint8(0), []byte{})
		f.Add(uint8(n), uint16(len(data)-sha256.Size-bodyAt-8), uint8(4), []byte{0, 0, 0x80, 0x7f})
		f.Add(uint8(n), uint16(900), uint8(4), []byte{0xff, 0xff, 0xff, 0x7f})
	}
	f.Fuzz(func(t *testing.T, file uint8, at uint16, removed uint8, inserted []byte) {
		data := slices.Clone(files[int(file)%len(files)])
		start := bodyAt + int(at)%(len(data)-bodyAt)
		data = slices.Replace(data, start, min(len(data), start+int(removed)), inserted...)
		binary.LittleEndian.PutUint64(data[lengthAt:], uint64(len(data)-bodyAt))
		sum := sha256.Sum256(data)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		m, err := model.Read(bytes.NewReader(append(data, sum[:]...)))
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > uint64(4<<20+100*len(data)) {
			t.Fatalf("reading %d bytes took %d", len(data), allocated)
		}
		if err != nil {
			return
		}
		align(t, m, model.AlignOptions{Scores: true, Threads: 1})
		for _, d := range []model.Direction{model.Forward, model.Reverse} {
			if entries, err := m.Lexicon(d); err == nil {
				_ = slices.Collect(entries)
			}
		}
	})
}
