package relax

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/exalign/exalign/am"
)

// A search holds the best links and the best bound so far, and the clock.
type search struct {
	Options
	problem *am.Problem
	// ctx ends with the caller's context, or at the time limit less what finishing will take.
	ctx      context.Context
	cancel   context.CancelFunc
	start    time.Time
	deadline time.Time
	hurried  bool // the time limit has shaped the work

	result     Result
	lagrangian *lagrangian // nil until a method needs it
	bound      float64     // the Lagrangian at best
	best       dualPoint
	tree       *part // if not nil, it proves the bound in place of best
}

// forever stands for no time limit.
const forever = 50 * 365 * 24 * time.Hour

func newSearch(ctx context.Context, p *am.Problem, o Options) *search {
	s := &search{Options: o, problem: p, start: time.Now(), bound: math.Inf(-1)}
	s.result.Best.Energy, s.result.LowerBound = math.Inf(1), math.Inf(-1)
	if o.TimeLimit <= 0 || o.TimeLimit > forever {
		o.TimeLimit = forever
	}
	s.deadline = s.start.Add(o.TimeLimit)
	s.ctx, s.cancel = context.WithDeadline(ctx, s.deadline)
	return s
}

// reserve ends the search earlier by d, which is left for finishing.
func (s *search) reserve(d time.Duration) {
	s.deadline = s.deadline.Add(-d)
	ctx, cancel := context.WithDeadline(s.ctx, s.deadline)
	context.AfterFunc(s.ctx, cancel)
	s.ctx = ctx
}

// allot returns a share of the time that is left.
func (s *search) allot(share float64) time.Duration {
	return max(1, time.Duration(share*float64(time.Until(s.deadline))))
}

// endOf returns the end of such a share.
func (s *search) endOf(share float64) time.Time { return time.Now().Add(s.allot(share)) }

// headStart is the part of a stage's time in which the clock is ignored, so that a slow first step
// does not change the result of a stage that has time to spare.
const headStart = 0.05

// steps yields a stage's progress, from 0 towards 1, in n even steps. It takes fewer and larger ones
// if the stage would go on past its end, which may change meanwhile, and ends once the gap has closed.
func (s *search) steps(n int, end *time.Time) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		start := time.Now()
		for step := 0; step < n && !s.closed(); step++ {
			progress, allowed := float64(step)/float64(n), max(1, end.Sub(start))
			late := (time.Since(start).Seconds()/allowed.Seconds() - headStart) / (1 - headStart)
			if late > progress && step > 0 {
				progress = late
				s.hurried = true
			}
			if progress >= 1 || !yield(step, progress) {
				return
			}
		}
	}
}

// closedGap leaves half of OptimalGap for the checker's allowance.
const closedGap = OptimalGap / 2

func (s *search) closed() bool { return s.result.Best.Energy-s.bound <= closedGap }

func (s *search) report(stage string) {
	if s.Progress != nil {
		s.Progress(Progress{stage, time.Since(s.start), s.result.Best.Energy, s.result.Best.Entries, s.bound})
	}
}

// keep makes a solution the best one if it is better.
func (s *search) keep(solution am.Solution) {
	if solution.Alignment != nil && solution.Energy < s.result.Best.Energy {
		s.result.Best = solution
	}
}

// minimize runs plain alternating minimisation. A shorter run than the method calls for stands in for that one until it is made.
func (s *search) minimize(iterations int) error {
	o := am.Options{Threads: s.Threads, Iterations: iterations}
	if s.Progress != nil {
		o.Progress = func(p am.Progress) {
			best := s.result.Best
			if p.Objective == s.problem.Objective() && p.Energy < best.Energy {
				best.Energy, best.Entries = p.Energy, p.Entries
			}
			stage := fmt.Sprintf("plain AM on %s, iteration %d", p.Objective, p.Iteration)
			s.Progress(Progress{stage, time.Since(s.start), best.Energy, best.Entries, s.bound})
		}
	}
	plain, err := s.problem.Minimize(s.ctx, o)
	s.keep(plain)
	if err == nil || s.result.Plain.Alignment == nil || plain.Energy < s.result.Plain.Energy {
		s.result.Plain = plain
	}
	s.result.PlainCutShort = err != nil || iterations < s.plainIterations()
	return err
}

// plainIterations returns the most iterations of Result.Plain for each model.
func (s *search) plainIterations() int {
	if s.Method == AM && s.Iterations > 0 {
		return s.Iterations
	}
	return am.DefaultIterations
}

func (s *search) prepareLagrangian() error {
	if s.lagrangian != nil {
		return nil
	}
	l, err := newLayout(s.ctx, s.problem, s.Threads)
	if err != nil {
		return err
	}
	s.lagrangian = newLagrangian(l)
	return nil
}

// evaluate returns the Lagrangian at m, and keeps m if that is the best bound so far.
func (s *search) evaluate(m multipliers, how effort) (float64, error) {
	value, err := s.lagrangian.evaluate(s.ctx, m, how)
	if err == nil && how.scope != workingOnly {
		s.keepBound(value, s.lagrangian.dualPoint)
	}
	return value, err
}

// keepBound makes a copy of a point the best one if its bound is higher.
func (s *search) keepBound(value float64, at dualPoint) {
	if value > s.bound {
		s.bound = value
		s.best.copyFrom(at)
	}
}

// finish has the bound checked, and completes the result. The error is the one that ended the search.
func (s *search) finish(caller context.Context, err error) (*Result, error) {
	r := &s.result
	switch {
	case err != nil && !errors.Is(err, s.ctx.Err()):
		return nil, err
	case err != nil && caller.Err() != nil:
		r.Stop = Interrupted
	case err != nil || s.hurried:
		r.Stop = OutOfTime
	default:
		r.Stop = Finished
	}
	if s.Method != AM {
		s.report("checking the bound")
		if err := s.uncross(); err != nil {
			return nil, err
		}
		if err := s.certify(context.WithoutCancel(caller)); err != nil {
			return nil, err
		}
	}
	result := *r // a copy, which lets the rest of the search be freed
	return &result, nil
}

// certify gives the result its certificate, with the bound that the checker finds.
func (s *search) certify(ctx context.Context) error {
	r := &s.result
	c := newCertificate(s.problem, r.Best)
	if s.tree != nil {
		s.tree.appendTo(c, s.lagrangian.layout)
	} else if s.best.tokens != nil {
		c.multipliers = s.lagrangian.forChecker(s.best)
	}
	s.lagrangian = nil
	sum, err := c.settings().On(s.problem.Corpus()).TreeBound(ctx, c.branches, c.multipliers, s.Threads)
	if err != nil {
		return fmt.Errorf("internal error: the checker refuses the multipliers: %w", err)
	}
	c.LowerBound = sum.Stated()
	if c.LowerBound > c.Energy {
		return fmt.Errorf("internal error: the bound %v exceeds the energy %v", c.LowerBound, c.Energy)
	}
	r.Certificate, r.LowerBound = c, max(r.LowerBound, c.LowerBound)
	r.Optimal = r.Best.Energy-r.LowerBound <= OptimalGap
	return nil
}
