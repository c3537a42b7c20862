package viterbi3

import (
	"math"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// roundoff is twice the relative error of one float64 operation. A sum of n terms is off by less than
// n·roundoff times the sum of their magnitudes. That is taken off each bound, so wild multipliers cannot prove too much.
const roundoff = 0x1p-52

// A relaxation is the Lagrangian relaxation of a node. With a multiplier u[j] in place of the rule that
// target word j has exactly one link, each row takes words on its own:
//
//	L(u) = Σ_j u[j] + Σ_i min_k (g[i][k] + the sum of the k smallest link[i][j] − u[j])
//
// L(u) is a lower bound whatever u is. Every bound that closes a node is such a value,
// so a fault in the choice of multipliers can cost time, but not a proof.
type relaxation struct {
	subproblems []subproblem
	uses        []int         // the number of rows that take each target word
	links       []reducedLink // the storage behind subproblems
	scratch     []reducedLink

	// balanced says that the rows must take m words in all (balance.go).
	balanced bool
	balance  balance
}

// A reducedLink is a link at its reduced cost, link[i][j] − u[j].
type reducedLink struct {
	cost float64
	j    int
}

// A subproblem is the part of L that belongs to one row, with its solution.
type subproblem struct {
	// links are the cheapest, ascending. The row's other links cost at least cutoff.
	links  []reducedLink
	cutoff float64
	taken  int // the row takes links[:taken]
	cost   float64
}

func (x *relaxation) reset(p *Problem) {
	x.subproblems, x.uses = reuse.Resize(x.subproblems, p.l+1), reuse.Resize(x.uses, p.m)
	x.links, x.scratch = reuse.Resize(x.links, len(p.null)+len(p.fertility)), reuse.Resize(x.scratch, p.m)
	x.balanced, x.balance.rise = false, 0
}

// evaluate solves the relaxation at the given multipliers and returns L, which is +Inf if it has no solution.
func (s *Solver) evaluate(multipliers []float64) float64 {
	x := &s.relaxation
	bound, magnitude := s.fixedCost, math.Abs(s.fixedCost)
	for _, j := range s.free {
		bound += multipliers[j]
		magnitude += math.Abs(multipliers[j])
		x.uses[j] = 0
	}
	storage, work := x.links, 0
	for _, i := range s.active {
		r, c := &s.rows[i], &x.subproblems[i]
		c.cutoff = r.maxSaving
		if x.balanced || r.lo > r.fixed {
			c.cutoff = inf // the row may have to take at a loss
		}
		c.links = cheapest(storage[:r.hi-r.fixed], below(x.scratch, r.links, multipliers, c.cutoff))
		storage = storage[len(c.links):]
		c.choose(r)
		bound += c.cost
		magnitude += math.Abs(c.cost)
		work += rowWork + len(r.links)
	}
	s.budget.Add(work)
	if bound < inf {
		bound -= roundoff * float64(s.p.l+s.p.m+1) * magnitude
	}
	if x.balanced {
		bound += s.rebalance(s.bestCost - bound)
	}
	for _, i := range s.active {
		c := &x.subproblems[i]
		for _, o := range c.links[:c.taken] {
			x.uses[o.j]++
		}
	}
	return bound
}

// rowWork is the work of a row apart from its links, in units of one link.
const rowWork = 16

// below returns the links that cost less than cutoff, in the memory of buffer.
func below(buffer []reducedLink, links []link, multipliers []float64, cutoff float64) []reducedLink {
	n := 0
	for _, l := range links {
		cost := l.cost - multipliers[l.j]
		buffer[n] = reducedLink{cost, l.j}
		if cost < cutoff { // compiled without a jump
			n++
		}
	}
	return buffer[:n]
}

// cheapest returns the cheapest links, ascending, in the memory of top: as many as fit.
func cheapest(top, links []reducedLink) []reducedLink {
	n := 0
	for _, o := range links {
		if n < len(top) {
			n++
		} else if n == 0 || o.cost >= top[n-1].cost {
			continue
		}
		k := n - 1
		for ; k > 0 && top[k-1].cost > o.cost; k-- {
			top[k] = top[k-1]
		}
		top[k] = o
	}
	return top[:n]
}

// choose picks the best number of links.
func (c *subproblem) choose(r *row) {
	g, need := r.g[r.fixed:r.hi+1], r.lo-r.fixed
	taken, best, sum := 0, inf, 0.0
	if need == 0 {
		best = g[0]
	}
	for k, o := range c.links {
		sum += o.cost
		if cost := g[k+1] + sum; cost < best && k+1 >= need {
			taken, best = k+1, cost
		}
	}
	c.taken, c.cost = taken, best
}
