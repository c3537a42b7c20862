// Package testtables makes seeded Model 3 problems that are much harder than real ones,
// for the tests and benchmarks of the solvers.
package testtables

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/exalign/exalign/viterbi3"
)

// A Kind is a family of random problems.
type Kind struct {
	Name string
	// link and fertility draw one probability each.
	link, fertility func(*rand.Rand) float64
	// shared gives all source words the same fertility table.
	shared bool
	// tight sets the fertility cap so low that the source words can only just cover the target.
	tight bool
}

// Kinds returns all the families.
func Kinds() []Kind {
	uniform := func(r *rand.Rand) float64 { return 1 - r.Float64() }
	rough := func(r *rand.Rand) float64 { return math.Exp(-12 * r.Float64()) }
	flat := func(*rand.Rand) float64 { return 0.1 }
	nearlyFlat := func(r *rand.Rand) float64 { return 0.1 + 0.001*r.Float64() }
	tied := func(r *rand.Rand) float64 { return 1 / float64(int(2)<<r.IntN(3)) }
	zeros := func(r *rand.Rand) float64 { return float64(min(r.IntN(3), 1)) * rough(r) }
	return []Kind{
		{Name: "uniform", link: uniform, fertility: uniform},
		{Name: "rough", link: rough, fertility: rough},
		{Name: "flat", link: flat, fertility: flat},
		{Name: "flat links", link: flat, fertility: rough, shared: true},
		{Name: "nearly flat", link: nearlyFlat, fertility: nearlyFlat},
		{Name: "tied", link: tied, fertility: tied},
		{Name: "zeros", link: zeros, fertility: zeros},
		{Name: "tight caps", link: rough, fertility: rough, tight: true},
	}
}

// Flat reports whether the links cost much the same. The search seldom branches on such a problem of moderate size.
func (k Kind) Flat() bool { return strings.Contains(k.Name, "flat") }

// Problem draws a problem with l source and m target words.
func (k Kind) Problem(rng *rand.Rand, l, m int) *viterbi3.Problem {
	maxFertility := 9
	if k.tight {
		maxFertility = m/max(l, 1) + rng.IntN(2)
	}
	p := new(viterbi3.Problem)
	p.Reset(l, m, maxFertility)
	p.SetNullCosts(0.02 + 0.3*k.link(rng))
	for i := range l + 1 {
		for j := range m {
			p.LinkCosts(i)[j] = -math.Log(k.link(rng))
		}
	}
	for i := 1; i <= l; i++ {
		for n := range maxFertility + 1 {
			p.FertilityCosts(i)[n] = viterbi3.FertilityCost(n, k.fertility(rng))
		}
		if k.shared {
			copy(p.FertilityCosts(i), p.FertilityCosts(1))
		}
	}
	return p
}

// RandomAlignment draws an alignment, which may be forbidden.
func RandomAlignment(rng *rand.Rand, p *viterbi3.Problem) []int {
	l, m := p.Size()
	a := make([]int, m)
	for j := range a {
		a[j] = rng.IntN(l + 1)
	}
	return a
}

// A Scorer is a problem of Model 3 or 4.
type Scorer interface {
	Size() (l, m int)
	Cost(a []int) float64
}

// Enumerate returns the least cost among all (l+1)^m alignments.
func Enumerate(p Scorer) float64 {
	l, m := p.Size()
	a, best := make([]int, m), math.Inf(1)
	for {
		best = min(best, p.Cost(a))
		j := 0
		for ; j < m && a[j] == l; j++ {
			a[j] = 0
		}
		if j == m {
			return best
		}
		a[j]++
	}
}

// Optimum returns the same as Enumerate in O(l·3^m) time, and so reaches problems that are large enough to branch.
// It tries every way to hand each source position a subset of the target words that are left.
func Optimum(p *viterbi3.Problem) float64 {
	l, m := p.Size()
	best := slices.Repeat([]float64{math.Inf(1)}, 1<<m) // by the set of words that the positions so far cover
	best[0] = 0
	links, own := make([]float64, 1<<m), make([]float64, 1<<m)
	for i := range l + 1 {
		for set := range own {
			if set > 0 {
				links[set] = links[set&(set-1)] + p.LinkCosts(i)[bits.TrailingZeros(uint(set))]
			}
			own[set] = math.Inf(1)
			if k := bits.OnesCount(uint(set)); k < len(p.FertilityCosts(i)) {
				own[set] = links[set] + p.FertilityCosts(i)[k]
			}
		}
		for set := len(best) - 1; set >= 0; set-- {
			least := best[set] + own[0]
			for part := set; part > 0; part = (part - 1) & set {
				if cost := best[set^part] + own[part]; cost < least {
					least = cost
				}
			}
			best[set] = least
		}
	}
	return best[len(best)-1]
}

// Branching draws problems until one makes the search branch. It returns nil if none of some hundred does.
func (k Kind) Branching(rng *rand.Rand, l, m int) *viterbi3.Problem {
	var solver viterbi3.Solver
	for range 200 {
		p := k.Problem(rng, l, m)
		if r, err := solver.Solve(context.Background(), p, nil, viterbi3.Limits{}); err == nil && r.Nodes > 1 {
			return p
		}
	}
	return nil
}
