package viterbi4

import (
	"cmp"
	"slices"

	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/proof"
)

const (
	// minShare is the least share of the average that each side of a link must have, for it to be a candidate.
	minShare = 0.02
	// A node tries probesPerNat new candidates for each nat of its gap, and maxProbes at most, with probeSteps on
	// each side. With a gap below minProbeGap it tries none, since any branch is likely to close it.
	probesPerNat = 3
	maxProbes    = 10
	probeSteps   = 8
	minProbeGap  = 0.5
	// leastGain is added to each gain in a product of two, so that a gain of 0 does not hide the other.
	leastGain = 0.02
	// stallShare is the share of its gap below which a node has gained nothing over its parent.
	stallShare = 1e-3
)

// A branch splits a node on the link between i and j, or if j is none, on whether the fertility of i is above k.
type branch struct{ i, j, k int }

func (b branch) node() proof.Node {
	if b.j == none {
		return proof.Node{Kind: proof.Fertility, Source: b.i, Fertility: b.k}
	}
	return proof.Node{Kind: proof.Link, Source: b.i, Target: b.j}
}

// A side is one child of a branch, in the order of a proof.
type side int

const (
	first  side = iota // with the link, or with the lower fertilities
	second             // without it, or with the higher ones
	sides
)

// allows reports whether a solution of the relaxation, given by its links, keeps to one side of the branch.
func (b branch) allows(links []link, side side) bool {
	size, uses, linked := 0, 0, false
	for _, link := range links {
		if int(link.i) == b.i {
			size++
		}
		if int(link.j) == b.j {
			uses++
			linked = linked || int(link.i) == b.i
		}
	}
	switch {
	case b.j == none:
		return (size <= b.k) == (side == first)
	case side == first:
		return linked && uses == 1
	}
	return !linked
}

// A candidate is a branch that the average breaks.
type candidate struct {
	branch
	lost     [sides]float64 // the share of the average that each side rules out
	evenness float64
}

// A pseudocost sums how far the sides of a branch have raised the bound, and the shares that they ruled out.
// Each trial counts twice as much as the one before.
type pseudocost struct{ gain, lost [sides]float64 }

// A branching is the memory of the choice of branches.
type branching struct {
	// The average is the mixture of the bundle's solutions: a fractional alignment whose cost is near the best bound.
	// It has a share for each source position and target word, and for each source position and fertility up to m.
	links, fertility []float64
	sizes            []int

	candidates  []candidate
	pseudocosts map[branch]pseudocost
}

// loadAverage mixes the solutions of the bundle by their weights.
func (s *Solver) loadAverage() {
	x := &s.branching
	x.links, x.fertility = reuse.Resize(x.links, (s.l+1)*s.m), reuse.Resize(x.fertility, (s.l+1)*(s.m+1))
	x.sizes = reuse.Resize(x.sizes, s.l+1)
	clear(x.links)
	clear(x.fertility)
	for k, c := range s.bundle.cuts {
		weight := s.bundle.weight[k]
		if weight == 0 {
			continue
		}
		clear(x.sizes)
		for _, link := range c.links {
			x.links[int(link.i)*s.m+int(link.j)] += weight
			x.sizes[link.i]++
		}
		for i, size := range x.sizes {
			x.fertility[i*(s.m+1)+size] += weight
		}
	}
	s.budget.Add(len(x.links))
}

// listCandidates lists the branches that the average breaks, the most even first. Without any, it lists some link
// that is still open. It lists nothing if every word is forced, or if some word has no link left.
func (s *Solver) listCandidates() []candidate {
	x := &s.branching
	s.loadAverage()
	x.candidates = x.candidates[:0]
	open := branch{j: none}
	for j, owner := range s.forced {
		if owner != none {
			continue
		}
		i := s.listLinks(j)
		if i == none {
			return nil
		}
		if open.j == none || x.links[i*s.m+j] < x.links[open.i*s.m+open.j] {
			open = branch{i: i, j: j}
		}
	}
	if open.j == none {
		return nil
	}
	for i := range s.l + 1 {
		s.listFertilities(i)
	}
	if len(x.candidates) == 0 {
		x.candidates = append(x.candidates, candidate{open, [sides]float64{1, 1}, 0})
	}
	slices.SortStableFunc(x.candidates, func(a, b candidate) int { return cmp.Compare(b.evenness, a.evenness) })
	return x.candidates
}

// listLinks adds the candidates among the links of target word j.
// It returns the source position of the allowed link with the largest share, or none.
func (s *Solver) listLinks(j int) (likeliest int) {
	x := &s.branching
	likeliest = none
	for i := range s.l + 1 {
		if s.linkCosts(i)[j] == inf {
			continue
		}
		share := x.links[i*s.m+j]
		if likeliest == none || share > x.links[likeliest*s.m+j] {
			likeliest = i
		}
		if share > minShare && share < 1-minShare {
			x.candidates = append(x.candidates, candidate{branch{i: i, j: j}, [sides]float64{1 - share, share}, share * (1 - share)})
		}
	}
	return likeliest
}

// listFertilities adds a candidate between each two fertilities of position i that the average has.
// It counts as much as a link with the same shares if they lie two apart, and more if further.
func (s *Solver) listFertilities(i int) {
	x, lower, last := &s.branching, 0.0, 0
	for size, share := range x.fertility[i*(s.m+1):][:len(s.fertilityCosts(i))] {
		if share == 0 {
			continue
		}
		if lower > 0 && lower < 1 {
			evenness := lower * (1 - lower) * float64(size-last) / 2
			x.candidates = append(x.candidates, candidate{branch{i, none, (last + size - 1) / 2}, [sides]float64{1 - lower, lower}, evenness})
		}
		lower, last = lower+share, size
	}
}

// chooseBranch picks a candidate for the node that was saved at the given depth: the one whose sides promise
// the largest product of gains. It first tries a few that have no record yet (reliability branching:
// Achterberg, Koch and Martin 2005).
//
// If the last branch gained nothing, the words are likely interchangeable, as under flat tables. No branch on
// a link then gains until nearly all are made, so it picks a fertility.
func (s *Solver) chooseBranch(list []candidate, depth int) candidate {
	node := s.saved[depth]
	gap := s.target() - node.estimate
	if depth > 0 && node.estimate-s.saved[depth-1].estimate < stallShare*gap {
		if k := slices.IndexFunc(list, func(c candidate) bool { return c.j == none }); k >= 0 {
			return list[k]
		}
	}
	if !(gap >= minProbeGap) {
		return list[0]
	}
	best, most, probes := list[0], -1.0, int(min(probesPerNat*gap, maxProbes))
	for _, c := range list {
		record, known := s.branching.pseudocosts[c.branch]
		if !known || record.lost[second] == 0 {
			if probes == 0 || s.stopped() {
				continue
			}
			probes--
			record = s.probe(c, node)
		}
		product := 1.0
		for side, lost := range c.lost {
			product *= min(record.gain[side]/record.lost[side]*lost, gap) + leastGain
		}
		if product > most {
			best, most = c, product
		}
	}
	return best
}

// probe takes a few steps on each side of a candidate, and returns its record.
func (s *Solver) probe(c candidate, parent *snapshot) pseudocost {
	for side := range sides {
		s.enter(parent, c.branch, side)
		s.ascend(probeSteps)
		s.record(c, side, parent)
		s.leave(parent, c.branch)
	}
	return s.branching.pseudocosts[c.branch]
}

// record notes how far the ascent on one side of a candidate has risen above its parent's.
func (s *Solver) record(c candidate, side side, parent *snapshot) {
	record := s.branching.pseudocosts[c.branch]
	record.gain[side] = record.gain[side]/2 + max(min(s.ascent.estimate, s.target())-parent.estimate, 0)
	record.lost[side] = record.lost[side]/2 + c.lost[side]
	s.branching.pseudocosts[c.branch] = record
}
