package relax

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/ilp"
)

// errInfeasible can only come from numerical trouble, since every alignment is a solution.
var errInfeasible = errors.New("HiGHS wrongly calls the programme infeasible")

// cutRounds runs the method Cuts in a share of the time that is left, and returns the programme with its cuts.
func (s *search) cutRounds(share float64) (*ilp.Corpus, error) {
	if err := s.prepareLagrangian(); err != nil {
		return nil, err
	}
	began, allowed := time.Now(), s.allot(share)
	s.report("building the programme")
	programme, err := ilp.NewCorpus(s.ctx, s.problem)
	if err != nil {
		return nil, err
	}
	solver, err := ilp.NewSolver(&programme.Model)
	if err != nil {
		return nil, err
	}
	defer solver.Close()
	rounds := cmp.Or(s.Rounds, DefaultRounds)
	for n := 1; n <= rounds; n++ {
		s.report(fmt.Sprintf("solving round %d", n))
		relaxed, err := solver.Solve(s.ctx, ilp.Options{Relax: true, TimeLimit: max(1, allowed-time.Since(began))})
		if err != nil || relaxed.Status != ilp.Optimal {
			return programme, s.unsolved(relaxed, err)
		}
		round, err := s.useRelaxation(programme, relaxed)
		if err != nil {
			return nil, err
		}
		if n < rounds && (!s.closed() || s.Method == MIP) {
			round.Cuts = programme.AddCuts(relaxed.Values)
		}
		s.result.Rounds = append(s.result.Rounds, round)
		if round.Cuts == 0 {
			break
		}
	}
	return programme, nil
}

// unsolved returns the error, if any, with which a solve that found no optimum ends the search.
func (s *search) unsolved(solution ilp.Solution, err error) error {
	if err == nil && solution.Status == ilp.Infeasible {
		return errInfeasible
	}
	s.hurried = true
	return cmp.Or(err, s.ctx.Err())
}

// useRelaxation takes a bound from the duals of a solved relaxation, and links from its solution.
func (s *search) useRelaxation(programme *ilp.Corpus, relaxed ilp.Solution) (Round, error) {
	if relaxed.Duals == nil {
		return Round{}, errors.New("HiGHS reports an optimum, but no duals")
	}
	var m multipliers
	m.tokens, m.links = programme.Prices(relaxed.Duals) //nolint:staticcheck // deprecated for all but this package
	bound, err := s.evaluate(m, effort{scope: allItems, exact: true})
	if err != nil {
		return Round{}, err
	}
	seed, err := s.problem.Minimize(s.ctx, am.Options{Threads: s.Threads, Fractional: programme.Fractional(relaxed.Values)})
	s.keep(seed)
	return Round{Elapsed: time.Since(s.start), Relaxation: relaxed.Objective, LowerBound: bound, Energy: seed.Energy}, err
}

// The shares of the time left that MIP gives to the dual, and then to rounds of cuts.
const (
	mipDualShare = 0.25
	mipCutsShare = 0.33
)

// mip runs the method MIP. The dual gives HiGHS a good start, and the certificate a good bound.
func (s *search) mip() error {
	if err := s.dual(mipDualShare); err != nil {
		return err
	}
	programme, err := s.cutRounds(mipCutsShare)
	if err != nil {
		return err
	}
	s.report("branch and bound")
	solution, err := programme.Solve(s.ctx, ilp.Options{Start: programme.Values(s.result.Best.Alignment)})
	if err != nil {
		return err
	}
	if solution.Values != nil {
		found, err := s.problem.Evaluate(programme.Alignment(solution.Values))
		if err != nil {
			return err
		}
		s.keep(found)
	}
	if energy := s.result.Best.Energy; solution.Bound <= energy+OptimalGap { // or else links in hand refute HiGHS
		s.result.LowerBound = min(solution.Bound, energy)
	}
	if solution.Status != ilp.Optimal {
		return s.unsolved(solution, nil)
	}
	return nil
}
