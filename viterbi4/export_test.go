package viterbi4

// Relax loads a problem, and returns its L.
func (s *Solver) Relax(p *Problem) func(u []float64) float64 {
	s.load(p)
	return func(u []float64) float64 {
		copy(s.multipliers, u)
		return s.evaluate(s.multipliers, complete)
	}
}
