package viterbi3

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/proof"
)

// easyWork is the work of a first search, a few milliseconds, up to which the second does not need its long ascents at the root.
// On real pairs that halves its time, and leaves the trees as small.
const easyWork = 1_000_000

// Prove is Solve with a proof of the result, which belongs to the caller.
//
// Solve removes links as it goes, so its bounds hold only for what is left. Prove therefore searches a second time,
// with the optimum known and with every link, and records that search. The limits apply to each of the two.
// If either stops, so has Prove: the proof is then a single leaf, and Bound is that leaf's.
func (s *Solver) Prove(ctx context.Context, p *Problem, start []int, limits Limits) (Result, proof.Tree, error) {
	first, err := s.Solve(ctx, p, start, limits)
	if err != nil {
		return Result{}, nil, err
	}
	easy := first.Status != Stopped && s.budget.Work() <= easyWork
	s.restoreRootMultipliers()
	s.proving, s.tree, s.open, s.nodes = true, nil, inf, 1
	s.budget = search.NewBudget(ctx, limits.Time, limits.Work)
	if err := s.loadRoot(); err != nil {
		return Result{}, nil, err
	}
	s.proveRoot(easy, first.Status != Stopped)
	if err := ctx.Err(); err != nil {
		return Result{}, nil, err
	}
	s.nodes = first.Nodes
	return s.result(), s.tree, nil
}

// proveRoot is searchRoot from the node's present multipliers. It leaves a complete tree.
func (s *Solver) proveRoot(easy, mayBranch bool) {
	var bound float64
	switch {
	case !s.narrowRows():
		bound = inf
	case easy:
		bound = s.ascend(proofAscent)
		s.relaxation.balanced = true
	default:
		bound = s.boundRoot()
	}
	if mayBranch && !s.ends(bound) {
		rootMultipliers := slices.Clone(s.multipliers)
		s.search(0, bound)
		if s.closes(s.open) {
			return
		}
		s.tree = nil
		copy(s.multipliers, rootMultipliers)
	}
	s.open = bound
	s.recordLeaf()
}

// restoreRootMultipliers goes back to the multipliers that the last search had before it branched, if it had any.
func (s *Solver) restoreRootMultipliers() {
	switch {
	case s.bestCost == inf:
		clear(s.multipliers)
	case s.nodes > 1:
		copy(s.multipliers, s.saved[0].multipliers)
	}
}

func (s *Solver) recordLeaf() {
	if s.proving {
		s.tree = append(s.tree, proof.Node{Kind: proof.Leaf, Multipliers: slices.Clone(s.multipliers)})
	}
}

func (s *Solver) recordBranch(i, split int) {
	if s.proving {
		s.tree = append(s.tree, proof.Node{Kind: proof.Fertility, Source: i, Fertility: split})
	}
}

// separateBlockedFlow sets multipliers that prove the node infeasible, after its flow has failed (Farkas's lemma).
//
// The word that found no place, and those on the rows that it reached, have links to those rows only,
// and are one more than the rows can take. At the multiplier M for them and 0 for the others, L is therefore
// M plus some costs. The costs of an alignment sum to within ±C, so M = 4C lifts L well above them all.
// If no word was blocked, the least fertilities sum to more than m, and L is +Inf at any multipliers.
func (s *Solver) separateBlockedFlow() {
	f := &s.flow
	if !s.proving || f.blocked < 0 {
		return
	}
	largest := 1.0
	for _, costs := range [...][]float64{s.p.links, s.p.fertility, s.p.null} {
		for _, cost := range costs {
			if cost < inf {
				largest = max(largest, math.Abs(cost))
			}
		}
	}
	multiplier := 4 * largest * float64(s.p.l+s.p.m+1)
	clear(s.multipliers)
	s.multipliers[f.blocked] = multiplier
	for j, i := range f.rowOf {
		if i != undecided && f.labels[i].done {
			s.multipliers[j] = multiplier
		}
	}
}
