package ilp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
)

func checkModel3(t *testing.T, p *viterbi3.Problem, known []int, o ilp.Model3Options, want float64) {
	t.Helper()
	got, err := ilp.SolveModel3(t.Context(), p, known, o)
	right := got.Status == viterbi3.Infeasible && got.Alignment == nil
	if !math.IsInf(want, 1) {
		right = got.Status == viterbi3.Proven && math.Abs(got.Cost-want) < 1e-5 && p.Cost(got.Alignment) == got.Cost
	}
	if err != nil || !right {
		t.Fatalf("with %+v and %v: got %+v, %v; want the cost %v", o, known, got, err, want)
	}
}

func TestHiGHSMatchesTheSearch(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			rng, branched := rand.New(rand.NewPCG(3, 4)), 0
			for range 3 {
				l, m := 4+rng.IntN(2), 10+rng.IntN(3)
				p := kind.Branching(rng, l, m)
				if p == nil {
					p = kind.Problem(rng, l, m)
				}
				want, err := new(viterbi3.Solver).Solve(t.Context(), p, nil, viterbi3.Limits{})
				if err != nil || want.Status == viterbi3.Stopped {
					t.Fatalf("the search gives %+v, %v", want, err)
				}
				branched += min(want.Nodes-1, 1)
				checkModel3(t, p, nil, ilp.Model3Options{}, want.Cost)
			}
			if branched == 0 && !kind.Flat() {
				t.Error("no problem branched")
			}
		})
	}
}

func TestEveryVariantMatchesEnumeration(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(5, 6))
			for range 4 {
				p := kind.Problem(rng, rng.IntN(5), rng.IntN(7))
				want, known := testtables.Enumerate(p), testtables.RandomAlignment(rng, p)
				new(viterbi3.Climber).Climb(p, known, viterbi3.ClimbOptions{MaxSteps: 2})
				checkModel3(t, p, known, ilp.Model3Options{ExcludeFertilities: true}, want)
				for _, family := range []cuts.Family{0, cuts.Forward, cuts.Backward, cuts.Both} {
					checkModel3(t, p, nil, ilp.Model3Options{Cuts: family}, want)
				}
				checkModel3(t, p, nil, ilp.Model3Options{Cuts: cuts.Both, Polynomial: true}, want)
			}
		})
	}
}

func TestHiGHSReadsModel3Back(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	rng := rand.New(rand.NewPCG(7, 8))
	for _, kind := range testtables.Kinds() {
		p := kind.Problem(rng, 4, 5)
		for math.IsInf(testtables.Optimum(p), 1) {
			p = kind.Problem(rng, 4, 5)
		}
		checkExports(t, ilp.Model3(p), testtables.Optimum(p))
	}
}

func TestSolveModel3StopsHonestly(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	rng := rand.New(rand.NewPCG(9, 10))
	p, known := testtables.Kinds()[0].Problem(rng, 80, 80), rng.Perm(80)
	for _, o := range []ilp.Model3Options{{}, {Cuts: cuts.Both}} {
		o.TimeLimit = 10 * time.Millisecond
		got, err := ilp.SolveModel3(t.Context(), p, known, o)
		if err != nil || got.Status != viterbi3.Stopped || got.Cost > p.Cost(known) || !(got.Bound < got.Cost) {
			t.Errorf("with %+v: got %+v, %v", o, got, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(10*time.Millisecond, cancel).Stop()
	if _, err := ilp.SolveModel3(ctx, p, known, ilp.Model3Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
