package viterbi4

import "github.com/exalign/exalign/viterbi3"

// This file has the guesses of the search: its first multipliers, and the alignments that it tries.

const (
	// firstShare is how far a first multiplier goes from what its word's link costs to what another would,
	// and maxSpread caps that distance.
	firstShare = 0.4
	maxSpread  = 4
)

// findIncumbent climbs from the start, or without one from each word's cheapest link.
func (s *Solver) findIncumbent(start []int) {
	a := s.guess
	if start != nil {
		s.offer(start)
		copy(a, start)
		s.polish(a)
		return
	}
	clear(a)
	for i := range s.l + 1 {
		for j, cost := range s.p.LinkCosts(i) {
			if cost < s.p.LinkCosts(a[j])[j] {
				a[j] = i
			}
		}
	}
	s.polish(a)
}

// polish climbs from a, and offers the result.
func (s *Solver) polish(a []int) {
	c := &s.climber
	c.p, c.options, c.budget = s.p, viterbi3.ClimbOptions{}, s.budget
	c.sweep(a)
	s.budget = c.budget
	s.offer(a)
}

// offerPath offers the solution of the last evaluation, if it is an alignment.
func (s *Solver) offerPath() {
	for _, uses := range s.relaxation.uses {
		if uses != 1 {
			return
		}
	}
	for _, link := range s.relaxation.links {
		s.guess[link.j] = int(link.i)
	}
	s.offer(s.guess)
}

// guessMultipliers puts each target word's multiplier between what its link in the incumbent costs and what
// the cheapest further link would. Then the relaxation gains neither by dropping the one nor by adding the other.
func (s *Solver) guessMultipliers() {
	if s.bestCost == inf {
		return
	}
	c, x := &s.climber, &s.climber.cepts
	c.load(s.best)
	for j, from := range s.best {
		own := s.p.LinkCosts(from)[j] - x.fertilityChange(from, -1) - x.alone(from, j, none, inf)
		own = min(max(own, s.rootMultipliers[j]-maxSpread), maxCost)
		other := own + maxSpread/firstShare
		for to, growth := range c.growth {
			if cost := s.p.LinkCosts(to)[j] + growth; to != from && cost-c.stake[to] < other {
				other = min(other, cost+x.alone(to, none, j, other-cost))
			}
		}
		s.multipliers[j] = own + firstShare*(max(other, own-maxSpread/firstShare)-own)
	}
	s.budget.Add(neighbourWork * s.l * s.m)
}
