package relax

import (
	"cmp"
	"math"
	"time"

	"github.com/exalign/exalign/am"
)

// The schedules of the stages, in nats. Each falls or rises geometrically from its first value to its last.
const (
	firstTemperature = 0.3 // of the smoothing
	lastTemperature  = 0.01
	firstPull        = 0.002 // of the dive
	lastPull         = 0.1
	firstStep        = 0.03 // of the subgradients
	lastStep         = 0.001
)

// The most time that each stage may take, as a share of what is left.
const (
	smoothingShare = 0.45
	divingShare    = 0.2
	polishingShare = 0.8
	annealingShare = 0.9
)

const (
	// maxMomentum is the part of its last change by which the smoother carries each variable on.
	maxMomentum = 0.92
	// diveTemperature and diveMomentum hold during the dive.
	diveTemperature, diveMomentum = 0.05, 0.8
	// evaluationInterval is the number of smoothing steps between evaluations of the bound.
	evaluationInterval = 16
	// earlyRounding is the step after which the smoothing is first rounded, so that an interrupted run has good links.
	earlyRounding = 40
	// roundingInterval is the number of subgradient steps between roundings, each of which is merged into the best links.
	roundingInterval = 100
)

func between(first, last, progress float64) float64 { return first * math.Pow(last/first, progress) }

// dual runs the stages of the method Dual, in a share of the time that is left.
func (s *search) dual(share float64) error {
	if err := s.prepareLagrangian(); err != nil {
		return err
	}
	steps, end := cmp.Or(s.Iterations, DefaultIterations), time.Now().Add(s.allot(share))
	until := func(part float64) time.Time { return time.Now().Add(time.Duration(part * float64(time.Until(end)))) }
	sm := newSmoother(s.lagrangian.layout)
	if err := s.smooth(sm, 1+steps/4, until(smoothingShare)); err != nil {
		return err
	}
	seed, err := s.dive(sm, 1+steps/4, until(divingShare))
	if err == nil && !s.closed() {
		seed, err = s.polish(steps, until(polishingShare))
	}
	if err != nil {
		return err
	}
	return s.anneal(seed, steps/2, until(annealingShare))
}

// smooth ascends the smoothed Lagrangian as it cools.
func (s *search) smooth(sm *smoother, steps int, end time.Time) error {
	for step, progress := range s.steps(steps, end) {
		err := sm.step(s.ctx, between(firstTemperature, lastTemperature, progress), min(maxMomentum, float64(step)/float64(step+4)))
		if err == nil && step%evaluationInterval == 3 {
			_, err = s.evaluate(sm.prices)
		}
		if err == nil && step == earlyRounding {
			_, err = s.round(sm.weights)
		}
		if err != nil {
			return err
		}
		s.report("smoothed ascent")
	}
	_, err := s.evaluate(sm.prices)
	return err
}

// dive drives the smoother's fractional solution towards whole links, and returns its rounding.
func (s *search) dive(sm *smoother, steps int, end time.Time) (am.Solution, error) {
	sm.startDive()
	for _, progress := range s.steps(steps, end) {
		sm.pull = float32(between(firstPull, lastPull, progress))
		if err := sm.step(s.ctx, diveTemperature, diveMomentum); err != nil {
			return am.Solution{}, err
		}
		s.report("rounding")
	}
	return s.round(sm.weights)
}

// polish takes subgradient steps from the best prices, and returns the rounding of what they bought.
func (s *search) polish(steps int, end time.Time) (am.Solution, error) {
	p := newPolisher(s.lagrangian, s.proof.prices)
	for step, progress := range s.steps(steps, end) {
		value, err := s.evaluate(p.prices)
		if err == nil && step > 0 && step%roundingInterval == 0 {
			_, err = s.round(p.weights)
		}
		if err != nil {
			return am.Solution{}, err
		}
		p.step(between(firstStep, lastStep, progress), s.result.Best.Energy-value)
		s.report("subgradient ascent")
	}
	return s.round(p.weights)
}
