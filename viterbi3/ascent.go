package viterbi3

import "github.com/exalign/exalign/internal/ground/reuse"

// A schedule says how hard one ascent tries.
type schedule struct {
	steps    int
	patience int // steps without a better bound after which the step length halves
	rounding int // steps between two attempts at a better alignment
	// deflection is the share of the last direction that stays in the next.
	deflection float64
}

// The schedules of the first attempt on a pair, of further ones at the root, of the other nodes,
// and of the first attempt to prove an optimum again.
var (
	firstAscent = schedule{steps: 100, patience: 8, rounding: 24, deflection: 0.2}
	rootAscent  = schedule{steps: 150, patience: 15, rounding: 20, deflection: 0.5}
	nodeAscent  = schedule{steps: 15, patience: 4, rounding: 15, deflection: 0.5}
	proofAscent = schedule{steps: 25, patience: 6, deflection: 0.2}
)

const (
	// firstScale is the length of the first steps, as a multiple of Polyak's.
	firstScale = 1.5
	// reduceRatio is the share to which the gap must shrink before the node is reduced again.
	reduceRatio = 0.8
)

// An ascent is the memory of the search for good multipliers.
type ascent struct {
	multipliers []float64
	direction   []float64
}

// ascend raises L by deflected subgradient steps of Polyak's length, aimed at the incumbent's cost.
// It leaves the best multipliers in the node, and returns their bound.
func (s *Solver) ascend(plan schedule) float64 {
	a := &s.ascent
	a.multipliers, a.direction = append(a.multipliers[:0], s.multipliers...), reuse.Resize(a.direction, s.p.m)
	clear(a.direction)
	best, reducedAt, scale, stalled := -inf, inf, firstScale, 0
	for step := range plan.steps {
		bound := s.evaluate(a.multipliers)
		if s.closes(bound) {
			copy(s.multipliers, a.multipliers)
			return bound
		}
		solved := s.conflicts() == 0
		switch {
		case s.proving: // the incumbent is final
		case solved:
			s.consider(s.roundRelaxation())
		case s.relaxation.balanced && (step%plan.rounding == plan.rounding-1 || s.bestCost == inf):
			s.tryFertilities()
		case step%plan.rounding == plan.rounding-1:
			s.climbFrom(s.roundRelaxation())
		}
		if bound > best {
			best, stalled = bound, 0
			copy(s.multipliers, a.multipliers)
		} else {
			stalled++
		}
		if stalled == plan.patience {
			scale, stalled = scale/2, 0
		}
		if solved || s.closes(best) || s.bestCost == inf || s.budget.Spent() {
			break
		}
		if gap := s.bestCost - bound; gap < reduceRatio*reducedAt && !s.proving {
			reducedAt = gap
			if !s.reduce(a.multipliers, bound) {
				return inf
			}
		}
		s.stepMultipliers(scale*(s.bestCost-bound), plan.deflection)
	}
	return best
}

// conflicts counts the target words that the last evaluation gave to no row or to several.
func (s *Solver) conflicts() int {
	n := 0
	for _, j := range s.free {
		if s.relaxation.uses[j] != 1 {
			n++
		}
	}
	return n
}

// stepMultipliers moves the multipliers so far that L would rise by gain if it were linear.
func (s *Solver) stepMultipliers(gain, deflection float64) {
	a, norm := &s.ascent, 0.0
	for _, j := range s.free {
		d := float64(1-s.relaxation.uses[j]) + deflection*a.direction[j]
		a.direction[j] = d
		norm += d * d
	}
	length := gain / max(norm, 1)
	for _, j := range s.free {
		a.multipliers[j] += length * a.direction[j]
	}
}
