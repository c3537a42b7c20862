package viterbi3_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
)

func nullLinks(a []int) int {
	return len(slices.DeleteFunc(slices.Clone(a), func(i int) bool { return i != 0 }))
}

// bestNeighbour scores each move and swap in full, in GIZA++'s order. It returns a if none gains.
func bestNeighbour(p *viterbi3.Problem, a []int, capNull bool) []int {
	l, _ := p.Size()
	best, bestCost := a, p.Cost(a)-math.Log(1.00001)
	try := func(b []int) {
		overCap := capNull && nullLinks(b) > max(nullLinks(a), len(p.FertilityCosts(1))-1)
		if cost := p.Cost(b); cost < bestCost && !overCap {
			best, bestCost = b, cost
		}
	}
	for j := range a {
		for k := j + 1; k < len(a); k++ {
			b := slices.Clone(a)
			b[j], b[k] = b[k], b[j]
			try(b)
		}
		for i := range l + 1 {
			b := slices.Clone(a)
			b[j] = i
			try(b)
		}
	}
	return best
}

// The costs are rounded to multiples of 1/64, so sums are exact and even ties must fall the same way.
func TestEachStepMatchesFullRescoring(t *testing.T) {
	var climber viterbi3.Climber
	for _, kind := range testtables.Kinds() {
		rng, steps := seeded(), 0
		for trial := range 400 {
			p := kind.Problem(rng, 1+rng.IntN(7), 1+rng.IntN(9))
			eachCost(p, func(cost float64) float64 { return math.Round(64*cost) / 64 })
			start := testtables.RandomAlignment(rng, p)
			options := viterbi3.ClimbOptions{CapNull: trial%2 == 0}
			if p.Cost(start) == inf {
				continue
			}
			a := slices.Clone(start)
			for {
				want, got := bestNeighbour(p, a, options.CapNull), slices.Clone(a)
				cost := climber.Climb(p, got, viterbi3.ClimbOptions{CapNull: options.CapNull, MaxSteps: 1})
				if !slices.Equal(got, want) || cost != p.Cost(want) {
					t.Fatalf("%s, trial %d: from %v got %v at %v, want %v at %v", kind.Name, trial, a, got, cost, want, p.Cost(want))
				}
				if slices.Equal(a, got) {
					break
				}
				a, steps = got, steps+1
			}
			if climber.Climb(p, start, options); !slices.Equal(start, a) {
				t.Fatalf("%s, trial %d: a whole climb ends at %v, and single steps at %v", kind.Name, trial, start, a)
			}
		}
		if steps < 10 {
			t.Errorf("%s: only %d steps were tested", kind.Name, steps)
		}
	}
}

func TestClimbRepairsAStartBeyondTheCaps(t *testing.T) {
	var climber viterbi3.Climber
	rng := seeded()
	for trial := range 500 {
		p := kindNamed("tight caps").Problem(rng, 1+rng.IntN(5), 1+rng.IntN(8))
		_, m := p.Size()
		a := slices.Repeat([]int{trial % 2}, m)
		if cost := climber.Climb(p, a, viterbi3.ClimbOptions{}); cost != p.Cost(a) || (cost == inf) != (testtables.Optimum(p) == inf) {
			t.Fatalf("trial %d: got %v at %v, and the optimum is %v", trial, a, cost, testtables.Optimum(p))
		}
	}
}

func TestPeggingNeverLosesAndOftenGains(t *testing.T) {
	var climber viterbi3.Climber
	rng, gains := seeded(), 0
	for trial := range 200 {
		p := kindNamed("rough").Problem(rng, 6, 7)
		plain := testtables.RandomAlignment(rng, p)
		pegged := slices.Clone(plain)
		plainCost := climber.Climb(p, plain, viterbi3.ClimbOptions{})
		cost := climber.Climb(p, pegged, viterbi3.ClimbOptions{Pegging: true})
		if cost != p.Cost(pegged) || cost > plainCost {
			t.Fatalf("trial %d: pegging gives %v at %v, and the plain climb %v", trial, pegged, cost, plainCost)
		}
		if cost < plainCost {
			gains++
		}
	}
	if gains < 50 {
		t.Errorf("pegging gained only %d times", gains)
	}
}

func TestClimbEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := kindNamed("rough").Problem(seeded(), 300, 300) // pegging would take minutes
	start := seeded().Perm(300)
	a := slices.Clone(start)
	if cost := new(viterbi3.Climber).ClimbContext(ctx, p, a, viterbi3.ClimbOptions{Pegging: true}); cost != p.Cost(start) || !slices.Equal(a, start) {
		t.Errorf("the climb went on to the cost %v, from %v", cost, p.Cost(start))
	}
}
