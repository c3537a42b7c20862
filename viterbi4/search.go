package viterbi4

import (
	"slices"

	"github.com/exalign/exalign/proof"
)

// forcingBonus is added to the multiplier of a word whose link is forced. No other source word may take
// the word, so the bound can only rise by it, and the one that may will seldom do without it.
const forcingBonus = 30

// searchRoot solves the whole problem, and reports whether it could before it had to stop.
func (s *Solver) searchRoot(start []int) (closed bool) {
	s.findIncumbent(start)
	if s.closes(s.rootBound) {
		s.addLeaf(s.rootMultipliers)
		return true
	}
	s.guessMultipliers()
	return s.search(0)
}

// search solves the current node, and reports whether it could before it had to stop.
func (s *Solver) search(depth int) (closed bool) {
	if s.ascend(depth) {
		s.addLeaf(s.multipliers)
		return true
	}
	if s.stopped() {
		return false
	}
	branch := s.chooseBranch()
	if branch.Kind == proof.Leaf { // the node has one alignment at most, and its relaxation has no other solution
		if !slices.Contains(s.forced, none) {
			s.offer(s.forced)
		}
		s.addLeaf(s.multipliers)
		return true
	}
	if s.proving {
		s.tree = append(s.tree, branch)
	}
	parent := s.save(depth)
	s.takeFirst(branch)
	if !s.searchChild(parent, depth) {
		return false
	}
	s.takeSecond(branch)
	return s.searchChild(parent, depth)
}

func (s *Solver) searchChild(parent *snapshot, depth int) (closed bool) {
	s.nodes++
	s.inheritPools(parent)
	closed = s.search(depth + 1)
	s.restore(parent)
	return closed
}

// takeFirst forces a branch's link, or rules out the fertilities above its own.
func (s *Solver) takeFirst(branch proof.Node) {
	i, j := branch.Source, branch.Target
	if branch.Kind == proof.Fertility {
		s.ruleOut(s.fertilityCosts(i)[branch.Fertility+1:])
		return
	}
	s.forced[j] = i
	s.multipliers[j] += forcingBonus
	for other := range s.l + 1 {
		if other != i {
			s.ruleOut(s.linkCosts(other)[j : j+1])
		}
	}
}

// takeSecond rules out what takeFirst kept.
func (s *Solver) takeSecond(branch proof.Node) {
	i, j := branch.Source, branch.Target
	if branch.Kind == proof.Fertility {
		s.ruleOut(s.fertilityCosts(i)[:branch.Fertility+1])
		return
	}
	s.forced[j] = none
	s.ruleOut(s.linkCosts(i)[j : j+1])
}

func (s *Solver) addLeaf(multipliers []float64) {
	if s.proving {
		s.tree = append(s.tree, proof.Node{Kind: proof.Leaf, Multipliers: slices.Clone(multipliers[:s.m])})
	}
}
