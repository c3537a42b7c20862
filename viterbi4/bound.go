package viterbi4

import (
	"math"

	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// roundoff is twice the relative error of one float64 operation. A sum of n terms is off by less than
// n·roundoff times the sum of their magnitudes. That is taken off each bound, so wild multipliers cannot prove too much.
const roundoff = 0x1p-52

// columnWork is the work of a column apart from its jumps, in units of one cost.
const columnWork = 4

// A relaxation is the Lagrangian relaxation of a node. With a multiplier u[j] in place of the rule that
// target word j has exactly one link, and u[j] taken off each link to j,
//
//	L(u) = Σ_j u[j] + NULL's cheapest set of words + the shortest path through the source words
//
// On the path each source word takes any cept or none, whatever the others take. All that a word needs to know
// of those before it is reach[h], the least cost so far, with the jump to a next head at h:
//
//	reach'[h] = min(reach[h] + fertility 0, min over cepts of reach[head] + the cept's cost + the jump from its centre to h)
//
// L(u) is a lower bound whatever u is. Every bound that closes a node is such a value,
// so a fault in the choice of multipliers can cost time, but not a proof.
type relaxation struct {
	reach []float64 // a vector before each source word, and one after the last
	links []link    // of the last solution
	uses  []int32   // the number of links of each target word

	nullOrder []reducedLink // NULL's links, the cheapest first
	nullSize  int           // how many of them it takes

	ahead, scratch []float64
	spare          pool
}

// A reducedLink is a link to the target word j, at its cost less u[j].
type reducedLink struct {
	cost float64
	j    int
}

func (x *relaxation) reset(l, m, width int) {
	x.reach, x.uses = reuse.Resize(x.reach, (l+1)*width), reuse.Resize(x.uses, m)
	x.ahead, x.scratch = reuse.Resize(x.ahead, width), reuse.Resize(x.scratch, width)
	x.nullOrder = x.nullOrder[:0]
	for j := range m {
		x.nullOrder = append(x.nullOrder, reducedLink{j: j})
	}
}

// reachAfter returns the vector reach after the source words up to i.
func (s *Solver) reachAfter(i int) []float64 {
	return s.relaxation.reach[i*s.jumps.width : (i+1)*s.jumps.width]
}

// A scope says which cepts an evaluation looks at.
type scope int

const (
	// pooled is the cepts in the pools. It gives an estimate of L from above, which is no bound.
	pooled scope = iota
	// complete is all cepts of the node. Those that shorten a path join the pools.
	complete
)

// evaluate solves the relaxation at the multipliers u, and returns L. That is +Inf if there is no solution,
// and −Inf if the search had to stop.
func (s *Solver) evaluate(u []float64, cepts scope) float64 {
	copy(s.reachAfter(0), s.jumps.headsAfter(s.p.Class(0), firstCentre))
	for i := 1; i <= s.l; i++ {
		s.extendByPool(i, u)
		if cepts == pooled {
			continue
		}
		if finished := s.extendByAll(i, u); !finished {
			return -inf
		}
	}
	bound := s.reachAfter(s.l)[s.m] + s.chooseNull(u)
	if bound == inf {
		return inf
	}
	s.tracePath()
	magnitude := 0.0
	for j, uses := range s.relaxation.uses {
		bound += u[j]
		magnitude += math.Abs(u[j]) * float64(1+uses)
	}
	return bound - roundoff*float64(2*(s.l+s.m)+1)*(magnitude+math.Abs(bound)+s.negativeCosts) - sameCost*float64(s.l)
}

// extendByPool computes reach after source word i, from the cepts in its pool.
func (s *Solver) extendByPool(i int, u []float64) {
	before, after, class := s.reachAfter(i-1), s.reachAfter(i), s.p.Class(i)
	kernels.Shift(after, before, s.fertilityCosts(i)[0])
	columns, words, least := s.pools[i].columns, s.pools[i].words, inf
	for k := range columns {
		c := &columns[k]
		value := before[c.head] + c.cost
		for _, j := range words[c.first:c.end] {
			value -= u[j]
		}
		c.value, least = value, min(least, value)
		if k+1 == len(columns) || columns[k+1].centre != c.centre {
			kernels.Lower(after, s.jumps.headsAfter(class, int(c.centre)), least)
			least = inf
		}
	}
	s.budget.Add((1 + len(columns)) * (columnWork + s.m/lanes))
}

// chooseNull gives NULL its cheapest set of words, and returns their cost.
func (s *Solver) chooseNull(u []float64) float64 {
	x, links := &s.relaxation, s.linkCosts(0)
	order := x.nullOrder
	for n, link := range order { // an insertion sort, since the order changes little
		link.cost = links[link.j] - u[link.j]
		for ; n > 0 && order[n-1].cost > link.cost; n-- {
			order[n] = order[n-1]
		}
		order[n] = link
	}
	fertility := s.fertilityCosts(0)
	least, sum := fertility[0], 0.0
	x.nullSize = 0
	for k, link := range order[:len(fertility)-1] {
		sum += link.cost
		if sum+fertility[k+1] < least {
			least, x.nullSize = sum+fertility[k+1], k+1
		}
	}
	return least
}

// tracePath follows the shortest path back from the end, and lists the links of the solution.
func (s *Solver) tracePath() {
	x, next := &s.relaxation, s.m
	x.links = x.links[:0]
	for _, null := range x.nullOrder[:x.nullSize] {
		x.links = append(x.links, link{0, int32(null.j)})
	}
	for i := s.l; i > 0; i-- {
		if c := s.columnBefore(i, next); c != nil {
			next = int(c.head)
			for _, j := range s.pools[i].wordsOf(c) {
				x.links = append(x.links, link{int32(i), j})
			}
		}
	}
	clear(x.uses)
	for _, link := range x.links {
		x.uses[link.j]++
	}
}

// columnBefore returns the column that source word i takes on the shortest path to a next head, or nil if it takes none.
func (s *Solver) columnBefore(i, next int) (best *column) {
	columns, shortest := s.pools[i].columns, s.reachAfter(i)[next]
	least := s.reachAfter(i - 1)[next] + s.fertilityCosts(i)[0]
	for k := 0; k < len(columns) && least > shortest; k++ {
		c := &columns[k]
		if c.value > shortest {
			continue
		}
		if through := c.value + s.jumps.headsAfter(s.p.Class(i), int(c.centre))[next]; through < least {
			least, best = through, c
		}
	}
	return best
}
