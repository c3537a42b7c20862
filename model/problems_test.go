package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi4"
)

func TestModel4BuilderClimbsAsTheAlignerDoes(t *testing.T) {
	m, err := model.Load("testdata/v1/kn4.model")
	check(t, err)
	text, err := corpus.Read(t.Context(), []string{"testdata/text.txt"}, corpus.ReadOptions{})
	check(t, err)
	source, err := m.Model4(text, model.Forward)
	check(t, err)
	builder, gained := source.NewBuilder(), 0
	var p viterbi4.Problem
	for k, want := range align(t, m, model.AlignOptions{Direction: model.Forward}) {
		start := slices.Clone(builder.Build(k, &p))
		end := builder.Climb(k, &p)
		if got := corpus.LinksOf(end); !slices.Equal(got, want.Links) {
			t.Errorf("pair %d: Climb gives %v, and the aligner %v", k+1, got, want.Links)
		}
		if end != nil && p.Cost(end) < p.Cost(start) {
			gained++
		}
	}
	if gained == 0 {
		t.Error("no climb improved on its start")
	}
}

func TestModel4NeedsThatStage(t *testing.T) {
	m, err := model.Load("testdata/v1/exact3.model")
	check(t, err)
	if _, err := m.Model4(corpus.New(nil), model.Reverse); err == nil || !strings.Contains(err.Error(), "no Model 4 stage") {
		t.Errorf("got the error %v", err)
	}
}
