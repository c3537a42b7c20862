package exalign_test

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
)

// unrelatedWords is a pair in which only outside knowledge can cross the links.
func unrelatedWords() exalign.Text {
	return exalign.Text{Corpus: corpus.New([]corpus.TextPair{{Source: []string{"Qq", "ww"}, Target: []string{"zz", "yy"}}})}
}

func TestAlignUsesKnowledgeInMemory(t *testing.T) {
	crossed := corpus.Links{{Source: 0, Target: 1}, {Source: 1, Target: 0}}
	weights := []corpus.WeightedLink{{Link: crossed[0], Weight: 20}, {Link: crossed[1], Weight: 20}}
	for name, knowledge := range map[string]exalign.Knowledge{
		"nothing":    {},
		"known":      {Known: exalign.Gold{Links: corpus.Gold{{Sure: crossed}}}},
		"priors":     {Priors: exalign.Priors{Pairs: []corpus.Prior{{Weights: weights}}}},
		"dictionary": {DictionaryEntries: []am.Entry{{Source: "qq", Target: "yy"}, {Source: "WW", Target: "zz"}}},
	} {
		o := exalign.AlignOptions{Text: unrelatedWords(), Knowledge: knowledge}
		o.Text.Lowercase = true
		var got exalign.PairAlignment
		o.Each = func(p exalign.PairAlignment) error { got = p; return nil }
		if _, err := exalign.Align(t.Context(), o); err != nil {
			t.Fatal(err)
		}
		if (got.Links.String() == crossed.String()) != (name != "nothing") || got.Source[0] != "Qq" {
			t.Errorf("with %s: %+v", name, got)
		}
	}
}

func TestAlignRefusesBadKnowledgeInMemory(t *testing.T) {
	for message, knowledge := range map[string]exalign.Knowledge{
		"option Known: pair 1: the link 2-0 lies outside":  {Known: exalign.Gold{Links: corpus.Gold{{Sure: corpus.Links{{Source: 2}}}}}},
		"option Priors: pair 1: the default weight is NaN": {Priors: exalign.Priors{Pairs: []corpus.Prior{{Default: float32(math.NaN())}}}},
		"option Priors covers 2 pairs":                     {Priors: exalign.Priors{Pairs: make([]corpus.Prior, 2)}},
	} {
		_, err := exalign.Align(t.Context(), exalign.AlignOptions{Text: unrelatedWords(), Knowledge: knowledge})
		if err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want %q", err, message)
		}
	}
}

func TestAnErrorOfEachEndsAlignAndKeepsTheOldFile(t *testing.T) {
	path := t.TempDir() + "/links"
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	enough := errors.New("enough")
	_, err := exalign.Align(t.Context(), exalign.AlignOptions{
		Text: unrelatedWords(), Links: path, Each: func(exalign.PairAlignment) error { return enough },
	})
	if content, _ := os.ReadFile(path); !errors.Is(err, enough) || string(content) != "old" {
		t.Errorf("got the error %v, and the file %q", err, content)
	}
}

func TestCancellingAlignWhileItSpoolsLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	t.Setenv("TMP", folder)
	neverEnds, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	const sample = 10
	stdin := io.MultiReader(strings.NewReader(strings.Repeat("a ||| b\n", 10_000)), neverEnds)
	_, err := exalign.Align(ctx, exalign.AlignOptions{
		Text: exalign.Text{Paths: []string{"-"}, ReadOptions: corpus.ReadOptions{Stdin: stdin}}, Sample: sample,
		Progress: func(p exalign.Progress) {
			if p.Done > sample {
				cancel()
			}
		},
	})
	if left, _ := os.ReadDir(folder); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got the error %v, and the files %v", err, left)
	}
}
