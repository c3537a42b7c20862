package ilp_test

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

func checkModel4(t *testing.T, p *viterbi4.Problem, want float64) {
	t.Helper()
	got, err := ilp.SolveModel4(t.Context(), p, nil, 0)
	right := got.Status == viterbi3.Infeasible && got.Alignment == nil
	if !math.IsInf(want, 1) {
		right = got.Status == viterbi3.Proven && math.Abs(got.Cost-want) < 1e-5 && p.Cost(got.Alignment) == got.Cost
	}
	if err != nil || !right {
		t.Fatalf("got %+v, %v; want the cost %v", got, err, want)
	}
}

func TestModel4MatchesEnumeration(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(11, 12))
			for range 5 {
				p := kind.Model4(rng, rng.IntN(4), rng.IntN(6))
				checkModel4(t, p, testtables.Optimum4(p))
			}
		})
	}
}

func TestModel4MatchesTheSearchWhereThatBranches(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(13, 14))
			var solver viterbi4.Solver
			for range 500 {
				p := kind.Model4(rng, 3, 5)
				want, err := solver.Solve(t.Context(), p, nil, viterbi3.Limits{})
				if err != nil {
					t.Fatal(err)
				}
				if want.Nodes > 1 || kind.Flat() {
					checkModel4(t, p, want.Cost)
					return
				}
			}
			t.Error("no problem branched")
		})
	}
}

func TestHiGHSReadsModel4Back(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	p := testtables.Kinds()[1].Model4(rand.New(rand.NewPCG(15, 16)), 3, 4)
	checkExports(t, ilp.Model4(p), testtables.Optimum4(p))
}

func TestModel4StopsHonestly(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	rng := rand.New(rand.NewPCG(17, 18))
	for _, words := range []int{20, 101} {
		p, known := testtables.Kinds()[0].Model4(rng, words, words), rng.Perm(words)
		got, err := ilp.SolveModel4(t.Context(), p, known, 10*time.Millisecond)
		if err != nil || got.Status != viterbi3.Stopped || !slices.Equal(got.Alignment, known) || !(got.Bound < got.Cost) {
			t.Errorf("%d words: got %+v, %v", words, got, err)
		}
	}
}

func TestModel4RefusesALongPair(t *testing.T) {
	p := testtables.Kinds()[0].Model4(rand.New(rand.NewPCG(19, 20)), 101, 101)
	if err := ilp.Model4(p).WriteLP(io.Discard); err == nil || !strings.Contains(err.Error(), "too long") {
		t.Errorf("got the error %v", err)
	}
}
