package viterbi3

const (
	rootSteps = 150 // subgradient steps at the root
	nodeSteps = 30  // and at any other node
	// patience is the number of steps without a better bound after which the step length halves.
	patience = 8
	// deflection is the share of the last direction that stays in the next.
	deflection = 0.5
)

// An ascent is the memory of the search for good prices.
type ascent struct {
	prices    []float64
	direction []float64
	marginals marginals
}

// ascend raises L by deflected subgradient steps of Polyak's length, aimed at the incumbent's cost.
// It leaves the best prices in the node, and returns their bound.
func (s *Solver) ascend(steps int) float64 {
	a := &s.ascent
	a.prices = append(a.prices[:0], s.prices...)
	a.direction = resize(a.direction, s.p.m)
	clear(a.direction)
	best, scale, stalled := -inf, 1.5, 0
	for step := range steps {
		bound := s.evaluate(a.prices)
		if s.closes(bound) {
			return bound
		}
		solved := s.conflicts() == 0
		if solved || step%16 == 15 {
			s.roundChoices(!solved)
		}
		if bound > best {
			best, stalled = bound, 0
			copy(s.prices, a.prices)
			if !s.closes(best) && !s.reduce(a.prices, bound) {
				return inf
			}
		} else if stalled++; stalled == patience {
			scale, stalled = scale/2, 0
		}
		if solved || s.closes(best) || s.bestCost == inf || s.budget.spent() {
			break
		}
		s.stepPrices(scale * (s.bestCost - bound))
	}
	return best
}

// conflicts counts the target words that the last evaluation sold to no row or to several.
func (s *Solver) conflicts() int {
	n := 0
	for _, j := range s.free {
		if s.relaxation.buyers[j] != 1 {
			n++
		}
	}
	return n
}

// stepPrices moves the prices so far that L would rise by gain if it were linear.
func (s *Solver) stepPrices(gain float64) {
	a, norm := &s.ascent, 0.0
	for _, j := range s.free {
		d := float64(1-s.relaxation.buyers[j]) + deflection*a.direction[j]
		a.direction[j] = d
		norm += d * d
	}
	length := gain / max(norm, 1)
	for _, j := range s.free {
		a.prices[j] += length * a.direction[j]
	}
}

// roundChoices makes an alignment from the last evaluation, climbs from it if asked, and offers it.
func (s *Solver) roundChoices(climb bool) {
	a := s.candidate
	for j, i := range s.owner {
		if a[j] = i; i == undecided {
			a[j] = 0
			if s.bestCost < inf {
				a[j] = s.best[j]
			}
		}
	}
	for i := range s.rows {
		c := &s.relaxation.choices[i]
		for _, o := range c.offers[:c.bought] {
			if s.relaxation.buyers[o.j] == 1 {
				a[o.j] = i
			}
		}
	}
	if climb {
		s.climber.Climb(s.p, a, ClimbOptions{MaxSteps: 10})
		s.budget.add(10 * len(s.p.links))
	}
	s.offer(a)
}
