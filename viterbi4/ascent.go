package viterbi4

import (
	"math"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// These govern the length t of the bundle's steps. Each share is of the gain that the bundle predicted.
const (
	rootStepLength = 0.5
	nodeStepLength = 0.2
	// A step is taken if it gains seriousShare. The next is longer if it gains goodShare,
	// and at fullShare it was so short that the prediction says nothing of how far L can rise.
	seriousShare = 0.1
	goodShare    = 0.5
	fullShare    = 0.9
	lengthen     = 1.5
	// After shortenAfter steps in a row that were not taken, the next is shorter.
	shortenAfter = 2
	shorten      = 0.7
)

// These say when an ascent gives up. The gap is what L lacks to close the node.
const (
	// It ends early, but not before minSteps, if the gap is more than earlyHope times the predicted gain.
	minSteps  = 5
	earlyHope = 15
	// After its last step, it is worth going on if the gap is at most lateHope times the predicted gain.
	lateHope = 3
	// setback is the share of the gap by which L may fall before the multipliers are taken back.
	setback = 0.1
)

// maxMultiplier bounds the magnitude of a multiplier.
const maxMultiplier = 1e9

// An ascent is the state of the search for good multipliers at one node. The best so far are the node's.
type ascent struct {
	// estimate is the value of the best multipliers over the pools, which is at least their L.
	estimate float64
	// anchor has the last multipliers that a complete evaluation bore out, and anchorValue their L.
	anchor      []float64
	anchorValue float64

	trial, step []float64
}

// beginAscent anchors the ascent at the node's multipliers, whose L is about value.
func (s *Solver) beginAscent(value float64) {
	a := &s.ascent
	a.anchor, a.anchorValue, a.estimate = append(a.anchor[:0], s.multipliers...), value, value
	a.trial, a.step = append(a.trial[:0], s.multipliers...), reuse.Resize(a.step, s.m)
}

// ascend takes steps of the proximal bundle method on the pools. It leaves the best multipliers in the node,
// and reports whether they or further steps may well close it.
func (s *Solver) ascend(steps int) (promising bool) {
	a, b := &s.ascent, &s.bundle
	if a.estimate = s.evaluate(s.multipliers, pooled); a.estimate == inf {
		return true
	}
	clear(a.step)
	s.addCut(a.estimate, a.step)
	for n, lastFull := 0, 0; ; n++ {
		predicted, gap := b.solve(a.estimate, a.step), s.target()-a.estimate
		switch {
		case s.closes(a.estimate) || s.stopped():
			return true
		case n == steps:
			return gap <= lateHope*predicted || n-lastFull == 1
		case n-lastFull >= minSteps && gap > earlyHope*predicted:
			return false
		}
		if s.tryStep(predicted) > fullShare*predicted {
			lastFull = n
		}
	}
}

// tryStep evaluates the bundle's step, takes it if it gains enough, and returns its gain.
func (s *Solver) tryStep(predicted float64) (gain float64) {
	a, b := &s.ascent, &s.bundle
	for j, d := range a.step {
		a.trial[j] = min(max(s.multipliers[j]+d, -maxMultiplier), maxMultiplier)
	}
	estimate := s.evaluate(a.trial, pooled)
	s.offerPath()
	cutValue := s.addCut(estimate, a.step)
	gain = estimate - a.estimate
	if gain > seriousShare*predicted || s.closes(estimate) {
		b.move(a.step)
		copy(s.multipliers, a.trial)
		a.estimate, b.misses = estimate, 0
		if gain > goodShare*predicted {
			b.t = min(b.t*lengthen, maxMultiplier)
		}
		return gain
	}
	b.misses++
	// A cut that is loose at the best multipliers tells little about them: the step went too far.
	if b.misses >= shortenAfter && gain < 0 && cutValue-a.estimate > predicted {
		b.t, b.misses = b.t*shorten, 0
	}
	return gain
}

// confirm finds L at the node's multipliers by a complete evaluation, and reports whether it closes the node.
// If not, it renews the pools. If they have misled the ascent so that L fell, it goes back to the anchor,
// and will take shorter steps.
func (s *Solver) confirm() (closed bool) {
	a, bound := &s.ascent, s.evaluate(s.multipliers, complete)
	if s.nodes == 1 && bound > s.rootBound {
		s.rootBound = bound
		copy(s.rootMultipliers, s.multipliers)
	}
	if math.IsInf(bound, 0) {
		return bound > 0
	}
	s.offerPath()
	if s.closes(bound) {
		return true
	}
	if bound >= a.anchorValue-setback*(s.target()-a.anchorValue) {
		s.prunePools()
		s.beginAscent(bound)
		return false
	}
	for j := range a.step {
		a.step[j] = a.anchor[j] - s.multipliers[j]
	}
	s.bundle.move(a.step)
	s.bundle.t /= 2
	copy(s.multipliers, a.anchor)
	a.estimate = a.anchorValue
	return false
}
