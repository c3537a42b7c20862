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

var (
	temperatures = decay{first: 0.4, last: 0.002, patience: 12}
	// The lengths of the subgradient steps. IBM-2 has a multiplier for each link, whose zigzag costs far more.
	ibm1Lengths = decay{first: 0.12, last: 0.0005, patience: 60}
	ibm2Lengths = decay{first: 0.025, last: 0.0005, patience: 60}
)

// The most time that each stage may take, as a share of what is left. Under IBM-2 annealing gains more, and the subgradients less.
const (
	smoothingShare                   = 0.42
	divingShare                      = 0.3
	ibm1AscentShare, ibm2AscentShare = 0.7, 0.4
	annealingShare                   = 0.9
)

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
	iterations int
	end        time.Time
	evaluation time.Duration // what the last evaluation of the smoother's bound took
}

// dual runs the stages of the method Dual, in a share of the time that is left. The bound comes
// first, so that there is one even if there is no time for anything else.
func (s *search) dual(share float64) error {
	r := dualRun{search: s, iterations: cmp.Or(s.Iterations, DefaultIterations), end: s.endOf(share)}
	seed, err := r.smoothAndRound()
	if err != nil {
		return err
	}
	if err := r.ascend(); err != nil {
		return err
	}
	return s.anneal(seed, r.iterations/2, r.until(annealingShare))
}

// until returns the end of a stage that may take a share of the time that is left.
func (r *dualRun) until(share float64) time.Time {
	left := min(time.Until(r.end), time.Until(r.deadline))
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

// smooth ascends the smoothed Lagrangian as it cools.
func (r *dualRun) smooth(sm smoother) error {
	cooling := temperatures
	cooling.first *= r.scale()
	for step, progress := range r.steps(1+r.iterations/4, r.until(smoothingShare)) {
		began, n := time.Now(), float64(step)
		temperature := cooling.at(step, progress)
		if err := sm.step(r.ctx, temperature, min(maxMomentum, n/(n+momentumDelay))); err != nil {
			return err
		}
		if step == 0 {
			r.reserve(time.Since(began))
		}
		if err := r.boundAfter(step, sm, marginFactor*temperature); err != nil {
			return err
		}
		r.report("smoothed ascent")
	}
	if !r.hurried { // the dive's rounding is mostly better, but this one is early, and best in other places
		if err := r.keepRounding(r.round(sm.rounding())); err != nil {
			return err
		}
	}
	how := effort{scope: pricing, margin: marginFactor * diveTemperature, exact: true}
	if r.lagrangian.ibm2() {
		how.scope = allItems
	}
	began := time.Now()
	_, err := r.evaluate(sm.hardMultipliers(), how)
	r.evaluation = time.Since(began)
	return err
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
	for _, progress := range r.steps(1+r.iterations/4, r.until(divingShare)) {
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
	lengths, end := ibm1Lengths, r.until(ibm1AscentShare)
	if r.lagrangian.ibm2() {
		lengths, end = ibm2Lengths, r.until(ibm2AscentShare)
	}
	if r.closed() {
		return nil
	}
	if time.Until(end) < fewestAscentSteps*r.evaluation/2 { // a step on the working set takes about half as long
		r.hurried = true
		return nil
	}
	a := newSubgradientAscent(r.lagrangian, r.best.multipliers)
	for step, progress := range r.steps(r.iterations, end) {
		if err := r.ascendOnce(a, step, lengths.at(step, progress)); err != nil {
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
