package viterbi3

import (
	"fmt"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// A link is an undecided link of a row.
type link struct {
	cost float64
	j    int
}

// A row is the state of one source position in a node.
type row struct {
	// links are those still undecided. Removal moves a link past the end of the slice,
	// so a copy of the row made earlier still describes the same set.
	links []link
	// g is the cost of each fertility, of which only lo..hi are still allowed.
	g      []float64
	lo, hi int
	// fixed counts the target words that are settled on this position.
	fixed int
	// maxSaving is the most that one more link can save in g. Unless it must, the row takes no link that costs more.
	maxSaving float64
}

// undecided marks a target word in node.owner whose link is not settled.
const undecided = -1

// A node is the part of the problem that is left after some branching and reduction.
// It holds every alignment of its branch that beats the incumbent by more than Tolerance.
// Whatever changes its rows must call narrowRows.
type node struct {
	rows        []row
	active      []int     // the rows that have undecided links
	owner       []int     // the settled link of each target word, or undecided
	free        []int     // the undecided target words
	fixedCost   float64   // the cost of the settled links, and of the fertilities of the other rows
	multipliers []float64 // the multiplier of each undecided target word
}

func (n *node) copyFrom(other *node) {
	n.rows = append(n.rows[:0], other.rows...)
	n.active = append(n.active[:0], other.active...)
	n.owner = append(n.owner[:0], other.owner...)
	n.free = append(n.free[:0], other.free...)
	n.multipliers = append(n.multipliers[:0], other.multipliers...)
	n.fixedCost = other.fixedCost
}

// narrowRows narrows the active rows and retires those without links. It reports false if one has no fertility left.
func (n *node) narrowRows() bool {
	active := n.active[:0]
	for _, i := range n.active {
		r := &n.rows[i]
		if !r.narrow() {
			return false
		}
		if len(r.links) > 0 {
			active = append(active, i)
		} else {
			n.fixedCost += r.g[r.fixed]
		}
	}
	n.active = active
	return true
}

// narrow drops the fertilities at either end that are forbidden or out of reach,
// and reports whether any fertility is left.
func (r *row) narrow() bool {
	r.lo, r.hi = max(r.lo, r.fixed), min(r.hi, r.fixed+len(r.links))
	for r.lo <= r.hi && r.g[r.lo] == inf {
		r.lo++
	}
	for r.lo <= r.hi && r.g[r.hi] == inf {
		r.hi--
	}
	return r.lo <= r.hi
}

// maxSaving returns the most that one more link can save in the fertility costs g.
func maxSaving(g []float64) float64 {
	most := -inf
	for k := 1; k < len(g); k++ {
		if saving := g[k-1] - g[k]; saving > most { // false for the NaN between two forbidden fertilities
			most = saving
		}
	}
	return most
}

// loadRoot makes the whole problem the current node, but does not narrow it. It checks the costs on the way.
func (s *Solver) loadRoot() error {
	p := s.p
	s.rows, s.active, s.links = reuse.Resize(s.rows, p.l+1), reuse.Resize(s.active, p.l+1), reuse.Resize(s.links, len(p.links))
	s.owner, s.free, s.multipliers = reuse.Resize(s.owner, p.m), reuse.Resize(s.free, p.m), reuse.Resize(s.multipliers, p.m)
	s.fixedCost = 0
	for j := range p.m {
		s.owner[j], s.free[j] = undecided, j
	}
	for i := range s.rows {
		links, n := s.links[i*p.m:(i+1)*p.m], 0
		for j, cost := range p.LinkCosts(i) {
			if inRange(cost) {
				links[n] = link{cost, j}
				n++
			} else if cost != inf {
				return badCost(cost)
			}
		}
		g := p.FertilityCosts(i)
		for _, cost := range g {
			if !inRange(cost) && cost != inf {
				return badCost(cost)
			}
		}
		s.rows[i], s.active[i] = row{links: links[:n], g: g, hi: len(g) - 1, maxSaving: maxSaving(g)}, i
	}
	s.budget.Add(2 * len(p.links))
	s.relaxation.reset(p)
	return nil
}

// inRange reports whether a cost is finite, and so small that rounding cannot spoil a proof.
func inRange(cost float64) bool { return -maxCost <= cost && cost <= maxCost }

func badCost(cost float64) error {
	return fmt.Errorf("viterbi3: the cost %g is neither +Inf nor within ±%g", cost, maxCost)
}
