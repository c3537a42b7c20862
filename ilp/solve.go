package ilp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/exalign/exalign/internal/ground/highs"
)

// ErrNoSolver is wrapped by the errors that come from a missing HiGHS library. Their text says how to get it.
var ErrNoSolver = highs.ErrMissing

// Available returns nil if HiGHS can be loaded, and otherwise an error that wraps ErrNoSolver.
// The library is the file named by $EXALIGN_HIGHS, or else is looked for in the usual places.
func Available() error {
	_, err := highs.Load()
	return err
}

const (
	// mipGap is the absolute gap at which an integer solution counts as optimal. There is no relative gap.
	mipGap = 1e-6
	// grace is how long Solve waits for HiGHS after its time limit or the end of its context.
	// HiGHS does not look at either during some phases.
	grace = 1500 * time.Millisecond
)

// Options control one solve. The zero value solves the model to optimality.
type Options struct {
	// Relax solves the linear relaxation, in which integer variables may be fractional.
	Relax bool
	// TimeLimit applies if it is positive.
	TimeLimit time.Duration
	// Start, if not nil, is a feasible value for each variable, for an integer programme to improve on.
	Start []float64
}

// Status says why a solve stopped.
type Status int

const (
	// Stopped means that the time limit or the context ended the solve.
	Stopped Status = iota
	// Optimal means that Values is optimal within HiGHS's tolerances and an absolute gap of 1e-6.
	Optimal
	// Infeasible means that the model has no solution.
	Infeasible
)

// String returns "stopped", "optimal" or "infeasible".
func (s Status) String() string {
	switch s {
	case Optimal:
		return "optimal"
	case Infeasible:
		return "infeasible"
	default:
		return "stopped"
	}
}

// A Solution is the outcome of a solve. All of it rests on HiGHS's word.
type Solution struct {
	Status Status
	// Values holds each variable's value, or is nil if no feasible point was found.
	Values []float64
	// Objective is that of Values, or +Inf without them.
	Objective float64
	// Bound is a lower bound on the optimum, or −Inf if none is known.
	Bound float64
	// Duals holds each row's dual value y, such that the reduced costs are cost − Aᵀy.
	// It is nil for an integer programme, and when no feasible duals were found.
	Duals []float64
}

// A Solver keeps one Model loaded in HiGHS, on a thread of its own. Variables and rows that are added
// to the model between solves are passed on, and the simplex method goes on from where it was.
// A Solver serves one goroutine at a time. Several can work at once.
type Solver struct {
	model      *Model
	vars, rows int // how much of the model HiGHS has
	instance   *highs.Instance
	calls      chan func()
	abandoned  bool // HiGHS overran its limit and may still be running
}

// NewSolver returns a solver for the model. The caller must close it.
func NewSolver(m *Model) (*Solver, error) {
	s := &Solver{model: m, calls: make(chan func())}
	started := make(chan error)
	go s.serve(started)
	if err := <-started; err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Solver) serve(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	instance, err := highs.New()
	s.instance = instance
	started <- err
	if err != nil {
		return
	}
	defer instance.Close()
	for call := range s.calls {
		call()
	}
}

// Close frees the solver, which must not be used afterwards.
func (s *Solver) Close() { close(s.calls) }

// Solve solves the model once, with a Solver of its own.
func (m *Model) Solve(ctx context.Context, options Options) (Solution, error) {
	s, err := NewSolver(m)
	if err != nil {
		return Solution{}, err
	}
	defer s.Close()
	return s.Solve(ctx, options)
}

// Solve solves the model as it now stands. The end of ctx is no error: like the time limit, it gives the
// status Stopped with whatever HiGHS has found. If HiGHS does not stop within 1.5 seconds, it is left
// to finish in the background, and this and all later solves are Stopped with nothing.
func (s *Solver) Solve(ctx context.Context, options Options) (Solution, error) {
	m := s.model
	if err := m.check(); err != nil {
		return Solution{}, err
	}
	if options.Start != nil && len(options.Start) != len(m.cost) {
		return Solution{}, fmt.Errorf("ilp: a start of %d values for %d variables", len(options.Start), len(m.cost))
	}
	nothing := Solution{Status: Stopped, Objective: math.Inf(1), Bound: math.Inf(-1)}
	if s.abandoned || ctx.Err() != nil {
		return nothing, nil
	}
	if len(m.cost) == 0 {
		return m.solveEmpty(), nil
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	integer := !options.Relax && slices.Contains(m.integer, 1)
	var result highs.Result
	var err error
	s.instance.Interrupt(false)
	<-s.call(func() { s.pass(ctx, options, integer) })
	if !s.wait(ctx, s.call(func() { result, err = s.instance.Run() })) {
		s.abandoned = true
		return nothing, nil
	}
	if err != nil {
		return Solution{}, err
	}
	return solution(result, integer)
}

// call starts f on the solver's thread, and returns a channel that closes when it is done.
func (s *Solver) call(f func()) <-chan struct{} {
	done := make(chan struct{})
	s.calls <- func() {
		defer close(done)
		f()
	}
	return done
}

// wait waits for a run, interrupts it when ctx ends, and reports whether it finished.
func (s *Solver) wait(ctx context.Context, done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	case <-ctx.Done():
	}
	s.instance.Interrupt(true)
	select {
	case <-done:
		return true
	case <-time.After(grace):
		return false
	}
}

// pass gives HiGHS the new part of the model, and the options.
func (s *Solver) pass(ctx context.Context, options Options, integer bool) {
	m, h := s.model, s.instance
	h.AddColumns(m.cost[s.vars:], m.lower[s.vars:], m.upper[s.vars:], m.integer[s.vars:])
	first := m.rowStart(s.rows)
	starts := make([]int32, len(m.rowEnd)-s.rows)
	for n := range starts {
		starts[n] = m.rowStart(s.rows+n) - first
	}
	h.AddRows(m.rowLower[s.rows:], m.rowUpper[s.rows:], starts, m.index[first:], m.value[first:])
	h.SetOffset(m.Offset)
	s.vars, s.rows = len(m.cost), len(m.rowEnd)

	h.SetFloat("mip_rel_gap", 0)
	h.SetFloat("mip_abs_gap", mipGap)
	h.SetBool("solve_relaxation", options.Relax)
	if integer {
		h.SetString("solver", "choose") // older releases drop integrality for any other value
	} else {
		h.SetString("solver", "simplex") // which alone restarts from the last solution after rows are added
	}
	seconds := math.Inf(1)
	if deadline, ok := ctx.Deadline(); ok {
		seconds = max(time.Until(deadline).Seconds(), 0)
	}
	h.SetFloat("time_limit", seconds)
	if integer && options.Start != nil {
		h.SetStart(options.Start)
	}
}

func solution(r highs.Result, integer bool) (Solution, error) {
	s := Solution{Values: r.Values, Objective: r.Objective, Bound: math.Inf(-1), Duals: r.Duals}
	if r.Values == nil {
		s.Objective = math.Inf(1)
	}
	if integer {
		s.Bound, s.Duals = r.MIPBound, nil
	}
	switch r.Status {
	case highs.Optimal:
		if r.Values == nil {
			return Solution{}, errors.New("ilp: HiGHS reports an optimum, but no feasible solution")
		}
		s.Status = Optimal
		if !integer {
			s.Bound = s.Objective
		}
	case highs.Infeasible:
		return Solution{Status: Infeasible, Objective: math.Inf(1), Bound: math.Inf(1)}, nil
	case highs.TimeLimit, highs.Interrupted:
		s.Status = Stopped
	case highs.Unbounded, highs.UnboundedOrInfeasible:
		return Solution{}, errors.New("ilp: the model is unbounded, or perhaps infeasible")
	default:
		return Solution{}, fmt.Errorf("ilp: HiGHS ended with the model status %d", r.Status)
	}
	return s, nil
}

// solveEmpty solves a model without variables, on which HiGHS gives no verdict.
func (m *Model) solveEmpty() Solution {
	for r, lower := range m.rowLower {
		if lower > 0 || m.rowUpper[r] < 0 {
			return Solution{Status: Infeasible, Objective: math.Inf(1), Bound: math.Inf(1)}
		}
	}
	return Solution{Status: Optimal, Values: []float64{}, Objective: m.Offset, Bound: m.Offset, Duals: make([]float64, len(m.rowEnd))}
}
