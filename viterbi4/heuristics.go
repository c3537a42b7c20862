package viterbi4

import (
	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/viterbi3"
)

// This file has the guesses of the search: its first multipliers, and the alignments that it tries.

// findIncumbent climbs from the start, or without one from each word's cheapest link.
func (s *Solver) findIncumbent(start []int) {
	a := s.candidate
	if start != nil {
		s.offer(start)
		copy(a, start)
	} else {
		clear(a)
		for i := range s.l + 1 {
			for j, cost := range s.p.LinkCosts(i) {
				if cost < s.p.LinkCosts(a[j])[j] {
					a[j] = i
				}
			}
		}
	}
	s.polish(a)
}

// polish climbs from a, and offers the result.
func (s *Solver) polish(a []int) {
	c := &s.climber
	c.p, c.options, c.budget = s.p, viterbi3.ClimbOptions{}, s.budget
	c.climb(a, search.NoPeg)
	s.budget = c.budget
	s.offer(a)
}

// guessMultipliers puts each target word's multiplier between what its link in the incumbent costs
// and what the cheapest further link would.
func (s *Solver) guessMultipliers() {
	if s.bestCost == inf {
		return
	}
	c, x := &s.climber, &s.climber.cepts
	c.load(s.best)
	for j, from := range s.best {
		own := s.p.LinkCosts(from)[j] - x.fertilityChange(from, -1)
		if from > 0 {
			own -= x.jumpChange(0, cept{}, from, x.changed(from, j, none), inf)
		}
		own = max(own, s.rootMultipliers[j]-tuning.maxSpread)
		other := own + tuning.maxSpread/tuning.share
		for to, growth := range c.growth {
			cost := s.p.LinkCosts(to)[j] + growth
			if to == from || cost-c.stake[to] >= other {
				continue
			}
			if to > 0 {
				cost += x.jumpChange(0, cept{}, to, x.changed(to, none, j), other-cost)
			}
			other = min(other, cost)
		}
		s.multipliers[j] = min(max(own+tuning.share*(other-own), -maxCost), maxCost)
	}
}

// round returns an alignment that follows the last evaluation where that linked a word exactly once,
// and the incumbent elsewhere.
func (s *Solver) round() []int {
	a, x := s.candidate, &s.relaxation
	copy(a, s.best)
	for _, link := range x.nullOrder[:x.nullSize] {
		if x.uses[link.j] == 1 {
			a[link.j] = 0
		}
	}
	for i := 1; i <= s.l; i++ {
		for _, j := range s.takenBy(i) {
			if x.uses[j] == 1 {
				a[j] = i
			}
		}
	}
	return a
}
