package ibm

import (
	"math"

	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// Models 1 and 2 link each target word independently, with probability a(i | j, l)·t(f_j | e_i)
// (Brown et al. 1993, sections 4.1 and 4.2). Inference takes O(lm) time.

// positionPrior computes the rows a(· | j, l) of one pair.
type positionPrior struct {
	row           []float32
	rising, other []float32 // exp(±Diagonal·i/l)
}

func (a *positionPrior) reset(p *Params, g *Grid) {
	a.row = reuse.Resize(a.row, g.Stride)
	clear(a.row)
	a.uniform(g.L)
	if p.SequenceModel == Model1 && p.Diagonal > 0 {
		a.rising, a.other = reuse.Resize(a.rising, g.L), reuse.Resize(a.other, g.L)
		for i := range g.L {
			a.rising[i] = diagonalFactor(p, i, g.L)
			a.other[i] = 1 / a.rising[i]
		}
	}
}

func diagonalFactor(p *Params, position, length int) float32 {
	return float32(math.Exp(float64(p.Diagonal) * (float64(position) + 0.5) / float64(length)))
}

func (a *positionPrior) uniform(l int) {
	for i := range l + 1 {
		a.row[i] = 1 / float32(l+1)
	}
}

// at returns the row of target word j, and where it starts in P if it is there.
func (a *positionPrior) at(p *Params, g *Grid, j int) ([]float32, int) {
	switch {
	case p.SequenceModel == Model2:
		start := p.positionRow(j, g.L)
		if start == noRow {
			a.uniform(g.L)
			break
		}
		for i, v := range p.P[start:][:g.L+1] {
			a.row[i] = max(v, Floor)
		}
		return a.row, start
	case p.Diagonal > 0:
		up, sum := diagonalFactor(p, j, g.M), float32(0)
		down := 1 / up
		for i := range g.L {
			a.row[i+1] = min(a.rising[i]*down, a.other[i]*up)
			sum += a.row[i+1]
		}
		kernels.Mix(a.row, a.row, (1-p.Null)/sum, a.row, 0)
		a.row[0] = p.Null
	}
	return a.row, noRow
}

func (w *Workspace) expectIndependent(p *Params, count bool) float64 {
	g := &w.Emission
	w.Posterior.resize(g.L, g.M)
	w.prior.reset(p, g)
	likelihood := newLogProduct()
	for j := range g.M {
		prior, start := w.prior.at(p, g, j)
		q := w.Posterior.Row(j)
		sum := kernels.Dot(prior, g.Row(j))
		kernels.Product(q, prior, g.Row(j), 1/sum)
		likelihood.times(float64(sum))
		if count && start != noRow {
			for i, weight := range q[:g.L+1] {
				w.add(start, i, weight)
			}
		}
	}
	return likelihood.value()
}

// bestIndependent gives a tie to NULL if NULL takes part in it, and otherwise to the position nearest the diagonal.
func (w *Workspace) bestIndependent(p *Params, a []int) {
	g := &w.Emission
	w.prior.reset(p, g)
	for j := range g.M {
		prior, _ := w.prior.at(p, g, j)
		offDiagonal := func(i int) int { return abs((2*i-1)*g.M - (2*j+1)*g.L) }
		best, top := 0, float32(0)
		for i, t := range g.Row(j)[:g.L+1] {
			if v := t * prior[i]; v > top || v == top && best > 0 && offDiagonal(i) < offDiagonal(best) {
				best, top = i, v
			}
		}
		a[j] = best
	}
}

func abs(n int) int { return max(n, -n) }
