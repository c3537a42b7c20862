package ibm

import (
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/reuse"
)

const (
	// negligibleRatio is the probability, relative to the current alignment, below which a neighbour
	// is ignored. In Model 4 it applies before the displacements are looked at, as well as after.
	negligibleRatio = 1e-4
	// leastGain is the factor by which a step of Model 4's climb must improve, as in GIZA++.
	leastGain = 1.00001
	// maxSweeps limits Model 4's climb. Real text needs a few.
	maxSweeps = 20
)

// A neighbourhood is an alignment under Model 3 or 4, with those that one move or swap reaches.
// The sums over all alignments are intractable, so these stand in for them (Brown et al. 1993, section 4.4).
// It weighs each neighbour by the ratio of its probability to the alignment's, which takes only the factors that change.
type neighbourhood struct {
	p        *Params
	pair     corpus.Pair
	emission *Grid
	a        []int

	fertility  []int
	up, down   []float64 // the factors for one link more and one fewer, by source position
	distortion []int     // each source position's row in Model 3
	cepts      cepts

	neighbours []neighbour
	total      float64      // the probability of all, relative to the alignment
	shares     [][3]float64 // scratch, by source position
}

type neighbour struct {
	change
	ratio float64
}

func (n *neighbourhood) reset(p *Params, pair corpus.Pair, emission *Grid, a []int) {
	n.p, n.pair, n.emission, n.a = p, pair, emission, a
	size := len(pair.Source) + 1
	n.fertility, n.distortion = reuse.Resize(n.fertility, size), reuse.Resize(n.distortion, size)
	n.up, n.down = reuse.Resize(n.up, size), reuse.Resize(n.down, size)
	clear(n.fertility)
	for _, i := range a {
		n.fertility[i]++
	}
	for i := range size {
		n.refresh(i)
		n.distortion[i] = noRow
		if i > 0 {
			n.distortion[i] = p.distortionRow(i, len(a))
		}
	}
	if p.FertilityModel == Model4 {
		n.cepts.reset(p, pair, a)
	}
}

// growth returns the factor for raising the fertility of position i from k to k+1.
func (n *neighbourhood) growth(i, k int) float64 {
	m := len(n.a)
	if k >= fertilityCap(i, m) {
		return 0
	}
	if i == 0 {
		p1 := float64(n.p.P1)
		return float64((m-2*k)*(m-2*k-1)) / float64((k+1)*(m-k)) * p1 / ((1 - p1) * (1 - p1))
	}
	e := n.pair.Source[i-1]
	ratio := n.p.fertility(e, k+1) / n.p.fertility(e, k)
	if n.p.FertilityModel == Model3 {
		ratio *= float64(k + 1)
	}
	return ratio
}

func (n *neighbourhood) refresh(i int) {
	k := n.fertility[i]
	n.up[i], n.down[i] = n.growth(i, k), 0
	if k > 0 {
		n.down[i] = 1 / n.growth(i, k-1)
	}
}

// link returns the factors that depend on one link alone.
func (n *neighbourhood) link(i, j int) float64 {
	t := n.emission.Cells[j*n.emission.Stride+i]
	if i == 0 || n.p.FertilityModel == Model4 {
		return float64(t)
	}
	return n.p.link(t, n.distortion[i], j, len(n.a))
}

// list appends the moves of word j, and its swaps with later words, whose ratio is at least least.
func (n *neighbourhood) list(j int, least float64) {
	from := n.a[j]
	inverse := 1 / n.link(from, j)
	for to, up := range n.up {
		if ratio := n.link(to, j) * inverse * n.down[from] * up; ratio > least && to != from {
			n.keep(change{j, noWord, from, to}, ratio, least)
		}
	}
	for other := j + 1; other < len(n.a); other++ {
		to := n.a[other]
		if gain, loss := n.link(to, j)*inverse*n.link(from, other), n.link(to, other); gain > least*loss && to != from {
			n.keep(change{j, other, from, to}, gain/loss, least)
		}
	}
}

func (n *neighbourhood) keep(c change, ratio, least float64) {
	if n.p.FertilityModel == Model4 {
		ratio *= n.cepts.ratio(c)
	}
	if ratio > least {
		n.neighbours = append(n.neighbours, neighbour{c, ratio})
	}
}

// climbModel4 sweeps over the target words, making each one's best change, until no change helps.
// It returns ln P(f, a | e). Saved models depend on this order of steps for their links.
func (n *neighbourhood) climbModel4() float64 {
	for sweep, changed := 0, true; changed && sweep < maxSweeps; sweep++ {
		changed = false
		for j := range n.a {
			n.neighbours = n.neighbours[:0]
			n.list(j, negligibleRatio)
			best := neighbour{ratio: leastGain}
			for _, candidate := range n.neighbours {
				if candidate.ratio > best.ratio {
					best = candidate
				}
			}
			if best.ratio > leastGain {
				n.apply(best.change)
				changed = true
			}
		}
	}
	return n.logProbModel4()
}

func (n *neighbourhood) apply(c change) {
	n.a[c.j] = c.to
	if c.other != noWord {
		n.a[c.other] = c.from
	} else {
		n.fertility[c.from]--
		n.fertility[c.to]++
		n.refresh(c.from)
		n.refresh(c.to)
	}
	if n.p.FertilityModel == Model4 {
		n.cepts.apply(c)
	}
}

// logProbModel4 returns ln P(f, a | e) from the factors at hand, which saves filling a viterbi4.Problem.
func (n *neighbourhood) logProbModel4() float64 {
	product := newLogProduct()
	for j, i := range n.a {
		product.times(n.link(i, j))
	}
	for i, phi := range n.fertility {
		if i > 0 {
			product.times(n.p.fertility(n.pair.Source[i-1], 0))
		}
		for k := range phi {
			product.times(n.growth(i, k))
		}
		product.times(n.cepts.of[i].factor)
	}
	return product.value() + float64(len(n.a))*math.Log1p(-float64(n.p.P1))
}
