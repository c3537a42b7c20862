package search

import (
	"math"
	"slices"
)

const (
	// MinGain is the least fall in cost that is worth a step of a climb: GIZA++'s factor of 1.00001.
	MinGain = 9.99995e-6
	// NoPeg is the target position that a climb holds when it holds none.
	NoPeg = -1
	// pegCutoff is GIZA++'s peggedcutoff: a link is pegged only if it is at least this
	// share as probable as the link that it replaces.
	pegCutoff = 0.03
)

// Links are the link costs of a pair with l source words after NULL, and m target words.
type Links interface {
	Size() (l, m int)
	LinkCosts(i int) []float64
}

// A Pegger is the memory of pegging (Brown et al. 1993, section 4.4). The zero value is ready for use.
type Pegger struct {
	start, pegged []int
	seen          []bool // the links of all climbs so far
}

// Climb climbs from a, and then again with each promising link that no climb has ended on forced into a.
// It leaves the best result in a, and returns its cost. It starts no further climb once the budget is spent.
// The function climb improves an alignment in place, but for the link of the target position peg, and returns its cost.
func (g *Pegger) Climb(p Links, a []int, budget *Budget, climb func(a []int, peg int) float64) float64 {
	l, m := p.Size()
	g.start = append(g.start[:0], a...)
	g.seen = slices.Grow(g.seen[:0], (l+1)*m)[:(l+1)*m]
	clear(g.seen)
	best := climb(a, NoPeg)
	g.markSeen(a)
	for j, from := range g.start {
		limit := p.LinkCosts(from)[j] - math.Log(pegCutoff)
		for i := range l + 1 {
			if g.seen[i*m+j] || p.LinkCosts(i)[j] >= limit {
				continue
			}
			if budget.Spent() {
				return best
			}
			g.pegged = append(g.pegged[:0], g.start...)
			g.pegged[j] = i
			cost := climb(g.pegged, j)
			g.markSeen(g.pegged)
			if cost < best-MinGain {
				best = cost
				copy(a, g.pegged)
			}
		}
	}
	return best
}

func (g *Pegger) markSeen(a []int) {
	for j, i := range a {
		g.seen[i*len(a)+j] = true
	}
}
