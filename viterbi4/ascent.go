package viterbi4

// maxMultiplier bounds the magnitude of a multiplier.
const maxMultiplier = 1e9

// An ascent is the memory of the search for good multipliers.
type ascent struct {
	trial, direction []float64
	scale            float64
}

// ascend raises L at the current node, and reports whether that closes it. It leaves the best multipliers in the node.
// Each round makes one complete evaluation, and then some subgradient steps on the pools.
func (s *Solver) ascend(depth int) (closed bool) {
	a := &s.ascent
	a.direction = resize(a.direction, s.m)
	s.average.reset(s.l, s.m, max(s.maxSize+1, len(s.fertilityCosts(0))))
	clear(a.direction)
	a.scale = tuning.scale
	rounds, steps := tuning.rootRounds, tuning.rootSteps
	if depth > 0 {
		rounds, steps = tuning.nodeRounds, tuning.nodeSteps
	}
	promising := true
	for round := 0; round < rounds || promising && round < tuning.maxRounds; round++ {
		bound := s.evaluate(s.multipliers, complete)
		stats.Full++
		if depth == 0 && bound > s.rootBound {
			s.rootBound = bound
			copy(s.rootMultipliers, s.multipliers)
		}
		if bound > -inf && bound < inf && s.conflicts() == 0 {
			s.offer(s.round())
		}
		if s.closes(bound) || s.stopped() {
			return s.closes(bound)
		}
		if depth == 0 && round > 0 || depth > 0 && round == 1 {
			s.polish(s.round())
			if s.closes(bound) {
				return true
			}
		}
		s.prunePools(tuning.margin)
		promising = s.closes(s.ascendPooled(steps))
	}
	return false
}

// ascendPooled takes deflected subgradient steps of Polyak's length, aimed at the incumbent's cost.
// It leaves the best multipliers in the node, and returns their estimate of L.
func (s *Solver) ascendPooled(steps int) float64 {
	a := &s.ascent
	a.trial = append(a.trial[:0], s.multipliers...)
	best, stalled := -inf, 0
	for range steps {
		estimate := s.evaluate(a.trial, pooled)
		stats.Pooled++
		if estimate == inf {
			return inf
		}
		if s.conflicts() == 0 {
			s.offer(s.round())
		}
		if estimate > best {
			best, stalled = estimate, 0
			copy(s.multipliers, a.trial)
		} else if stalled++; stalled == tuning.patience {
			a.scale, stalled = a.scale*tuning.shrink, 0
		}
		if s.closes(best) || s.stopped() {
			break
		}
		s.addToAverage()
		s.stepMultipliers(a.scale * (min(s.target()-estimate, tuning.maxGap) + tuning.overshoot))
	}
	return best
}

// conflicts counts the target words that the last evaluation linked not once.
func (s *Solver) conflicts() int {
	n := 0
	for _, uses := range s.relaxation.uses {
		if uses != 1 {
			n++
		}
	}
	return n
}

// stepMultipliers moves the multipliers so far that L would rise by gain if it were linear.
func (s *Solver) stepMultipliers(gain float64) {
	a, norm := &s.ascent, 0.0
	for j, uses := range s.relaxation.uses {
		d := float64(1-uses) + tuning.deflection*a.direction[j]
		a.direction[j] = d
		norm += d * d
	}
	length := gain / max(norm, 1)
	for j, d := range a.direction {
		a.trial[j] = min(max(a.trial[j]+length*d, -maxMultiplier), maxMultiplier)
	}
}
