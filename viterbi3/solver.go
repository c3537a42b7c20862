package viterbi3

import (
	"context"
	"time"

	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/proof"
)

// Tolerance is the slack of a proof, in nats: no alignment is cheaper than a proven one by more.
// It lets the search close on ties. Rounding stays far below it, and is taken off each bound.
const Tolerance = 1e-6

// Status says why a search stopped.
type Status int

const (
	// Stopped means that a limit ended the search. The alignment may not be the best.
	Stopped Status = iota
	// Proven means that the search closed: the alignment is the best, within [Tolerance].
	Proven
	// Infeasible means that the search closed and every alignment is forbidden.
	Infeasible
)

// String returns "stopped", "proven" or "infeasible".
func (s Status) String() string {
	switch s {
	case Proven:
		return "proven"
	case Infeasible:
		return "infeasible"
	default:
		return "stopped"
	}
}

// Limits end a search early. A limit that is not positive does not apply.
type Limits struct {
	// Time limits the time on the clock.
	Time time.Duration
	// Work limits the number of link costs looked at, of which a core does a few hundred million
	// a second. Unlike Time, it stops at the same point in every run.
	Work int64
}

// A Result is the outcome of an exact search.
type Result struct {
	Status Status
	// Alignment is the best one found, or nil if none was. It is the start unless another is cheaper.
	// It belongs to the Solver, whose next search overwrites it.
	Alignment []int
	// Cost is the cost of Alignment, or +Inf without one.
	Cost float64
	// Bound is a cost that no alignment beats by more than Tolerance. It is Cost unless the search was Stopped.
	Bound float64
	// Nodes counts the nodes of the search tree, the root included.
	Nodes int
}

// A Solver finds optimal alignments by branch and bound. The problem is NP-hard
// (Udupa and Maji 2006), but nearly all pairs under real tables close at the root.
//
// The bound relaxes the rule that each target word has one link (bound.go), and on hard pairs keeps the
// rule that the fertilities sum to m (balance.go). It also removes links and fertilities that cannot
// beat the best alignment known (reduce.go). The search branches on fertilities (search.go),
// because with those settled the rest is a transportation problem (flow.go).
//
// The zero value is ready for use. A Solver reuses its memory, so that it soon allocates nothing, and serves one goroutine at a time.
type Solver struct {
	p *Problem
	node
	saved []node // the open ancestors of node, by depth
	links []link // the storage behind node.rows

	best     []int   // the incumbent
	bestCost float64 // +Inf while there is none
	open     float64 // the least bound of the nodes that were left unsolved
	nodes    int
	budget   search.Budget

	proving bool       // this is the second search of Prove
	tree    proof.Tree // its nodes so far

	relaxation relaxation
	ascent     ascent
	reduction  reduction
	flow       flow
	trial      node // a copy of node with its fertilities settled
	climber    Climber
	candidate  []int
}

// Solve searches for the cheapest alignment. The start, which may be nil, only speeds it up.
// The error is that of ctx, or reports a malformed start or a cost that is NaN, −Inf or beyond ±1e6.
func (s *Solver) Solve(ctx context.Context, p *Problem, start []int, limits Limits) (Result, error) {
	if err := s.load(ctx, p, start, limits); err != nil {
		return Result{}, err
	}
	s.searchRoot()
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return s.result(), nil
}

// load prepares a search, with the start as its incumbent.
func (s *Solver) load(ctx context.Context, p *Problem, start []int, limits Limits) error {
	s.p, s.bestCost, s.open, s.nodes, s.proving = p, inf, inf, 1, false
	s.best, s.candidate = reuse.Resize(s.best, p.m), reuse.Resize(s.candidate, p.m)
	clear(s.best)
	s.budget = search.NewBudget(ctx, limits.Time, limits.Work)
	if err := s.loadRoot(); err != nil || start == nil {
		return err
	}
	if err := p.checkAlignment(start); err != nil {
		return err
	}
	s.consider(start)
	return nil
}

func (s *Solver) result() Result {
	r := Result{Status: Proven, Alignment: s.best, Cost: s.bestCost, Bound: s.bestCost, Nodes: s.nodes}
	if s.bestCost == inf {
		r.Status, r.Alignment = Infeasible, nil
	}
	if !s.closes(s.open) {
		r.Status, r.Bound = Stopped, s.open
	}
	return r
}

// closes reports whether a bound rules out any real gain over the incumbent.
func (s *Solver) closes(bound float64) bool { return bound >= s.bestCost-Tolerance }

// consider makes a the incumbent if it is cheaper by more than rounding could explain.
func (s *Solver) consider(a []int) {
	if cost := s.p.Cost(a); cost < s.bestCost-Tolerance/100 && !s.proving {
		s.bestCost = cost
		copy(s.best, a)
	}
}
