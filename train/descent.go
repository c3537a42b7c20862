package train

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// The settings of Vaswani et al., section 2.3.
const (
	descentSteps = 50  // K
	stepSize     = 0.5 // s
	shrink       = 0.5 // γ
	armijoShare  = 0.5 // σ
	searchSteps  = 20
)

const (
	// leastDescent is the fall of the objective, in nats, below which a step counts as no change.
	leastDescent = 1e-4
	// reweightings is the most rounds that are spent on the starting point.
	reweightings = 10
	// sumTolerance is how far from 1 a reweighted row may sum before it is normalised.
	sumTolerance = 1e-4
)

// A descent minimises F(θ) = −Σ counts·ln θ − α·Σ exp(−θ/β) over the probability simplex.
type descent struct {
	prior         L0
	counts, theta []float64 // all positive

	gradient, target, trial, sorted []float64
}

func (d *descent) objective(theta []float64) float64 {
	sum := 0.0
	for f, t := range theta {
		sum -= d.counts[f]*math.Log(t) + d.prior.Alpha*math.Exp(-t/d.prior.Beta)
	}
	return sum
}

// slope returns the derivative of the prior's term.
func (d *descent) slope(t float64) float64 {
	return d.prior.Alpha / d.prior.Beta * math.Exp(-t/d.prior.Beta)
}

// differentiate sets the gradient at theta (equation 12).
func (d *descent) differentiate() {
	d.gradient = reuse.Resize(d.gradient, len(d.theta))
	for f, t := range d.theta {
		d.gradient[f] = d.slope(t) - d.counts[f]/t
	}
}

// minimise improves theta and returns it. Each step projects a gradient step onto the simplex
// (equation 11), and searches the line towards that point.
func (d *descent) minimise() []float64 {
	n := len(d.theta)
	if n == 0 {
		return nil
	}
	d.target, d.trial = reuse.Resize(d.target, n), reuse.Resize(d.trial, n)
	floats.Scale(1/floats.Sum(d.theta), d.theta)
	for range reweightings {
		if d.reweight() < sumTolerance {
			break
		}
	}
	value := d.objective(d.theta)
	for range descentSteps {
		d.differentiate()
		floats.AddScaledTo(d.target, d.theta, -stepSize, d.gradient)
		d.sorted = project(d.target, d.sorted)
		before := value
		value = d.searchLine(value)
		if before-value < leastDescent {
			break
		}
	}
	return d.theta
}

// reweight moves theta to the minimum of F with the concave prior replaced by its tangent, which
// cannot raise F: θ = counts/(μ + slope), with μ such that θ sums to 1. It returns the largest change.
// Gradient steps alone crawl, because the curvature counts/θ² spans many orders of magnitude.
func (d *descent) reweight() float64 {
	slopes, mu := d.target, math.Inf(-1)
	for f, t := range d.theta {
		slopes[f] = d.slope(t)
		mu = max(mu, d.counts[f]-slopes[f])
	}
	// Newton's method on 1/Σθ, which is concave and rising in μ, approaches the root from below.
	sum := math.Inf(1)
	for step := 0; step < descentSteps && sum > 1+sumTolerance; step++ {
		derivative := 0.0
		sum = 0
		for f, count := range d.counts {
			inverse := 1 / max(mu+slopes[f], count)
			d.trial[f] = count * inverse
			sum, derivative = sum+d.trial[f], derivative+d.trial[f]*inverse
		}
		mu += sum * (sum - 1) / derivative
	}
	floats.Scale(1/sum, d.trial)
	change := floats.Distance(d.theta, d.trial, math.Inf(1))
	copy(d.theta, d.trial)
	return change
}

// searchLine moves theta towards target by the paper's Pseudocode 2, and returns the new value of F.
func (d *descent) searchLine(value float64) float64 {
	direction := d.target
	floats.Sub(direction, d.theta)
	slope := floats.Dot(d.gradient, direction)
	best, bestStep, step := value, 0.0, 1.0
	for range searchSteps {
		step *= shrink
		trial := d.objective(floats.AddScaledTo(d.trial, d.theta, step, direction))
		if trial < best {
			best, bestStep = trial, step
		}
		if trial <= value+armijoShare*step*slope {
			break
		}
	}
	floats.AddScaled(d.theta, bestStep, direction)
	return best
}

// project replaces u by the nearest point of the probability simplex (Duchi et al. 2008), and returns its scratch memory.
func project(u, scratch []float64) []float64 {
	// An entry that is 1 or more below the largest ends at zero, so it need not be sorted.
	top, sorted := floats.Max(u), scratch[:0]
	for _, v := range u {
		if v-top > -1 {
			sorted = append(sorted, v-top)
		}
	}
	slices.Sort(sorted)
	slices.Reverse(sorted)
	sum, eta := 0.0, 0.0
	for k, v := range sorted {
		sum += v
		if v > (sum-1)/float64(k+1) {
			eta = (sum - 1) / float64(k+1)
		}
	}
	for f, v := range u {
		u[f] = max(v-top-eta, 0)
	}
	return sorted
}
