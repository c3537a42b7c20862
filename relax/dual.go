package relax

import (
	"cmp"
	"math"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/parallel"
)

// The schedules of the stages, in nats. Each falls geometrically from its first value to its last.
const (
	firstTemperature = 0.5 // of the smoothing
	lastTemperature  = 0.01
	firstHeat        = 0.3 // of the annealing
	lastHeat         = 0.08
	firstStep        = 0.03 // of the subgradients
	lastStep         = 0.002
)

// The shares of the time that go to smoothing and to annealing. Subgradients have the rest.
const (
	smoothingShare = 0.45
	annealingShare = 0.25
)

const (
	// maxMomentum is the part of its last change by which the smoother carries each variable on.
	maxMomentum = 0.85
	// roundingInterval is the part of the smoothing between roundings, which give an interrupted run good links.
	roundingInterval = 0.3
	// evaluationInterval is the number of smoothing steps between evaluations of the bound.
	evaluationInterval = 16
	// chains is the number of annealing runs at a time. It is fixed, so that the result does not depend on the threads.
	chains = 2
	// firstSweeps is the length of the first annealing runs. Each further pair is twice as long.
	firstSweeps = 8
)

func between(first, last, progress float64) float64 { return first * math.Pow(last/first, progress) }

// dual runs the stages of the method Dual, in a share of the time that is left.
func (s *search) dual(share float64) error {
	if err := s.prepareLagrangian(); err != nil {
		return err
	}
	steps, start, allowed := cmp.Or(s.Iterations, DefaultIterations), time.Now(), s.allot(share)
	until := func(part float64) time.Time { return start.Add(time.Duration(part * float64(allowed))) }
	seed, err := s.smooth(steps, until(smoothingShare))
	if err == nil {
		err = s.anneal(seed, steps, until(smoothingShare+annealingShare))
	}
	if err == nil && !s.closed() {
		err = s.polish(steps, until(1))
	}
	return err
}

// smooth ascends the smoothed Lagrangian as it cools, and returns the rounding of its fractional solution.
func (s *search) smooth(steps int, end time.Time) (am.Solution, error) {
	sm, nextRounding := newSmoother(s.lagrangian.layout), roundingInterval/3
	conclude := func() (am.Solution, error) {
		if _, err := s.evaluate(sm.prices); err != nil {
			return am.Solution{}, err
		}
		return s.round(sm.weights)
	}
	for step, progress := range s.steps(steps, end) {
		err := sm.step(s.ctx, between(firstTemperature, lastTemperature, progress), min(maxMomentum, float64(step)/float64(step+4)))
		if err == nil && progress >= nextRounding && step >= 4*evaluationInterval {
			nextRounding = progress + roundingInterval
			_, err = conclude()
		} else if err == nil && step%evaluationInterval == 3 {
			_, err = s.evaluate(sm.prices)
		}
		if err != nil {
			return am.Solution{}, err
		}
		s.report("smoothed ascent")
	}
	return conclude()
}

// polish takes subgradient steps from the best prices, and rounds what they bought.
func (s *search) polish(steps int, end time.Time) error {
	p := newPolisher(s.lagrangian, s.proof.prices)
	for _, progress := range s.steps(steps, end) {
		value, err := s.evaluate(p.prices)
		if err != nil {
			return err
		}
		p.step(between(firstStep, lastStep, progress), s.result.Best.Energy-value)
		s.report("subgradient ascent")
	}
	_, err := s.round(p.weights)
	return err
}

// round turns a weight for each link into links, and descends from those to a local minimum.
func (s *search) round(weights []float32) (am.Solution, error) {
	seed, err := s.seed(s.lagrangian.linksByPair(weights))
	if err != nil {
		return seed, err
	}
	settled, err := s.problem.Anneal(s.ctx, seed.Alignment, am.Schedule{})
	return seed, cmp.Or(s.merge(settled), err)
}

// anneal runs ever longer chains from seed, and merges their ends into the best links.
func (s *search) anneal(seed am.Solution, maxSweeps int, end time.Time) error {
	for run, sweeps := 0, firstSweeps; !s.closed(); run++ {
		began := time.Now()
		var ends [chains]am.Solution
		err := parallel.For(s.ctx, s.Threads, chains, func(_, n int) (err error) {
			ends[n], err = s.problem.Anneal(s.ctx, seed.Alignment, am.Schedule{Sweeps: sweeps, Hot: firstHeat, Cold: lastHeat, Seed: uint64(run*chains + n)})
			return err
		})
		for _, other := range ends {
			err = cmp.Or(err, s.merge(other))
		}
		if s.report("annealing"); err != nil || 2*sweeps > maxSweeps {
			return err
		}
		affordable := 0.9 * float64(sweeps) * time.Until(end).Seconds() / time.Since(began).Seconds()
		if sweeps *= 2; affordable < float64(sweeps) {
			if sweeps, s.hurried = int(affordable), true; sweeps < firstSweeps {
				break
			}
		}
	}
	return nil
}

// merge combines the best parts of a solution and of the best one.
func (s *search) merge(other am.Solution) error {
	if other.Alignment == nil {
		return nil
	}
	if other.Energy < s.result.Best.Energy {
		other, s.result.Best = s.result.Best, other
	}
	merged, err := s.problem.Merge(s.ctx, s.result.Best.Alignment, other.Alignment)
	s.keep(merged)
	return err
}
