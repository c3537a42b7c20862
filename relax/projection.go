package relax

import (
	"math"
	"sort"

	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// A projector divides the cost g(c) = penalty·[c > 0] − φ(c) of a count among its K items.
//
// The shares s must lie in the base polytope of g, which is submodular: any c of them add up to at most
// g(c), and all of them to g(K). An alignment then pays at least the shares of the items that it uses.
// Given profits p, an item's excess is p − s. The shares that minimise Σ exp(excess/T) are the same for
// every T, and are those nearest to p (Bach, "Learning with Submodular Functions", 2013).
//
// To find them, sort by falling profit and let P(c) = (the first c profits) − g(c). The polytope demands
// that the first c excesses add up to at least P(c), and all to P(K). The most even excesses that do so
// are the slopes of the least concave function above P.
type projector struct {
	phi    []float64
	sorter kernels.Sorter
	sums   []float64 // P
	hull   []int32   // the corners of the concave function
}

// project replaces the profits of one count's items by their excesses.
func (p *projector) project(values []float32, penalty float64) {
	switch len(values) {
	case 1:
		values[0] -= float32(penalty)
		return
	case 2:
		// The excesses are equal, unless that would make a share exceed g(1).
		a, b := values[0]-float32(penalty), values[1]-float32(penalty)
		total := a + b + float32(penalty+p.phi[2])
		values[0] = min(max(total/2, a), total-b)
		values[1] = total - values[0]
		return
	}
	order := p.sorter.Descending(values)
	p.sums = reuse.Resize(p.sums, len(values)+1)
	sums, phi, sum := p.sums, p.phi[:len(values)+1], -penalty
	sums[0] = 0
	for rank, n := range order {
		sum += float64(values[n])
		sums[rank+1] = sum + phi[rank+1]
	}
	first := int32(0)
	for _, end := range p.upperHull(sums) {
		excess := float32((sums[end] - sums[first]) / float64(end-first))
		for _, n := range order[first:end] {
			values[n] = excess
		}
		first = end
	}
}

// upperHull returns the corners after 0 of the least concave function above sums, by Andrew's monotone chain.
func (p *projector) upperHull(sums []float64) []int32 {
	last := len(sums) - 1
	p.hull = reuse.Resize(p.hull, len(sums))
	// A corner lies above the chord between the ends, and above that between its neighbours.
	// Few points do both, and finding them by their sign bits needs no branch.
	hull, candidates, slope := p.hull, 1, sums[last]/float64(last)
	hull[0] = 0
	for c := 1; c < last; c++ {
		belowChord, belowNeighbours := slope*float64(c)-sums[c], sums[c-1]+sums[c+1]-2*sums[c]
		hull[candidates] = int32(c)
		candidates += int(math.Float64bits(belowChord) & math.Float64bits(belowNeighbours) >> 63)
	}
	hull[candidates] = int32(last)

	top := 0
	for _, c := range hull[1 : candidates+1] {
		for ; top > 0; top-- {
			a, b := hull[top-1], hull[top]
			if (sums[b]-sums[a])*float64(c-b) > (sums[c]-sums[b])*float64(b-a) {
				break
			}
		}
		top++
		hull[top] = c
	}
	return hull[1 : top+1]
}

// bestSlope returns a word's μ, and the conjugate φ*(μ) = max_N (μ·N − φ(N)), given the soft maximum
// T·ln Σ exp(excess/T) of its items' excesses. There is at least one item.
//
// The smoothed dual has the terms −T·Σ exp((excess − μ)/T) − φ*(μ). Their derivative in μ is zero where
// the weight N = exp((soft − μ)/T) is a maximiser in φ*, that is, where μ = soft − T·ln N is a slope of φ at N.
// Only whole N matter, so φ counts as linear between them. The left side falls with N and the right rises.
func (p *projector) bestSlope(soft, temperature float64, items int) (slope, conjugate float64) {
	slopeFor := func(n int) float64 { return soft - temperature*p.phi[n]/float64(n) }
	n := 1 + sort.Search(items-1, func(k int) bool { return slopeFor(k+1) <= p.phi[k+2]-p.phi[k+1] })
	slope = max(slopeFor(n), p.phi[n]-p.phi[n-1])
	return slope, slope*float64(n) - p.phi[n]
}
