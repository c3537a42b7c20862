package giza_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/model"
)

// align returns the links of "source ||| target" lines under the final tables of some runs, and the warnings.
func (f folder) align(prefixes []string, o giza.AlignOptions, lines ...string) (links []string, warnings string, err error) {
	var pairs []corpus.TextPair
	for _, line := range lines {
		source, target, _ := strings.Cut(line, "|||")
		pairs = append(pairs, corpus.TextPair{Source: strings.Fields(source), Target: strings.Fields(target)})
	}
	var paths []string
	for _, prefix := range prefixes {
		paths = append(paths, f.path(prefix))
	}
	o.Warn = func(text string) { warnings += text + "\n" }
	aligner, err := giza.OpenAligner(f.tb.Context(), paths, o)
	if err != nil {
		return nil, warnings, err
	}
	err = aligner.Align(f.tb.Context(), corpus.New(pairs), func(_ int, a model.Alignment) error {
		links = append(links, a.Links.String())
		return nil
	})
	aligner.Finish()
	return links, warnings, err
}

// The optima of the first two pairs are those that enumeration found for the run.
func TestAlignerGivesTheOptimaOfNewText(t *testing.T) {
	f := newFolder(t)
	f.toFinal("model4", "D4")
	f.remove("model4.A3.final")
	got, warnings, err := f.align([]string{"model4"}, giza.AlignOptions{},
		"the book ||| el libro", "the house of ||| la de casa de de de", "||| sola", "book ||| el libro el libro el",
		"the zebra ||| la cebra", "the green zebra ||| la cebra verde")
	want := []string{"0-0 1-1", "0-0 1-2 2-3", "", "", "0-0 1-1", "0-0 1-2 2-1"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if !strings.Contains(warnings, "4 of 29 words are not in") || !strings.Contains(warnings, "too unequal for Model 4, which get no links in that direction: 1") {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestAlignerCombinesTwoRuns(t *testing.T) {
	f := newFolder(t)
	f.toFinal("en-es", "d3")
	f.toFinal("es-en", "d3")
	for method, want := range map[corpus.Method]string{corpus.Union: "0-0 0-1", corpus.Intersect: "0-1"} {
		got, warnings, err := f.align([]string{"en-es", "es-en"}, giza.AlignOptions{Symmetrize: method}, "book ||| el libro")
		if err != nil || warnings != "" || got[0] != want {
			t.Errorf("%v: got %q, %q, %v", method, got, warnings, err)
		}
	}
	if _, _, err := f.align([]string{"en-es", "en-es"}, giza.AlignOptions{}); err == nil || !strings.Contains(err.Error(), "the two directions of one corpus") {
		t.Errorf("one run twice gave the error %v", err)
	}
}

func TestAlignerChecksTheClassesAgainstTheRunsLinks(t *testing.T) {
	f := newFolder(t)
	f.toFinal("model4", "D4")
	f.write(targetClasses, "casa\t5\nde\t9\nel\t5\nla\t5\nlibro\t9\nverde\t3\n")
	_, _, err := f.align([]string{"model4"}, giza.AlignOptions{})
	if err == nil || !strings.Contains(err.Error(), "es.vcb.classes may not be those that the run used); the final tables rate") {
		t.Errorf("got the error %v", err)
	}
}
