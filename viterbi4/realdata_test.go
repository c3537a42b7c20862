package viterbi4_test

import (
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi4"
)

func TestClimbEndsWhereGIZADid(t *testing.T) {
	run, err := giza.Open(t.Context(), testenv.Shared(t, "giza-runs", "model4", "czech", "run"), giza.Options{IBM: 4})
	if err != nil {
		t.Fatal(err)
	}
	pairs, err := run.Pairs(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer pairs.Close()
	var p viterbi4.Problem
	var climber viterbi4.Climber
	for n := 0; ; n++ {
		pair, err := pairs.Next()
		if errors.Is(err, io.EOF) && n > 0 {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		run.Build4(pair, &p)
		a := slices.Clone(pair.Alignment)
		if cost := climber.Climb(&p, a, run.ClimbOptions()); !slices.Equal(a, pair.Alignment) {
			t.Errorf("pair %d: the climb goes on from the cost %v to %v", pair.Number, p.Cost(pair.Alignment), cost)
		}
	}
}
