package model_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func align(t *testing.T, m *model.Model, o model.AlignOptions) (all []model.Alignment) {
	t.Helper()
	text, err := corpus.Read(t.Context(), []string{"testdata/text.txt"}, corpus.ReadOptions{})
	check(t, err)
	aligner, err := m.NewAligner(o)
	check(t, err)
	check(t, aligner.Align(t.Context(), text, func(_ int, a model.Alignment) error {
		all = append(all, a)
		return nil
	}))
	return all
}

func TestVersion1FilesOpenAndGiveTheirLinks(t *testing.T) {
	for name, method := range map[string]string{"default": "default", "kn4": "1:3,2:1,hmm:2,3:1,4:1 kn", "exact3": "1:3,3:1 em"} {
		m, err := model.Load("testdata/v1/" + name + ".model")
		check(t, err)
		got := ""
		for _, a := range align(t, m, model.AlignOptions{}) {
			got += a.Links.String() + "\n"
		}
		if want := string(read(t, "testdata/v1/"+name+".links")); got != want || m.String() != method || m.Lowercased() != (name == "kn4") {
			t.Errorf("%s (%v) gives\n%swant\n%s", name, m, got, want)
		}
	}
}

func TestSaveWritesWhatLoadReadAndGzipIsUnderstood(t *testing.T) {
	original := read(t, "testdata/v1/default.model")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write(original)
	check(t, errors.Join(err, w.Close()))
	m, err := model.Read(&zipped)
	check(t, err)
	path := filepath.Join(t.TempDir(), "copy")
	check(t, m.Save(t.Context(), path))
	if !bytes.Equal(read(t, path), original) {
		t.Error("the copy differs")
	}
}

func TestDamagedAndNewerFilesAreRefusedWithTheReason(t *testing.T) {
	whole := read(t, "testdata/v1/kn4.model")
	changed := func(at int) []byte {
		data := slices.Clone(whole)
		data[at]++
		return data
	}
	for reason, data := range map[string][]byte{
		"is empty": nil, "not an exalign model": []byte("a ||| b\n"), "within its header": whole[:20], "is cut off": whole[:len(whole)-1],
		"goes on after its end": append(slices.Clone(whole), 0), "checksum": changed(len(whole) / 2), "format version 257": changed(17),
	} {
		path := filepath.Join(t.TempDir(), "bad.model")
		check(t, os.WriteFile(path, data, 0o600))
		if _, err := model.Load(path); err == nil || !strings.Contains(err.Error(), reason) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("want the file's name and %q, got %v", reason, err)
		}
	}
}

func TestOptionsChooseTheLinks(t *testing.T) {
	m, err := model.Load("testdata/v1/default.model")
	check(t, err)
	method := corpus.GrowDiag
	forward, reverse := align(t, m, model.AlignOptions{Direction: model.Forward}), align(t, m, model.AlignOptions{Direction: model.Reverse})
	grown, sure := align(t, m, model.AlignOptions{Symmetrize: &method}), align(t, m, model.AlignOptions{Threshold: 0.8})
	dropped := 0
	for k, likely := range align(t, m, model.AlignOptions{Threshold: 0.1, Scores: true}) {
		if want := corpus.Symmetrize(forward[k].Links, reverse[k].Links, method); !slices.Equal(grown[k].Links, want) {
			t.Errorf("pair %d: got %v, but its two directions give %v", k, grown[k].Links, want)
		}
		var want corpus.Links
		for n, link := range likely.Links {
			if likely.Posteriors[n] >= 0.8 {
				want = append(want, link)
			}
		}
		if dropped += len(likely.Links) - len(want); !slices.Equal(sure[k].Links, want) {
			t.Errorf("pair %d: got %v, but the posteriors give %v", k, sure[k].Links, want)
		}
	}
	if dropped == 0 {
		t.Error("the threshold drops no link")
	}
}
