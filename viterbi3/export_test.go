package viterbi3

import "context"

// CheapestBelow searches as if the start, which must be allowed, cost no more than limit.
// It returns the least cost that it finds, or else the limit.
func (s *Solver) CheapestBelow(ctx context.Context, p *Problem, start []int, limit float64) float64 {
	if err := s.load(ctx, p, start, Limits{}); err != nil {
		panic(err)
	}
	s.bestCost = min(s.bestCost, limit)
	s.searchRoot()
	return s.bestCost
}
