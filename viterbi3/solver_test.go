package viterbi3_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/internal/testtables"
	"github.com/exalign/exalign/viterbi3"
)

func TestSolveMatchesEnumeration(t *testing.T) {
	var solver viterbi3.Solver
	branched, infeasible := 0, 0
	for _, kind := range testtables.Kinds() {
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 1500 {
			p := kind.Problem(rng, rng.IntN(5), rng.IntN(7))
			want := testtables.Enumerate(p)
			var start []int
			if trial%3 > 0 {
				start = testtables.RandomAlignment(rng, p)
			}
			got, err := solver.Solve(t.Context(), p, start, viterbi3.Limits{})
			if err != nil {
				t.Fatal(err)
			}
			if got.Nodes > 1 {
				branched++
			}
			if math.IsInf(want, 1) {
				infeasible++
				if got.Status != viterbi3.Infeasible || got.Alignment != nil {
					t.Fatalf("%s, trial %d: got %+v, want infeasible", kind.Name, trial, got)
				}
				continue
			}
			if got.Status != viterbi3.Proven || math.Abs(got.Cost-want) > viterbi3.Tolerance || p.Cost(got.Alignment) != got.Cost {
				t.Fatalf("%s, trial %d: got %+v, want a proven cost of %v", kind.Name, trial, got, want)
			}
		}
	}
	t.Logf("%d problems branched and %d were infeasible", branched, infeasible)
	if branched < 20 || infeasible < 20 {
		t.Error("the problems are too easy to test the search")
	}
}
