package model_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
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

func TestVersion2FilesOpenWholeAndGiveTheirLinks(t *testing.T) {
	for name, want := range map[string]corpus.ReadOptions{"default": {}, "large": {}, "taught": {Lowercase: true, Tokenize: true}, "em": {Subwords: corpus.BPE}} {
		path := "testdata/v2/" + name
		m, err := model.Load(path + ".model")
		check(t, err)
		got := ""
		for _, a := range align(t, m, model.AlignOptions{Scores: true}) {
			got += fmt.Sprintf("%v\t%.2f\n", a.Links, a.Posteriors)
		}
		if want := string(read(t, path+".links")); got != want {
			t.Errorf("%s gives\n%swant\n%s", name, got, want)
		}
		if o := m.ReadOptions(corpus.ReadOptions{}); o.Lowercase != want.Lowercase || o.Tokenize != want.Tokenize || o.Subwords != want.Subwords {
			t.Errorf("%s reads text with %+v", name, o)
		}
		var written bytes.Buffer
		check(t, m.Write(&written))
		if !bytes.Equal(written.Bytes(), read(t, path+".model")) {
			t.Errorf("%s is written differently", name)
		}
	}
}

func TestALowercasedModelLowercasesWhatItIsGiven(t *testing.T) {
	m, err := model.Load("testdata/v1/kn4.model")
	check(t, err)
	aligner, err := m.NewAligner(model.AlignOptions{Scores: true})
	check(t, err)
	pairs := []corpus.TextPair{
		{Source: strings.Fields("where is the station ?"), Target: strings.Fields("¿ dónde está la estación ?")},
		{Source: strings.Fields("Where is THE station ?"), Target: strings.Fields("¿ DÓNDE está la Estación ?")},
	}
	if diff := cmp.Diff(aligner.AlignPair(pairs[0]), aligner.AlignPair(pairs[1])); diff != "" {
		t.Errorf("capitals change the alignment:\n%s", diff)
	}
	source, err := m.Model3(corpus.New(pairs), model.Forward)
	check(t, err)
	var lower, upper viterbi3.Problem
	source.NewBuilder().Build(0, &lower)
	source.NewBuilder().Build(1, &upper)
	for i := range len(pairs[0].Source) + 1 {
		if !slices.Equal(lower.LinkCosts(i), upper.LinkCosts(i)) {
			t.Errorf("capitals change the costs of position %d", i)
		}
	}
}

func TestCopiedIsTheShareOfWordsOnBothSides(t *testing.T) {
	m, err := model.Load("testdata/v2/default.model")
	check(t, err)
	aligner, err := m.NewAligner(model.AlignOptions{Scores: true})
	check(t, err)
	for line, want := range map[string]float64{
		"The house . ||| the house .": 1, "the house in 1990 . ||| la casa en 1990 .": 0, "Ana sees Ana ||| Ana ve": 0.4, "1 2 ||| 1 3": 0.5,
	} {
		source, target, _ := strings.Cut(line, "|||")
		if got := aligner.AlignPair(corpus.TextPair{Source: strings.Fields(source), Target: strings.Fields(target)}).Copied; got != want {
			t.Errorf("%s: got %g, want %g", line, got, want)
		}
	}
}

func TestNullsEntriesAreADistribution(t *testing.T) {
	for _, name := range []string{"v2/default", "v2/em"} {
		m, err := model.Load("testdata/" + name + ".model")
		check(t, err)
		entries, err := m.NullLexicon(model.Reverse)
		check(t, err)
		sum := 0.0
		for _, entry := range entries {
			sum += entry.Probability
		}
		if math.Abs(sum-1) > 1e-4 || !slices.ContainsFunc(entries, func(e model.Entry) bool { return e.Given == "" && e.Word == "do" }) {
			t.Errorf("%s: the entries %v sum to %g", name, entries, sum)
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
