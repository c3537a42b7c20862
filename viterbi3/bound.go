package viterbi3

import "math"

// roundoff is twice the relative error of one float64 operation. A sum of n terms is off by less than
// n·roundoff times the sum of their magnitudes. That is taken off each bound, so wild prices cannot prove too much.
const roundoff = 0x1p-52

// A relaxation is the Lagrangian relaxation of a node. With a price u[j] in place of the rule that
// target word j has exactly one link, each row buys words on its own:
//
//	L(u) = Σ_j u[j] + Σ_i min_k (g[i][k] + the sum of the k smallest link[i][j] − u[j])
//
// L(u) is a lower bound whatever u is. Every bound that closes a node is such a value,
// so a fault in the choice of prices can cost time, but not a proof.
type relaxation struct {
	choices []choice
	buyers  []int   // the number of rows that buy each target word
	offers  []offer // the storage behind choices
	scratch []offer

	// balanced says that the rows must buy m words in all (balance.go).
	balanced bool
	balance  balance
}

// An offer is a link at its reduced cost, link[i][j] − u[j].
type offer struct {
	cost float64
	j    int
}

// A choice is the solution of one row.
type choice struct {
	// offers are the cheapest, ascending. The row's other links cost at least cutoff.
	offers []offer
	cutoff float64
	bought int // the row takes offers[:bought]
	cost   float64
}

func (x *relaxation) reset(p *Problem) {
	x.choices, x.buyers = resize(x.choices, p.l+1), resize(x.buyers, p.m)
	x.offers, x.scratch = resize(x.offers, len(p.null)+len(p.fertility)), resize(x.scratch, p.m)
	x.balanced, x.balance.rise = false, 0
}

// evaluate solves the relaxation at the given prices and returns L, which is +Inf if it has no solution.
func (s *Solver) evaluate(prices []float64) float64 {
	x := &s.relaxation
	bound, magnitude := s.fixedCost, math.Abs(s.fixedCost)
	for _, j := range s.free {
		bound += prices[j]
		magnitude += math.Abs(prices[j])
		x.buyers[j] = 0
	}
	storage, work := x.offers, 0
	for _, i := range s.active {
		r, c := &s.rows[i], &x.choices[i]
		c.cutoff = r.appetite
		if x.balanced || r.lo > r.fixed {
			c.cutoff = inf // the row may have to buy at a loss
		}
		c.offers = cheapest(storage[:r.hi-r.fixed], below(x.scratch, r.links, prices, c.cutoff))
		storage = storage[len(c.offers):]
		c.choose(r)
		bound += c.cost
		magnitude += math.Abs(c.cost)
		work += rowWork + len(r.links)
	}
	s.budget.add(work)
	if bound < inf {
		bound -= roundoff * float64(s.p.l+s.p.m+1) * magnitude
	}
	if x.balanced {
		bound += s.rebalance(s.bestCost - bound)
	}
	for _, i := range s.active {
		c := &x.choices[i]
		for _, o := range c.offers[:c.bought] {
			x.buyers[o.j]++
		}
	}
	return bound
}

// rowWork is the work of a row apart from its links, in units of one link.
const rowWork = 16

// below returns the offers that cost less than cutoff, in the memory of buffer.
func below(buffer []offer, links []link, prices []float64, cutoff float64) []offer {
	n := 0
	for _, l := range links {
		cost := l.cost - prices[l.j]
		buffer[n] = offer{cost, l.j}
		if cost < cutoff { // compiled without a jump
			n++
		}
	}
	return buffer[:n]
}

// cheapest returns the cheapest offers, ascending, in the memory of top: as many as fit.
func cheapest(top, offers []offer) []offer {
	n := 0
	for _, o := range offers {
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

// choose picks the best number of offers.
func (c *choice) choose(r *row) {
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
