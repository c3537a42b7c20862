package viterbi3

// rootProgress is the share to which an ascent at the root must shrink the gap, for another to follow.
const rootProgress = 0.5

// searchRoot solves the whole problem, or else records in s.open what it leaves.
func (s *Solver) searchRoot() {
	if !s.narrowRows() {
		return
	}
	s.initialMultipliers()
	if bound := s.boundRoot(); !s.leave(bound) {
		s.search(0, bound)
	}
}

// boundRoot bounds the root by the cheap means first, which are enough for nearly all real pairs.
// It leaves the multipliers of its bound in the node.
func (s *Solver) boundRoot() float64 {
	bound := s.ascend(firstAscent)
	if s.ends(bound) {
		return bound
	}
	s.relaxation.balanced = true
	bound = s.boundByFlow(bound)
	for !s.ends(bound) {
		gap := s.bestCost - bound
		bound = max(bound, s.ascend(rootAscent))
		if s.bestCost == inf || s.bestCost-bound >= rootProgress*gap {
			break
		}
	}
	return bound
}

// ends reports whether the search of a node with this bound cannot or need not go on.
func (s *Solver) ends(bound float64) bool { return s.closes(bound) || s.budget.Spent() }

// leave reports whether the search of the current node ends here, and records its bound if that is too early.
func (s *Solver) leave(bound float64) bool {
	if s.closes(bound) {
		s.recordLeaf()
		return true
	}
	if s.budget.Spent() {
		s.open = min(s.open, bound)
		return true
	}
	return false
}

// search solves the current node, which is known to cost at least bound, or else records it in s.open.
func (s *Solver) search(depth int, bound float64) {
	if bound = max(bound, s.ascend(nodeAscent)); s.leave(bound) {
		return
	}
	if bound = s.boundByFlow(bound); s.leave(bound) {
		return
	}
	i, split, ok := s.chooseBranch()
	if !ok { // all fertilities are settled, so only rounding can have kept the flow from closing the node
		s.open = min(s.open, bound)
		return
	}
	if depth == len(s.saved) {
		s.saved = append(s.saved, node{})
	}
	s.saved[depth].copyFrom(&s.node)
	s.recordBranch(i, split)
	s.rows[i].hi = split
	s.searchChild(depth, bound)
	if !s.leave(bound) {
		s.copyFrom(&s.saved[depth])
		s.rows[i].lo = split + 1
		s.searchChild(depth, bound)
	}
}

func (s *Solver) searchChild(depth int, bound float64) {
	s.nodes++
	if s.narrowRows() {
		s.search(depth+1, bound)
	} else {
		s.recordLeaf()
	}
}

// boundByFlow considers the alignment of the node's flow, and returns the better of bound and L at the flow's multipliers.
func (s *Solver) boundByFlow(bound float64) float64 {
	switch s.flow.solve(&s.node, &s.budget) {
	case Infeasible:
		s.separateBlockedFlow()
		return inf
	case Stopped:
		return bound
	}
	s.consider(s.flow.rowOf)
	atFlow := s.evaluate(s.flow.multipliers)
	if atFlow > bound {
		copy(s.multipliers, s.flow.multipliers)
	}
	return max(bound, atFlow)
}

// chooseBranch picks the row whose fertility in the last flow lies highest above its hull. The branches
// are its fertilities up to split and those above, and neither is empty. There is none if every fertility is settled.
func (s *Solver) chooseBranch() (row, split int, ok bool) {
	most := -inf
	for _, i := range s.active {
		r, k := &s.rows[i], s.flow.outflow[i]
		excess := r.g[k] - r.g[r.lo]
		for _, slope := range s.flow.slopes[i][:k-r.lo] {
			excess -= slope
		}
		if excess > most && r.lo < r.hi {
			most, row, split, ok = excess, i, min(k, r.hi-1), true
		}
	}
	return row, split, ok
}
