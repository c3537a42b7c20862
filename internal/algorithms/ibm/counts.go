package ibm

import "github.com/exalign/exalign/internal/ground/reuse"

// The expected counts of Models 3 and 4, over a neighbourhood.

// concentrate gives the alignment all the probability, and its neighbours none.
func (n *neighbourhood) concentrate(posterior *Grid) {
	n.neighbours, n.total = n.neighbours[:0], 1
	posterior.Reset(len(n.pair.Source), len(n.a))
	for j, i := range n.a {
		posterior.Row(j)[i] = 1
	}
}

// expect weighs the neighbours and writes the link posteriors.
func (n *neighbourhood) expect(posterior *Grid) {
	n.concentrate(posterior)
	for j := range n.a {
		n.list(j, negligibleRatio)
	}
	for _, c := range n.neighbours {
		n.total += c.ratio
	}
	transfer := func(j, from, to int, share float32) {
		row := posterior.Row(j)
		row[from] = max(row[from]-share, 0)
		row[to] += share
	}
	for _, c := range n.neighbours {
		share := float32(c.ratio / n.total)
		transfer(c.j, c.from, c.to, share)
		if c.other != noWord {
			transfer(c.other, c.to, c.from, share)
		}
	}
}

// The columns of neighbourhood.shares: the probability that a word has one link fewer, one more, or other displacements.
const (
	fewer = iota
	more
	displaced
)

// count records the expected fertilities, distortions and displacements. It follows expect or concentrate.
// Model 4 counts Model 3's distortions too, so that they stay in step with the other tables for an audit.
func (n *neighbourhood) count(w *Workspace) {
	n.shares = reuse.Resize(n.shares, len(n.fertility))
	clear(n.shares)
	for _, c := range n.neighbours {
		share := c.ratio / n.total
		if c.other == noWord {
			n.shares[c.from][fewer] += share
			n.shares[c.to][more] += share
		}
		if n.p.FertilityModel == Model4 && share > negligibleRatio {
			n.countDisplaced(w, c.change, share)
		}
	}
	for i := 1; i < len(n.fertility); i++ {
		row, k, shares := n.p.start(Fertility, int(n.pair.Source[i-1])), n.fertility[i], n.shares[i]
		w.add(row, k-1, float32(shares[fewer]))
		w.add(row, k+1, float32(shares[more]))
		w.add(row, k, float32(1-shares[fewer]-shares[more]))
		for j := range n.a {
			w.add(n.distortion[i], j, w.Posterior.Cells[j*w.Posterior.Stride+i])
		}
		if n.p.FertilityModel == Model4 {
			n.cepts.count(w, i, 1-shares[displaced])
		}
	}
}

func (n *neighbourhood) countDisplaced(w *Workspace, c change, share float64) {
	n.cepts.shift(c)
	for _, i := range n.cepts.affected(c, make([]int, 0, 4)) {
		n.cepts.count(w, i, share)
		n.shares[i][displaced] += share
	}
	n.cepts.shift(c.inverse())
}
