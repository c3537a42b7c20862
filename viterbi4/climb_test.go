package viterbi4_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// plainStep makes one step of GIZA++'s climb by scoring every neighbour in full.
func plainStep(p *viterbi4.Problem, a []int, capNull bool) []int {
	l, m := p.Size()
	best, least := a, p.Cost(a)-search.MinGain
	try := func(b []int) {
		if cost := p.Cost(b); cost < least-1e-9 {
			best, least = b, cost
		}
	}
	nulls := len(slices.DeleteFunc(slices.Clone(a), func(i int) bool { return i != 0 }))
	for j := range m {
		for k := j + 1; k < m; k++ {
			b := slices.Clone(a)
			b[j], b[k] = b[k], b[j]
			try(b)
		}
		for i := range l + 1 {
			if b := slices.Clone(a); i > 0 || !capNull || nulls+1 < len(p.FertilityCosts(1)) {
				b[j] = i
				try(b)
			}
		}
	}
	return best
}

func TestClimbMakesTheBestStep(t *testing.T) {
	forEachKind(t, 11, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var climber viterbi4.Climber
		steps := 0
		for range 60 {
			p := kind.Model4(rng, 1+rng.IntN(8), 1+rng.IntN(10))
			a := testtables.RandomAlignment(rng, &p.Problem)
			options := viterbi3.ClimbOptions{MaxSteps: 1, CapNull: rng.IntN(2) == 0}
			for cost := climber.Climb(p, a, options); !math.IsInf(cost, 1); steps++ {
				want, before := plainStep(p, a, options.CapNull), cost
				if cost = climber.Climb(p, a, options); !slices.Equal(a, want) || cost != p.Cost(a) {
					t.Fatalf("got %v at %v, want %v at %v", a, cost, want, p.Cost(want))
				}
				if cost == before {
					break
				}
			}
		}
		if steps == 0 {
			t.Error("no climb made a step")
		}
	})
}

func TestClimbRepairsAStartOverItsCaps(t *testing.T) {
	p := testtables.Kinds()[1].Model4(rand.New(rand.NewPCG(1, 2)), 3, 24)
	for i := range 4 {
		a := slices.Repeat([]int{i}, 24)
		if cost := new(viterbi4.Climber).Climb(p, a, viterbi3.GIZAOptions()); math.IsInf(cost, 1) || cost != p.Cost(a) {
			t.Errorf("from position %d: got %v at %v", i, a, cost)
		}
	}
}

func TestPeggingHelpsAndEndsWithItsContext(t *testing.T) {
	rng, helped := rand.New(rand.NewPCG(3, 4)), 0
	var climber viterbi4.Climber
	for range 20 {
		p := testtables.Kinds()[1].Model4(rng, 6, 8)
		a := testtables.RandomAlignment(rng, &p.Problem)
		plain := climber.Climb(p, slices.Clone(a), viterbi3.ClimbOptions{})
		pegged := climber.Climb(p, a, viterbi3.ClimbOptions{Pegging: true})
		if pegged > plain || pegged != p.Cost(a) {
			t.Fatalf("pegging gives %v for %v, and a plain climb %v", pegged, a, plain)
		}
		if pegged < plain {
			helped++
		}
	}
	if helped == 0 {
		t.Error("pegging never helped")
	}

	p := testtables.Kinds()[0].Model4(rng, 300, 300) // pegging it in full would take days
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := rng.Perm(300)
	before := p.Cost(a)
	if cost := climber.ClimbContext(ctx, p, a, viterbi3.ClimbOptions{Pegging: true}); cost > before || cost != p.Cost(a) {
		t.Errorf("got %v from %v", cost, before)
	}
}
