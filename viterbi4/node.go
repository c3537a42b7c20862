package viterbi4

import (
	"slices"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// A node is the problem under the branches that lead to it.
type node struct {
	links     []float64 // a vector for each source position, with +Inf for the links that are ruled out
	fertility [][]float64
	maxSize   int   // of a cept
	forced    []int // by target word: the source position that a branch gave it, or none
	undo      []ruledOut

	multipliers []float64 // a vector, padded with 0
	pools       []pool    // by source position
}

// ruledOut records a cost that a branch replaced by +Inf.
type ruledOut struct {
	at   *float64
	cost float64
}

// A snapshot is what a node passes on to its children.
type snapshot struct {
	multipliers []float64
	pools       []pool
	bundle      bundle
	estimate    float64
	undone      int // the length of node.undo
}

func (s *Solver) linkCosts(i int) []float64 {
	return s.links[i*s.jumps.width : (i+1)*s.jumps.width]
}

func (s *Solver) fertilityCosts(i int) []float64 { return s.fertility[i] }

// loadRoot makes the node the whole problem. Its first bound gives each word its cheapest link and fertility,
// and is no more than L with the cheapest links as multipliers.
func (s *Solver) loadRoot() {
	width := s.jumps.width
	s.links, s.multipliers = reuse.Resize(s.links, (s.l+1)*width), reuse.Resize(s.multipliers, width)
	s.forced, s.undo = reuse.Resize(s.forced, s.m), s.undo[:0]
	fill(s.forced, none)
	s.fertility, s.pools = grow(s.fertility, s.l+1), grow(s.pools, s.l+1)
	s.maxSize = 0
	for i := range s.l + 1 {
		copy(s.linkCosts(i), s.p.LinkCosts(i))
		s.jumps.pad(s.linkCosts(i), inf)
		costs := s.p.FertilityCosts(i)
		s.fertility[i] = append(s.fertility[i][:0], costs[:min(len(costs), s.m+1)]...)
		if i > 0 {
			s.maxSize = len(s.fertility[i]) - 1
		}
		s.pools[i].clear()
	}
	s.boundCosts()
	if s.capacity() < s.m { // then L rises by 1 or more if all multipliers do
		s.rootBound = inf
		fill(s.rootMultipliers, s.ceiling+s.negativeCosts)
	}
}

// capacity returns the most links that the fertilities allow.
func (s *Solver) capacity() int {
	total := 0
	for _, costs := range s.fertility {
		k := len(costs) - 1
		for k > 0 && costs[k] == inf {
			k--
		}
		total += k
	}
	return total
}

// grow returns s with the length n, and keeps all that its memory holds.
func grow[T any](s []T, n int) []T {
	return slices.Grow(s[:cap(s)], max(n-cap(s), 0))[:n]
}

// maxJumpCost is more than the cost of the least probability that is not 0.
const maxJumpCost = 746

// boundCosts sets the ceiling, the bound on negative costs, and the root's first bound.
func (s *Solver) boundCosts() {
	s.rootMultipliers = reuse.Resize(s.rootMultipliers, s.jumps.width)
	cheapest, dearest := s.rootMultipliers, s.multipliers
	fill(cheapest, maxCost)
	clear(dearest)
	s.ceiling, s.negativeCosts, s.rootBound = 1+maxJumpCost*float64(s.m), 0, 0
	for i := range s.l + 1 {
		for j, cost := range s.p.LinkCosts(i) {
			if cost < cheapest[j] {
				cheapest[j] = cost
			}
			if cost > dearest[j] && cost < inf {
				dearest[j] = cost
			}
		}
		least, most := inf, 0.0
		for _, cost := range s.p.FertilityCosts(i) {
			if cost < inf {
				least, most = min(least, cost), max(most, cost)
			}
		}
		s.rootBound += least
		s.ceiling += most
		s.negativeCosts -= min(least, 0)
	}
	for j := range s.m {
		s.rootBound += cheapest[j]
		s.ceiling += dearest[j]
		s.negativeCosts -= min(cheapest[j], 0)
	}
	clear(cheapest[s.m:])
	copy(s.multipliers, cheapest)
}

func (s *Solver) ruleOut(costs []float64) {
	for k, cost := range costs {
		s.undo = append(s.undo, ruledOut{&costs[k], cost})
		costs[k] = inf
	}
}

// save moves the node, which has the given depth, into a snapshot.
func (s *Solver) save(depth int) *snapshot {
	if depth == len(s.saved) {
		s.saved = append(s.saved, new(snapshot))
	}
	x := s.saved[depth]
	x.multipliers, x.undone = append(x.multipliers[:0], s.multipliers...), len(s.undo)
	x.pools, s.pools = s.pools, grow(x.pools, s.l+1)
	x.bundle, s.bundle = s.bundle, x.bundle
	x.estimate = s.ascent.estimate
	return x
}

// forcingBonus is added to the multiplier of a word whose link is forced. No other source word may take
// the word, so the bound can only rise by it, and the one that may will seldom do without it.
const forcingBonus = 30

// enter makes the node one child of a snapshot.
func (s *Solver) enter(parent *snapshot, b branch, side side) {
	copy(s.multipliers, parent.multipliers)
	switch {
	case b.j == none && side == first:
		s.ruleOut(s.fertilityCosts(b.i)[b.k+1:])
	case b.j == none:
		s.ruleOut(s.fertilityCosts(b.i)[:b.k+1])
	case side == first:
		s.force(b.i, b.j)
	default:
		s.ruleOut(s.linkCosts(b.i)[b.j : b.j+1])
	}
	s.inheritPools(parent)
	s.bundle.inherit(&parent.bundle, b, side)
	s.beginAscent(parent.estimate)
}

func (s *Solver) force(i, j int) {
	s.forced[j] = i
	s.multipliers[j] += forcingBonus
	for other := range s.l + 1 {
		if other != i {
			s.ruleOut(s.linkCosts(other)[j : j+1])
		}
	}
}

// leave takes back the branch that was entered from a snapshot.
func (s *Solver) leave(parent *snapshot, b branch) {
	for _, r := range slices.Backward(s.undo[parent.undone:]) {
		*r.at = r.cost
	}
	s.undo = s.undo[:parent.undone]
	if b.j != none {
		s.forced[b.j] = none
	}
}

// inheritPools fills the pools with the columns of a snapshot that the node allows.
func (s *Solver) inheritPools(x *snapshot) {
	for i := 1; i <= s.l; i++ {
		from, links, fertility := &x.pools[i], s.linkCosts(i), s.fertilityCosts(i)
		s.pools[i].copyIf(from, func(c *column) bool {
			for _, j := range from.wordsOf(c) {
				if links[j] == inf {
					return false
				}
			}
			return fertility[c.end-c.first] < inf
		})
	}
}
