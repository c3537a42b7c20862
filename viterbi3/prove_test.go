package viterbi3_test

import (
	"io"
	"math"
	"slices"
	"testing"

	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/proof"
	"github.com/exalign/exalign/viterbi3"
)

// prove returns the result of Prove and the size of its tree, once the checker has accepted them.
func prove(t *testing.T, s *viterbi3.Solver, p *viterbi3.Problem, start []int, limits viterbi3.Limits) (viterbi3.Result, int) {
	t.Helper()
	r, tree, err := s.Prove(t.Context(), p, start, limits)
	if err != nil {
		t.Fatal(err)
	}
	var costs checker.Problem
	l, _ := p.Size()
	for i := range l + 1 {
		costs.Link, costs.Fertility = append(costs.Link, p.LinkCosts(i)), append(costs.Fertility, p.FertilityCosts(i))
	}
	read := 0
	next := func() (proof.Node, error) {
		if read == len(tree) {
			return proof.Node{}, io.ErrUnexpectedEOF
		}
		read++
		return tree[read-1], nil
	}
	err = new(checker.Checker).Check(t.Context(), &costs, &checker.Claim{Alignment: r.Alignment, Cost: r.Cost, Bound: r.Bound}, next)
	if err != nil || read != len(tree) {
		t.Fatalf("%+v: the checker read %d of %d nodes: %v", r, read, len(tree), err)
	}
	return r, len(tree)
}

func TestProveGivesSolvesResultAndAProofOfIt(t *testing.T) {
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			var solver, other viterbi3.Solver
			rng, largest := seeded(), 0
			for trial := range 400 {
				size := []int{4, 8, 8, 16}[trial%4]
				p := kind.Problem(rng, rng.IntN(size), rng.IntN(size+3))
				if trial%5 == 0 {
					p.CapNull(rng.IntN(3))
				}
				start := someStart(rng, p, trial)
				got, nodes := prove(t, &solver, p, start, viterbi3.Limits{})
				want, err := other.Solve(t.Context(), p, start, viterbi3.Limits{})
				if err != nil || got.Status != want.Status || got.Bound != want.Bound || got.Nodes != want.Nodes || !slices.Equal(got.Alignment, want.Alignment) {
					t.Fatalf("Prove gives %+v, and Solve %+v, %v", got, want, err)
				}
				largest = max(largest, nodes)
			}
			if largest < 3 && !kind.Flat() {
				t.Errorf("the largest tree has %d nodes: the problems are too easy", largest)
			}
		})
	}
}

func TestAStoppedProofCarriesItsBound(t *testing.T) {
	var solver viterbi3.Solver
	rng, stopped := seeded(), 0
	for trial := range 30 {
		p := kindNamed("rough").Branching(rng, 6, 10)
		start, optimum := someStart(rng, p, trial), testtables.Optimum(p)
		for work := int64(1); ; work += work/2 + 500 {
			r, nodes := prove(t, &solver, p, start, viterbi3.Limits{Work: work})
			if r.Status != viterbi3.Stopped {
				break
			}
			if nodes != 1 || r.Bound > optimum || math.IsInf(r.Bound, 0) {
				t.Fatalf("%+v with %d nodes, but the optimum is %v", r, nodes, optimum)
			}
			stopped++
		}
	}
	if stopped < 100 {
		t.Errorf("only %d searches stopped", stopped)
	}
}

// With few links and tight caps, many problems have no alignment though every word has a link and the caps sum to enough.
func TestProveShowsThatWordsCompeteForTooFewPlaces(t *testing.T) {
	var solver viterbi3.Solver
	rng, infeasible := seeded(), 0
	for range 500 {
		p := kindNamed("tight caps").Problem(rng, 6, 9)
		for j := range 9 {
			for _, i := range rng.Perm(7)[2:] {
				p.LinkCosts(i)[j] = inf
			}
		}
		for i := 1; i <= 6; i++ {
			if rng.IntN(4) == 0 {
				p.FertilityCosts(i)[0] = inf
			}
		}
		r, _ := prove(t, &solver, p, nil, viterbi3.Limits{})
		if (r.Status == viterbi3.Infeasible) != (testtables.Optimum(p) == inf) || r.Status == viterbi3.Stopped {
			t.Fatalf("got %+v, but the optimum is %v", r, testtables.Optimum(p))
		}
		if r.Status == viterbi3.Infeasible {
			infeasible++
		}
	}
	if infeasible < 50 || infeasible > 450 {
		t.Errorf("%d of 500 problems are infeasible", infeasible)
	}
}
