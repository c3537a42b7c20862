package viterbi4

import (
	"slices"

	"github.com/exalign/exalign/proof"
)

// A round is some steps on the pools and then a complete evaluation. These are the most of both.
const (
	rootRounds, rootSteps = 60, 20
	nodeRounds, nodeSteps = 12, 30
	// rootProgress is the share of the gap that a round at the root must gain, for another to follow without promise.
	rootProgress = 0.05
)

// A beam search of the width beamWidth follows each round at the root. In the tree, the n-th split has one if n is
// a multiple of beamInterval. That is wider by beamGrowth times the largest power of 2 in n, up to maxBeamWidth.
const (
	beamWidth    = 30
	beamInterval = 4
	beamGrowth   = 8
	maxBeamWidth = 1000
)

// searchRoot solves the whole problem, and reports whether it could before it had to stop.
func (s *Solver) searchRoot(start []int) (closed bool) {
	s.findIncumbent(start)
	if !s.closes(s.rootBound) {
		s.boundRoot()
	}
	if !s.closes(s.rootBound) && s.split(0) {
		return true
	}
	s.tree = nil // what a stopped search has of its tree would hardly raise the bound
	s.addLeaf(s.rootMultipliers)
	return s.closes(s.rootBound)
}

// boundRoot raises L at the root and lowers the incumbent's cost, until they meet or stall.
func (s *Solver) boundRoot() {
	s.guessMultipliers()
	s.bundle.reset(s.m, rootStepLength)
	s.beginAscent(-inf)
	s.confirm()
	for round := 0; round < rootRounds && !s.closes(s.rootBound) && !s.stopped(); round++ {
		before := s.ascent.anchorValue
		promising := s.ascend(rootSteps)
		estimate := s.ascent.estimate
		if !s.confirm() {
			s.searchBeam(beamWidth)
		}
		if !promising && estimate-before < rootProgress*(s.target()-before) {
			break
		}
	}
}

// boundNode raises L at a node below the root, and reports whether that closes it.
func (s *Solver) boundNode() (closed bool) {
	for range nodeRounds {
		if !s.ascend(nodeSteps) || s.stopped() {
			return false
		}
		if s.confirm() {
			return true
		}
	}
	return false
}

// split solves the current node, which its bound has left open, by branching, depth first.
// It reports whether it could before it had to stop.
func (s *Solver) split(depth int) (closed bool) {
	if s.stopped() {
		return false
	}
	s.splits++
	if s.splits%beamInterval == 0 {
		s.searchBeam(min(beamWidth+beamGrowth*(s.splits&-s.splits), maxBeamWidth))
	}
	list := s.listCandidates()
	if len(list) == 0 { // the node has one alignment at most, and its relaxation has no other solution
		if !slices.Contains(s.forced, none) {
			s.offer(s.forced)
		}
		s.addLeaf(s.multipliers)
		return true
	}
	parent := s.save(depth)
	c := s.chooseBranch(list, depth)
	if s.proving {
		s.tree = append(s.tree, c.node())
	}
	for side := range sides {
		s.nodes++
		s.enter(parent, c.branch, side)
		closed = s.boundNode()
		s.record(c, side, parent)
		if closed {
			s.addLeaf(s.multipliers)
		} else if !s.split(depth + 1) {
			return false
		}
		s.leave(parent, c.branch)
	}
	return true
}

func (s *Solver) addLeaf(multipliers []float64) {
	if s.proving {
		s.tree = append(s.tree, proof.Node{Kind: proof.Leaf, Multipliers: slices.Clone(multipliers[:s.m])})
	}
}
