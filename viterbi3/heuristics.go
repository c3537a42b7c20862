package viterbi3

import "github.com/exalign/exalign/internal/algorithms/search"

// This file has the guesses of the search: its first multipliers, and the alignments that it tries.

const (
	// startShare is how far an initial multiplier goes from its word's own marginal cost to the cheapest elsewhere,
	// and maxSpread caps that distance.
	startShare = 0.4
	maxSpread  = 5
	// quickRounds bounds the rounds of moves that improve the start.
	quickRounds = 4
	// roundedClimbSteps bounds a climb from a rounded solution.
	roundedClimbSteps = 10
)

// initialMultipliers puts each multiplier between its word's marginal cost in the incumbent and its cheapest
// marginal cost elsewhere. Such multipliers prove more than half of real pairs at once. A word whose link
// is the dearer of the two shows a move that gains, so the incumbent is improved on the way.
func (s *Solver) initialMultipliers() {
	if s.bestCost == inf {
		clear(s.multipliers) // the flow will find better ones
		return
	}
	c, a := &s.climber, s.candidate
	copy(a, s.best)
	c.prepare(s.p, ClimbOptions{})
	c.count(a)
	c.priceMoves(a)
	for round := 0; round < quickRounds && c.moveMany(a); round++ {
		c.priceMoves(a)
		s.consider(a)
		s.budget.Add(len(s.p.links))
	}
	for j, i := range a {
		g, k := s.rows[i].g, c.counts[i]
		own := c.current[j]
		if g[k-1] < inf {
			own += g[k] - g[k-1]
		}
		s.multipliers[j] = own + min((c.toCost[j]-own)*startShare, maxSpread)
	}
}

// moveMany makes the moves of the last pricing that gain, the best first, and reports whether there were any.
func (c *Climber) moveMany(a []int) (moved bool) {
	for {
		best, bestJ := -search.MinGain, -1
		for j, from := range a {
			to := c.to[j]
			if c.toCost[j] == inf || to == from || !c.hasRoom(to) {
				continue
			}
			g, h := c.p.FertilityCosts(from)[c.counts[from]-1:], c.p.FertilityCosts(to)[c.counts[to]:]
			if change := c.p.links[to*c.p.m+j] - c.current[j] + g[0] - g[1] + h[1] - h[0]; change < best {
				best, bestJ = change, j
			}
		}
		if bestJ < 0 {
			return moved
		}
		c.move(a, bestJ, c.to[bestJ])
		moved = true
	}
}

// roundRelaxation returns an alignment that follows the last evaluation where that used a word exactly once.
func (s *Solver) roundRelaxation() []int {
	a := s.candidate
	for j, i := range s.owner {
		if a[j] = i; i == undecided {
			a[j] = s.best[j]
		}
	}
	for _, i := range s.active {
		c := &s.relaxation.subproblems[i]
		for _, o := range c.links[:c.taken] {
			if s.relaxation.uses[o.j] == 1 {
				a[o.j] = i
			}
		}
	}
	return a
}

// climbFrom climbs from a, and considers the result.
func (s *Solver) climbFrom(a []int) {
	s.climber.Climb(s.p, a, ClimbOptions{MaxSteps: roundedClimbSteps})
	s.budget.Add(s.climber.steps * (len(s.p.links) + s.p.m*s.p.m))
	s.consider(a)
}

// tryFertilities considers the best alignment of the node that has the fertilities of the last evaluation,
// which was balanced.
func (s *Solver) tryFertilities() {
	s.trial.copyFrom(&s.node)
	for _, i := range s.active {
		r := &s.trial.rows[i]
		r.lo = r.fixed + s.relaxation.subproblems[i].taken
		r.hi = r.lo
	}
	if s.flow.solve(&s.trial, &s.budget) == Proven {
		s.consider(s.flow.rowOf)
	}
}
