package viterbi3

import "math"

// roundingAllowance is the share of the prices' total magnitude that is taken off each bound.
// It is some hundred times the rounding of a float64, so that even wild prices cannot prove too much.
const roundingAllowance = 5e-14

// A relaxation is the Lagrangian relaxation of a node. With a price u[j] in place of the rule that
// target word j has exactly one link, each row buys words on its own:
//
//	L(u) = Σ_j u[j] + Σ_i min_k (g[i][k] + the sum of the k smallest link[i][j] − u[j])
//
// L(u) is a lower bound whatever u is. Every bound that closes a node is such a value,
// so a fault in the choice of prices can cost time, but not a proof.
type relaxation struct {
	offers  []offer // the storage behind choices
	choices []choice
	buyers  []int // the number of rows that buy each target word
}

// An offer is a link at its reduced cost, link[i][j] − u[j].
type offer struct {
	cost float64
	j    int
}

// A choice is the solution of one row.
type choice struct {
	offers []offer // the cheapest, ascending: as many as the row could take
	bought int     // the row takes offers[:bought]
	cost   float64
}

func (x *relaxation) reset(p *Problem) {
	x.offers = resize(x.offers, len(p.null)+len(p.fertility))
	x.choices, x.buyers = resize(x.choices, p.l+1), resize(x.buyers, p.m)
}

// evaluate solves the relaxation at the given prices and returns L, which is +Inf if a row has no solution.
func (s *Solver) evaluate(prices []float64) float64 {
	x := &s.relaxation
	bound, magnitude := s.fixedCost, 0.0
	for _, j := range s.free {
		bound += prices[j]
		magnitude += math.Abs(prices[j])
		x.buyers[j] = 0
	}
	offers, work := x.offers, len(s.rows)
	for i := range s.rows {
		r, c := &s.rows[i], &x.choices[i]
		if !r.narrow() {
			return inf
		}
		room := r.hi - r.fixed
		c.offers, offers = offers[:room], offers[room:]
		c.choose(r, prices)
		for _, o := range c.offers[:c.bought] {
			x.buyers[o.j]++
		}
		bound += c.cost
		work += len(r.links)
	}
	s.budget.add(work)
	return bound - roundingAllowance*magnitude
}

// choose solves a narrowed row.
func (c *choice) choose(r *row, prices []float64) {
	cheapest(c.offers, r.links, prices)
	g, need := r.g[r.fixed:r.hi+1], r.lo-r.fixed
	bought, best, sum := 0, inf, 0.0
	if need == 0 {
		best = g[0]
	}
	for k, o := range c.offers {
		sum += o.cost
		if cost := g[k+1] + sum; cost < best && k+1 >= need {
			bought, best = k+1, cost
		}
	}
	c.bought, c.cost = bought, best
}

// cheapest fills top with the cheapest offers among links, ascending. There must be enough links.
func cheapest(top []offer, links []link, prices []float64) {
	if len(top) == 0 {
		return
	}
	n, limit := 0, inf
	for _, l := range links {
		cost := l.cost - prices[l.j]
		if cost >= limit {
			continue
		}
		if n < len(top) {
			n++
		}
		k := n - 1
		for ; k > 0 && top[k-1].cost > cost; k-- {
			top[k] = top[k-1]
		}
		top[k] = offer{cost, l.j}
		if n == len(top) {
			limit = top[n-1].cost
		}
	}
}
