package viterbi4

import (
	"context"

	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/proof"
	"github.com/exalign/exalign/viterbi3"
)

// A Solver finds optimal alignments by branch and bound. The problem is NP-hard (Udupa and Maji 2006),
// but most pairs under real tables close at the root.
//
// The bound relaxes the rule that each target word has one link, which leaves a shortest path through the
// source words (bound.go). A bundle method raises it (ascent.go, bundle.go). Its steps look only at a pool of good
// cepts (pool.go), which column generation fills (pricing.go), and in which a beam search finds good alignments
// (beam.go). The search branches on links and fertilities (search.go, branch.go).
//
// The zero value is ready for use. A Solver reuses its memory, so that it soon allocates nothing, and serves one goroutine at a time.
type Solver struct {
	p     *Problem
	l, m  int
	jumps jumpTable
	// ceiling is more than any allowed alignment costs, and negativeCosts bounds the magnitude of its negative terms.
	ceiling, negativeCosts float64

	node
	saved []*snapshot // of the open ancestors of node, by depth

	best          []int   // the incumbent
	bestCost      float64 // +Inf while there is none
	nodes, splits int
	budget        search.Budget
	exhausted     bool // the memory for cepts ran out

	// rootBound is the best bound on the whole problem, and at most L at rootMultipliers.
	rootBound       float64
	rootMultipliers []float64
	proving         bool
	tree            proof.Tree

	relaxation relaxation
	pricing    pricing
	ascent     ascent
	bundle     bundle
	branching  branching
	beam       beam
	climber    Climber
	guess      []int
}

// Solve searches for the cheapest alignment, within [viterbi3.Tolerance]. The start, which may be nil, only speeds it up.
// The error is that of ctx or of [Problem.Check], or reports a malformed start.
func (s *Solver) Solve(ctx context.Context, p *Problem, start []int, limits viterbi3.Limits) (viterbi3.Result, error) {
	s.proving = false
	return s.solve(ctx, p, start, limits)
}

// Prove is Solve, and also returns the proof of the result's bound, which belongs to the caller.
// It makes the same search. If that was stopped, the proof is a single leaf.
func (s *Solver) Prove(ctx context.Context, p *Problem, start []int, limits viterbi3.Limits) (viterbi3.Result, proof.Tree, error) {
	s.proving = true
	r, err := s.solve(ctx, p, start, limits)
	tree := s.tree
	s.tree = nil
	if err != nil {
		return r, nil, err
	}
	return r, tree, nil
}

func (s *Solver) solve(ctx context.Context, p *Problem, start []int, limits viterbi3.Limits) (viterbi3.Result, error) {
	if err := p.Check(); err != nil {
		return viterbi3.Result{}, err
	}
	if start != nil {
		if err := p.checkAlignment(start); err != nil {
			return viterbi3.Result{}, err
		}
	}
	s.budget = search.NewBudget(ctx, limits.Time, limits.Work)
	s.load(p)
	closed := s.searchRoot(start)
	if err := ctx.Err(); err != nil {
		return viterbi3.Result{}, err
	}
	r := viterbi3.Result{Status: viterbi3.Proven, Alignment: s.best, Cost: s.bestCost, Bound: s.bestCost, Nodes: s.nodes}
	if s.bestCost == inf {
		r.Status, r.Alignment = viterbi3.Infeasible, nil
	}
	if !closed {
		r.Status, r.Bound = viterbi3.Stopped, min(s.rootBound, s.bestCost)
	}
	return r, nil
}

func (s *Solver) load(p *Problem) {
	s.p, s.bestCost, s.nodes, s.splits, s.exhausted = p, inf, 1, 0, false
	s.l, s.m = p.Size()
	s.best, s.guess = reuse.Resize(s.best, s.m+1)[:s.m], reuse.Resize(s.guess, s.m) // best is not nil even if m is 0
	clear(s.best)
	if s.branching.pseudocosts == nil {
		s.branching.pseudocosts = map[branch]pseudocost{}
	}
	clear(s.branching.pseudocosts)
	s.jumps.reset(p)
	s.loadRoot()
	s.relaxation.reset(s.l, s.m, s.jumps.width)
	s.pricing.reset(s.m, s.jumps.width, s.maxSize)
}

func (s *Solver) stopped() bool { return s.exhausted || s.budget.Spent() }

// target returns the cost that a bound has to reach.
func (s *Solver) target() float64 { return min(s.bestCost, s.ceiling) }

// closes reports whether a bound rules out any real gain over the incumbent.
func (s *Solver) closes(bound float64) bool { return bound >= s.target()-viterbi3.Tolerance }

// offer makes a the incumbent if it is cheaper by more than rounding could explain, and reports whether it did.
func (s *Solver) offer(a []int) bool {
	cost := s.p.Cost(a)
	if !(cost < s.bestCost-viterbi3.Tolerance/100) {
		return false
	}
	s.bestCost = cost
	copy(s.best, a)
	return true
}
