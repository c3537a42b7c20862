package viterbi3_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
)

var inf = math.Inf(1)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func kindNamed(name string) testtables.Kind {
	kinds := testtables.Kinds()
	return kinds[slices.IndexFunc(kinds, func(k testtables.Kind) bool { return k.Name == name })]
}

// someStart returns no start, a random one and a local optimum by turns.
func someStart(rng *rand.Rand, p *viterbi3.Problem, trial int) []int {
	if trial%3 == 0 {
		return nil
	}
	a := testtables.RandomAlignment(rng, p)
	if trial%3 == 2 {
		new(viterbi3.Climber).Climb(p, a, viterbi3.ClimbOptions{})
	}
	return a
}

// solve searches, and checks all that a result claims against the true optimum.
func solve(t *testing.T, s *viterbi3.Solver, p *viterbi3.Problem, start []int, limits viterbi3.Limits, optimum float64) viterbi3.Result {
	t.Helper()
	r, err := s.Solve(t.Context(), p, start, limits)
	if err != nil {
		t.Fatal(err)
	}
	cost := inf
	if r.Alignment != nil {
		cost = p.Cost(r.Alignment)
	}
	var right bool
	switch r.Status {
	case viterbi3.Proven:
		right = cost < inf && cost <= optimum+viterbi3.Tolerance && r.Bound == cost
	case viterbi3.Infeasible:
		right = optimum == inf && r.Alignment == nil
	case viterbi3.Stopped:
		right = limits != viterbi3.Limits{} && r.Bound <= optimum && r.Bound < cost
	}
	if !right || r.Cost != cost || start != nil && cost > p.Cost(start) {
		t.Fatalf("from %v within %+v: got %+v, but the optimum is %v", start, limits, r, optimum)
	}
	return r
}

func TestSolveMatchesEnumeration(t *testing.T) {
	var solver viterbi3.Solver
	branched, infeasible := 0, 0
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			rng := seeded()
			for trial := range 1500 {
				p := kind.Problem(rng, rng.IntN(5), rng.IntN(7))
				optimum := testtables.Enumerate(p)
				if other := testtables.Optimum(p); math.Abs(other-optimum) > 1e-9 {
					t.Fatalf("the two references differ: %v and %v", optimum, other)
				}
				r := solve(t, &solver, p, someStart(rng, p, trial), viterbi3.Limits{}, optimum)
				if r.Nodes > 1 {
					branched++
				}
				if r.Status == viterbi3.Infeasible {
					infeasible++
				}
			}
		})
	}
	if branched < 20 || infeasible < 20 {
		t.Errorf("%d problems branched and %d were infeasible: they are too easy to test the search", branched, infeasible)
	}
}

// checkThoroughly stops the search all along its way, where a wrong bound shows even if the optimum is found
// early. It then searches against a cost just above the optimum, where any reduction that goes too far shows.
func checkThoroughly(t *testing.T, s *viterbi3.Solver, p *viterbi3.Problem, start []int) (nodes int) {
	t.Helper()
	optimum := testtables.Optimum(p)
	r := viterbi3.Result{Status: viterbi3.Stopped}
	for work := int64(1); r.Status == viterbi3.Stopped; work += work/2 + 500 {
		if r = solve(t, s, p, start, viterbi3.Limits{Work: work}, optimum); work > 1e8 {
			t.Fatal("the search does not close")
		}
	}
	if start != nil && p.Cost(start) < inf {
		if got := s.CheapestBelow(t.Context(), p, start, optimum+3*viterbi3.Tolerance); got > optimum+viterbi3.Tolerance {
			t.Fatalf("from %v the search ruled out the optimum %v", start, optimum)
		}
	}
	return r.Nodes
}

func TestBoundsAndReductionsHold(t *testing.T) {
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			var solver viterbi3.Solver
			rng := seeded()
			for trial := range 200 {
				p := kind.Problem(rng, 2+rng.IntN(9), 7+rng.IntN(4))
				if trial%4 == 0 {
					p.CapNull(rng.IntN(3))
				}
				checkThoroughly(t, &solver, p, someStart(rng, p, trial))
			}
		})
	}
}

func TestSolveIsRightWhereItBranches(t *testing.T) {
	for _, kind := range slices.DeleteFunc(testtables.Kinds(), testtables.Kind.Flat) {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			var solver viterbi3.Solver
			rng, branched := seeded(), 0
			for trial := range 60 {
				p := kind.Branching(rng, 4+rng.IntN(4), 10)
				if p != nil && checkThoroughly(t, &solver, p, someStart(rng, p, trial)) > 1 {
					branched++
				}
			}
			if branched < 20 {
				t.Errorf("only %d problems branched", branched)
			}
		})
	}
}

// eachCost replaces every cost of a problem.
func eachCost(p *viterbi3.Problem, change func(float64) float64) {
	l, _ := p.Size()
	for i := range l + 1 {
		for _, costs := range [][]float64{p.LinkCosts(i), p.FertilityCosts(i)} {
			for k, cost := range costs {
				costs[k] = change(cost)
			}
		}
	}
}

// Many alignments tie but for a few times the tolerance, so any slack in a bound or a reduction loses the best.
func TestSolveTellsNearTiesApart(t *testing.T) {
	var solver viterbi3.Solver
	rng := seeded()
	for trial := range 1500 {
		p := kindNamed("tied").Problem(rng, 2+rng.IntN(6), 4+rng.IntN(5))
		offset := []float64{0, -50, 9e5}[trial/3%3]
		eachCost(p, func(cost float64) float64 {
			return offset + math.Round(cost) + 4*viterbi3.Tolerance*float64(rng.IntN(4))
		})
		solve(t, &solver, p, someStart(rng, p, trial), viterbi3.Limits{}, testtables.Optimum(p))
	}
}

// Only even fertilities are allowed, so the linear relaxation is feasible even when the problem is not.
func TestSolveSeesThroughParity(t *testing.T) {
	var solver viterbi3.Solver
	for m, want := range map[int]viterbi3.Status{40: viterbi3.Proven, 41: viterbi3.Infeasible} {
		p := kindNamed("rough").Problem(seeded(), 30, m)
		for i := range 31 {
			for k := 1; k < len(p.FertilityCosts(i)); k += 2 {
				p.FertilityCosts(i)[k] = inf
			}
		}
		if r, err := solver.Solve(t.Context(), p, nil, viterbi3.Limits{Work: 1e9}); err != nil || r.Status != want {
			t.Errorf("%d words: got %+v, %v; want %v", m, r, err, want)
		}
	}
}

func TestSolveKeepsAStartThatTies(t *testing.T) {
	p := kindNamed("flat").Problem(seeded(), 6, 8)
	var solver viterbi3.Solver
	optimum := testtables.Optimum(p)
	start := slices.Clone(solve(t, &solver, p, nil, viterbi3.Limits{}, optimum).Alignment)
	start = append(start[1:], start[0])
	if r := solve(t, &solver, p, start, viterbi3.Limits{}, optimum); !slices.Equal(r.Alignment, start) {
		t.Errorf("got %v from the optimal start %v", r.Alignment, start)
	}
}

// planted returns a long pair whose optimum is known: each word is cheapest on a position of its own,
// and each position is cheapest with one link.
func planted(n int) (p *viterbi3.Problem, optimum float64) {
	rng := seeded()
	p = kindNamed("rough").Problem(rng, n, n)
	a := rng.Perm(n)
	for j := range a {
		a[j]++
		p.LinkCosts(a[j])[j] = -1
		p.FertilityCosts(a[j])[1] = slices.Min(p.FertilityCosts(a[j])) - 1
	}
	p.SetNullCosts(0.1 / float64(n))
	return p, p.Cost(a)
}

func TestLongPairs(t *testing.T) {
	var solver viterbi3.Solver
	for _, n := range []int{200, 1000} {
		p, optimum := planted(n)
		if r := solve(t, &solver, p, nil, viterbi3.Limits{Work: 2e9}, optimum); r.Status != viterbi3.Proven {
			t.Errorf("%d words: the planted optimum is not proven", n)
		}
		p = kindNamed("uniform").Problem(seeded(), n, n)
		r, err := solver.Solve(t.Context(), p, rand.New(rand.NewPCG(3, 4)).Perm(n), viterbi3.Limits{Time: 20 * time.Millisecond})
		if err != nil || r.Status != viterbi3.Stopped || !(-inf < r.Bound && r.Bound < r.Cost && r.Cost < inf) {
			t.Errorf("%d words: got %v with %v ≤ %v, %v; want to be stopped with a finite gap", n, r.Status, r.Bound, r.Cost, err)
		}
	}
}

func TestSolveEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	p := kindNamed("uniform").Problem(seeded(), 600, 600)
	if _, err := new(viterbi3.Solver).Solve(ctx, p, nil, viterbi3.Limits{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got the error %v", err)
	}
}

func TestWorkLimitStopsAtOnePointWhateverCameBefore(t *testing.T) {
	var used viterbi3.Solver
	rng := seeded()
	for trial := range 200 {
		p := testtables.Kinds()[trial%len(testtables.Kinds())].Problem(rng, 5+rng.IntN(15), 5+rng.IntN(15))
		start, limits := someStart(rng, p, trial), viterbi3.Limits{Work: 1 + rng.Int64N(200_000)}
		got, err := used.Solve(t.Context(), p, start, limits)
		want, freshErr := new(viterbi3.Solver).Solve(t.Context(), p, start, limits)
		if err != nil || freshErr != nil || got.Bound != want.Bound || got.Nodes != want.Nodes || !slices.Equal(got.Alignment, want.Alignment) {
			t.Fatalf("trial %d: a used solver gives %+v, %v, and a new one %+v, %v", trial, got, err, want, freshErr)
		}
	}
}

func TestSolveAllocatesNothingOnceWarm(t *testing.T) {
	p := kindNamed("tied").Branching(seeded(), 25, 25)
	var solver viterbi3.Solver
	nodes := 0
	allocations := testing.AllocsPerRun(3, func() {
		r, _ := solver.Solve(t.Context(), p, nil, viterbi3.Limits{})
		nodes = r.Nodes
	})
	if allocations > 0 || nodes < 3 {
		t.Errorf("%v allocations for %d nodes", allocations, nodes)
	}
}

func TestSolveRefusesMalformedInput(t *testing.T) {
	for _, c := range []struct {
		link, fertility float64
		start           []int
		want            string
	}{
		{link: math.NaN(), want: "the cost NaN"},
		{link: -inf, want: "the cost -Inf"},
		{fertility: math.NaN(), want: "the cost NaN"},
		{fertility: 1e7, want: "the cost 1e+07"},
		{start: []int{1}, want: "of 1 words for a target of 2"},
		{start: []int{1, 3}, want: "position 3, outside 0..2"},
	} {
		p := kindNamed("rough").Problem(seeded(), 2, 2)
		p.LinkCosts(2)[1], p.FertilityCosts(1)[9] = c.link, c.fertility
		if _, err := new(viterbi3.Solver).Solve(t.Context(), p, c.start, viterbi3.Limits{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want one about %s", err, c.want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, kind := range testtables.Kinds() {
		b.Run(kind.Name, func(b *testing.B) {
			rng := seeded()
			problems := make([]*viterbi3.Problem, 20)
			for k := range problems {
				problems[k] = kind.Problem(rng, 20, 20)
			}
			var solver viterbi3.Solver
			b.ReportAllocs()
			for k := 0; b.Loop(); k++ {
				if _, err := solver.Solve(b.Context(), problems[k%len(problems)], nil, viterbi3.Limits{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
