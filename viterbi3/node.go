package viterbi3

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
}

// undecided marks a target word in node.owner whose link is not settled.
const undecided = -1

// A node is the part of the problem that is left after some branching and reduction.
// It holds every alignment of its branch that beats the incumbent by more than Tolerance.
type node struct {
	rows      []row
	owner     []int     // the settled link of each target word, or undecided
	free      []int     // the undecided target words
	fixedCost float64   // the cost of the settled links
	prices    []float64 // the multiplier of each undecided target word
}

func (n *node) copyFrom(other *node) {
	n.rows = append(n.rows[:0], other.rows...)
	n.owner = append(n.owner[:0], other.owner...)
	n.free = append(n.free[:0], other.free...)
	n.prices = append(n.prices[:0], other.prices...)
	n.fixedCost = other.fixedCost
}

// narrow drops the fertilities at either end that are forbidden or out of reach,
// and reports whether any is left.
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

// loadRoot makes the whole problem the current node. It reports false if that is plainly infeasible.
func (s *Solver) loadRoot() bool {
	p := s.p
	s.rows, s.links = resize(s.rows, p.l+1), resize(s.links, len(p.links))
	s.owner, s.free, s.prices = resize(s.owner, p.m), resize(s.free, p.m), resize(s.prices, p.m)
	s.fixedCost = 0
	for j := range p.m {
		s.owner[j], s.free[j] = undecided, j
	}
	for i := range s.rows {
		links, n := s.links[i*p.m:(i+1)*p.m], 0
		for j, cost := range p.LinkCosts(i) {
			if cost < inf {
				links[n] = link{cost, j}
				n++
			}
		}
		g := p.FertilityCosts(i)
		s.rows[i] = row{links: links[:n], g: g, hi: len(g) - 1}
	}
	s.budget.add(len(p.links))
	s.relaxation.reset(p)
	return s.initialPrices()
}

// maxSpread caps how far an initial price lies above the cost at which its word's own link breaks even.
const maxSpread = 3.0

// initialPrices prices each target word between its marginal cost in the incumbent and its cheapest
// marginal cost elsewhere. Such prices often prove the incumbent at once.
// It reports false if some word has no link at all.
func (s *Solver) initialPrices() bool {
	p := s.p
	if s.bestCost == inf {
		for j := range s.prices {
			s.prices[j] = inf
		}
		for i := range s.rows {
			for _, l := range s.rows[i].links {
				s.prices[l.j] = min(s.prices[l.j], l.cost)
			}
		}
		for _, price := range s.prices {
			if price == inf {
				return false
			}
		}
		return true
	}
	c := &s.climber
	c.prepare(p, ClimbOptions{})
	c.count(s.best)
	c.priceMoves(s.best)
	for j, i := range s.best {
		g, k := s.rows[i].g, c.counts[i]
		own := c.current[j]
		if g[k-1] < inf {
			own += g[k] - g[k-1]
		}
		s.prices[j] = own + min((c.toCost[j]-own)/2, maxSpread)
	}
	return true
}
