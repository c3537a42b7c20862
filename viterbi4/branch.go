package viterbi4

import "github.com/exalign/exalign/proof"

// An average is a weighted mean of the solutions of the relaxation during one ascent. As in the volume algorithm
// (Barahona and Anbil 2000), it nears a fractional alignment whose cost is the best bound, and so shows where to branch.
type average struct {
	m, sizes  int
	links     []float64 // by source position and target word: the weight of the solutions with that link
	fertility []float64 // by source position and fertility
	weight    float64   // of all solutions
}

func (a *average) reset(l, m, sizes int) {
	a.m, a.sizes, a.weight = m, sizes, 0
	a.links, a.fertility = resize(a.links, (l+1)*m), resize(a.fertility, (l+1)*sizes)
	clear(a.links)
	clear(a.fertility)
}

// addToAverage adds the solution of the last evaluation, with more weight than those before.
func (s *Solver) addToAverage() {
	a, x := &s.average, &s.relaxation
	weight := 1 + a.weight*tuning.forget
	a.weight += weight
	a.fertility[x.nullSize] += weight
	for _, link := range x.nullOrder[:x.nullSize] {
		a.links[link.j] += weight
	}
	for i := 1; i <= s.l; i++ {
		words := s.takenBy(i)
		a.fertility[i*a.sizes+len(words)] += weight
		for _, j := range words {
			a.links[i*s.m+int(j)] += weight
		}
	}
}

// chooseBranch returns the branch that moves the average furthest on both sides.
// It returns a leaf if every word is forced, or if some word has no link left.
func (s *Solver) chooseBranch() proof.Node {
	branch, best := s.chooseLink()
	if branch.Kind == proof.Leaf {
		return branch
	}
	for i := range s.l + 1 {
		if k, score := s.average.splitFertility(i); score > best && score > 0 {
			branch, best = proof.Node{Kind: proof.Fertility, Source: i, Fertility: k}, score
		}
	}
	return branch
}

// chooseLink returns the link whose share in the average is nearest to a half, and its score.
func (s *Solver) chooseLink() (branch proof.Node, best float64) {
	a := &s.average
	best = -1
	for j, owner := range s.forced {
		if owner != none {
			continue
		}
		allowed := false
		for i := range s.l + 1 {
			if s.linkCosts(i)[j] == inf {
				continue
			}
			allowed = true
			weight := a.links[i*s.m+j]
			if score := weight * (a.weight - weight); score > best {
				branch, best = proof.Node{Kind: proof.Link, Source: i, Target: j}, score
			}
		}
		if !allowed {
			return proof.Node{Kind: proof.Leaf}, 0
		}
	}
	return branch, best
}

// splitFertility returns the best split of the fertilities of position i, into those up to k and those above.
// Its score is that of a link with the same shares, times a factor that grows with the distance between the two sides.
// The score is 0 unless the average has both sides.
func (a *average) splitFertility(i int) (k int, best float64) {
	weights, low, last := a.fertility[i*a.sizes:(i+1)*a.sizes], 0.0, 0
	for size, weight := range weights {
		if weight == 0 {
			continue
		}
		if score := low * (a.weight - low) * tuning.fertW * float64(size-last); score > best {
			k, best = (last+size-1)/2, score
		}
		low, last = low+weight, size
	}
	return k, best
}
