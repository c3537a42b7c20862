package relax

import (
	"cmp"
	"math"
	"time"

	"github.com/exalign/exalign/am"
)

// A decay is a size, in nats, that falls geometrically during a stage. It sets how far a step moves the
// multipliers, so a stage that has time for few steps must not take it all the way down.
type decay struct {
	first, last float64
	// patience is the number of steps in which the size falls to an eighth at most.
	patience float64
}

func (d decay) at(step int, progress float64) float64 {
	return max(between(d.first, d.last, progress), d.first/math.Pow(1+float64(step)/d.patience, 3))
}

func between(first, last, progress float64) float64 { return first * math.Pow(last/first, progress) }

var temperatures = decay{first: 0.4, last: 0.002, patience: 12}

// The most time that a stage may take, as a share of what is left.
const smoothingShare, divingShare, annealingShare = 0.7, 0.4, 0.9

// A plan has the settings that differ by objective.
type plan struct {
	// About the time of a rounding, and that of checking and writing a certificate, in steps of the smoother over all links.
	roundingSteps, finishingSteps int
	// The share of the time and the step lengths of the subgradient ascent.
	ascentShare float64
	lengths     decay
}

// IBM-2 has a multiplier for each link. So its steps are slower, and their zigzag costs far more.
var (
	ibm1Plan = plan{roundingSteps: 13, finishingSteps: 9, ascentShare: 0.7, lengths: decay{first: 0.12, last: 0.0005, patience: 60}}
	ibm2Plan = plan{roundingSteps: 8, finishingSteps: 5, ascentShare: 0.4, lengths: decay{first: 0.025, last: 0.0005, patience: 60}}
)

// The most of the time left that is kept for finishing, and then for the rounding.
const finishingShare, roundingShare = 0.5, 0.4

const (
	// After n steps of smoothing the momentum is n/(n + momentumDelay), as in Nesterov's method, up to maxMomentum.
	momentumDelay, maxMomentum = 3, 0.96
	// The pull of the dive rises geometrically from firstPull to lastPull, in nats.
	firstPull, lastPull = 0.002, 0.1
	// diveTemperature and diveMomentum hold during the dive.
	diveTemperature, diveMomentum = 0.05, 0.8

	// The steps of smoothing, and of subgradient ascent, after which all items are priced and the working set is renewed.
	smoothingInterval, ascentInterval = 8, 16
	// marginFactor is the margin of the working set, in temperatures or in step lengths.
	marginFactor = 2
	// fewestAscentSteps is the number of subgradient steps that are worth starting. The first ones lose more than they gain.
	fewestAscentSteps = 32
)

// A dualRun is one run of the method Dual.
type dualRun struct {
	*search
	plan       plan
	iterations int
	end        time.Time
	stepTime   time.Duration // of the smoother's last step
	keptBack   time.Duration // for the rounding, until that has run
}

// dual runs the stages of the method Dual, in a share of the time that is left. The bound comes
// first, so that there is one even if there is no time for anything else.
func (s *search) dual(share float64) error {
	r := dualRun{search: s, plan: ibm1Plan, iterations: cmp.Or(s.Iterations, DefaultIterations), end: s.endOf(share)}
	if s.problem.Objective() == am.IBM2 {
		r.plan = ibm2Plan
	}
	seed, err := r.smoothAndRound()
	if err != nil {
		return err
	}
	r.keptBack = 0
	if err := r.ascend(); err != nil {
		return err
	}
	return s.anneal(seed, r.iterations/2, r.until(annealingShare))
}

// until returns the end of a stage that may take a share of the time that is left.
func (r *dualRun) until(share float64) time.Time {
	left := min(time.Until(r.end), time.Until(r.deadline)) - r.keptBack
	return time.Now().Add(time.Duration(share * float64(left)))
}

// scale widens the schedules for a penalty above the default, under which the multipliers have further to go,
// and a move has more to overcome.
func (s *search) scale() float64 { return max(1, s.problem.Lambda()/am.DefaultLambda) }

// smoothAndRound runs the stages that need the smoother's memory, and returns the seed of their rounding.
func (r *dualRun) smoothAndRound() (am.Solution, error) {
	if err := r.minimize(1); err != nil {
		return am.Solution{}, err
	}
	if err := r.prepareLagrangian(); err != nil {
		return am.Solution{}, err
	}
	var sm smoother
	if start := averageCosts(r.problem, r.result.Best.Alignment); r.lagrangian.ibm2() {
		sm = newIBM2Smoother(r.lagrangian.layout, start)
	} else {
		sm = newIBM1Smoother(r.lagrangian, start)
	}
	if err := r.smooth(sm); err != nil {
		return am.Solution{}, err
	}
	return r.dive(sm)
}

// smooth ascends the smoothed Lagrangian as it cools. Its first steps tell how much time the later stages need.
func (r *dualRun) smooth(sm smoother) error {
	cooling := temperatures
	cooling.first *= r.scale()
	end := r.until(smoothingShare)
	for step, progress := range r.steps(1+r.iterations/4, &end) {
		began, n, temperature := time.Now(), float64(step), cooling.at(step, progress)
		if err := sm.step(r.ctx, temperature, min(maxMomentum, n/(n+momentumDelay))); err != nil {
			return err
		}
		r.stepTime = time.Since(began)
		if step == 1 { // the step before it also waited for fresh memory
			r.reserve(min(time.Duration(r.plan.finishingSteps)*r.stepTime, r.allot(finishingShare)))
			r.keptBack = min(time.Duration(r.plan.roundingSteps)*r.stepTime, r.allot(roundingShare))
			end = r.until(smoothingShare)
		}
		if err := r.boundAfter(step, sm, marginFactor*temperature); err != nil {
			return err
		}
		r.report("smoothed ascent")
	}
	if !r.lagrangian.ibm2() {
		if _, err := r.evaluate(sm.hardMultipliers(), effort{scope: pricing, margin: marginFactor * diveTemperature, exact: true}); err != nil {
			return err
		}
	}
	if r.hurried {
		return nil
	}
	return r.keepRounding(r.round(sm.rounding())) // the dive's is mostly better, but this one is early, and best in other places
}

// boundAfter takes a bound from a step of the smoother. That of IBM-1 sees only the working set, so now and then all items are priced.
func (r *dualRun) boundAfter(step int, sm smoother, margin float64) error {
	if dense, ok := sm.(*ibm2Smoother); ok {
		value, at := dense.bound()
		r.keepBound(r.lagrangian.constant+value, at)
		return nil
	}
	if step%smoothingInterval != 2 { // the first two steps move too far for a working set to last
		return nil
	}
	_, err := r.evaluate(sm.hardMultipliers(), effort{scope: pricing, margin: margin})
	return err
}

// dive drives the smoother's fractional solution towards whole links, and returns the seed of its rounding.
// Plain AM runs then too, unless the time is up.
func (r *dualRun) dive(sm smoother) (am.Solution, error) {
	for _, progress := range r.steps(1+r.iterations/4, new(r.until(divingShare))) {
		sm.dive(between(firstPull, lastPull*r.scale(), progress))
		if err := sm.step(r.ctx, diveTemperature, diveMomentum); err != nil {
			return am.Solution{}, err
		}
		r.report("rounding")
	}
	if r.closed() {
		return am.Solution{}, r.minimize(r.plainIterations())
	}
	return r.roundBesidePlainAM(sm.rounding())
}

// ascend takes subgradient steps from the best multipliers.
func (r *dualRun) ascend() error {
	end := r.until(r.plan.ascentShare)
	if r.closed() {
		return nil
	}
	if time.Until(end) < fewestAscentSteps*r.stepTime {
		r.hurried = true
		return nil
	}
	a := newSubgradientAscent(r.lagrangian, r.best.multipliers)
	for step, progress := range r.steps(r.iterations, &end) {
		if err := r.ascendOnce(a, step, r.plan.lengths.at(step, progress)); err != nil {
			return err
		}
		r.report("subgradient ascent")
	}
	_, err := r.evaluate(a.mean, effort{scope: allItems, exact: true})
	return err
}

func (r *dualRun) ascendOnce(a *subgradientAscent, step int, length float64) error {
	priceAll := effort{scope: pricing, margin: marginFactor * length, exact: true}
	if step%ascentInterval == 0 {
		if _, err := r.evaluate(a.mean, priceAll); err != nil {
			return err
		}
	}
	value, err := r.evaluate(a.current, effort{scope: workingOnly, exact: true})
	if err == nil && value >= r.result.Best.Energy-closedGap { // either the gap has closed, or the working set lacks items
		value, err = r.evaluate(a.current, priceAll)
	}
	if err != nil {
		return err
	}
	return a.step(r.ctx, length, r.result.Best.Energy-value)
}
