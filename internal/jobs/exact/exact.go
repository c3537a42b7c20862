// Package exact gives IBM Models 3 and 4 one face, so that a job climbs, solves and exports
// a pair's problem without knowing its model.
package exact

import (
	"context"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/proof"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// A Problem holds the costs of one pair, with a climber and a solver for them. It is a *Model3 or a *Model4.
// It reuses its memory from pair to pair, and serves one goroutine at a time.
type Problem interface {
	Size() (l, m int)
	LinkCosts(i int) []float64
	FertilityCosts(i int) []float64
	CapNull(limit int)
	Cost(a []int) float64

	// Climb improves a in place, until no step gains or ctx ends, and returns its cost.
	Climb(ctx context.Context, a []int, o viterbi3.ClimbOptions) float64
	// Solve searches by branch and bound. The result's alignment lasts until the next search.
	Solve(ctx context.Context, start []int, limits viterbi3.Limits) (viterbi3.Result, error)
	// Prove is Solve with a proof.
	Prove(ctx context.Context, start []int, limits viterbi3.Limits) (viterbi3.Result, proof.Tree, error)
	// SolveWithHiGHS solves the integer programme. Model 4 takes only the time limit from the options.
	SolveWithHiGHS(ctx context.Context, known []int, o ilp.Model3Options) (viterbi3.Result, error)
	// Programme returns the integer programme.
	Programme() *ilp.Model
}

// New returns an empty problem of Model 3 or 4.
func New(ibm int) Problem {
	if ibm == 3 {
		return new(Model3)
	}
	return new(Model4)
}

// Model3 is the Problem of IBM Model 3.
type Model3 struct {
	viterbi3.Problem
	climber viterbi3.Climber
	solver  viterbi3.Solver
}

// Climb implements Problem.
func (p *Model3) Climb(ctx context.Context, a []int, o viterbi3.ClimbOptions) float64 {
	return p.climber.ClimbContext(ctx, &p.Problem, a, o)
}

// Solve implements Problem.
func (p *Model3) Solve(ctx context.Context, start []int, limits viterbi3.Limits) (viterbi3.Result, error) {
	return p.solver.Solve(ctx, &p.Problem, start, limits)
}

// Prove implements Problem.
func (p *Model3) Prove(ctx context.Context, start []int, limits viterbi3.Limits) (viterbi3.Result, proof.Tree, error) {
	return p.solver.Prove(ctx, &p.Problem, start, limits)
}

// SolveWithHiGHS implements Problem.
func (p *Model3) SolveWithHiGHS(ctx context.Context, known []int, o ilp.Model3Options) (viterbi3.Result, error) {
	return ilp.SolveModel3(ctx, &p.Problem, known, o)
}

// Programme implements Problem.
func (p *Model3) Programme() *ilp.Model { return ilp.Model3(&p.Problem) }

// Model4 is the Problem of IBM Model 4.
type Model4 struct {
	viterbi4.Problem
	climber viterbi4.Climber
	solver  viterbi4.Solver
}

// Climb implements Problem.
func (p *Model4) Climb(ctx context.Context, a []int, o viterbi3.ClimbOptions) float64 {
	return p.climber.ClimbContext(ctx, &p.Problem, a, o)
}

// Solve implements Problem.
func (p *Model4) Solve(ctx context.Context, start []int, limits viterbi3.Limits) (viterbi3.Result, error) {
	return p.solver.Solve(ctx, &p.Problem, start, limits)
}

// Prove implements Problem.
func (p *Model4) Prove(ctx context.Context, start []int, limits viterbi3.Limits) (viterbi3.Result, proof.Tree, error) {
	return p.solver.Prove(ctx, &p.Problem, start, limits)
}

// SolveWithHiGHS implements Problem.
func (p *Model4) SolveWithHiGHS(ctx context.Context, known []int, o ilp.Model3Options) (viterbi3.Result, error) {
	return ilp.SolveModel4(ctx, &p.Problem, known, o.TimeLimit)
}

// Programme implements Problem.
func (p *Model4) Programme() *ilp.Model { return ilp.Model4(&p.Problem) }
