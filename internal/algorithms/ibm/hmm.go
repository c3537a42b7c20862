package ibm

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// The HMM of Vogel et al. (1996) with the NULL states of Och and Ney (2003): a NULL link has a
// fixed probability and remembers the last real position. A real state and its NULL twin have
// the same future, so one number for each position serves both.

// vanishing is the mass below which the start position is dropped, before it becomes subnormal and slow.
const vanishing = 1e-25

// chain holds the vectors of the forward-backward and Viterbi algorithms. Each step is scaled to avoid underflow.
type chain struct {
	transitions
	mass    Grid // row j: the mass at each position before target word j
	arrival Grid // row j: the mass that jumps to each real position for word j
	onward  Grid // row j: the weight of emitting word j at each real position and going on
	scales  []float32
	future  []float32
	scratch []float32
	leaving []float32 // the expected number of jumps from each position
}

func (c *chain) reset(p *Params, pair corpus.Pair, viterbi bool) {
	l, m := len(pair.Source), len(pair.Target)
	c.transitions.reset(p, pair, viterbi)
	c.mass.resize(l, m+1)
	c.arrival.resize(l, m)
	c.scales = reuse.Resize(c.scales, m)
	c.future, c.scratch, c.leaving = reuse.Resize(c.future, c.stride), reuse.Resize(c.scratch, c.stride), reuse.Resize(c.leaving, c.stride)
	clear(c.mass.Row(0))
	c.mass.Cells[0] = 1
}

// forward returns ln P(f | e), and the weight of the end.
func (c *chain) forward(p *Params, emission *Grid) (float64, float32) {
	likelihood := newLogProduct()
	for j := range emission.M {
		before, after, arrival, t := c.mass.Row(j), c.mass.Row(j+1), c.arrival.Row(j), emission.Row(j)
		c.times(arrival, before, c.near, kernels.Dot(before, c.far))
		arrival[0] = 0
		null := p.Null * t[0]
		sum := kernels.Product(after, arrival, t, 1) + null // the mass before sums to 1
		c.scales[j] = 1 / sum
		kernels.Mix(after, after, c.scales[j], before, null*c.scales[j])
		if after[0] < vanishing {
			after[0] = 0
		}
		likelihood.times(float64(sum))
	}
	end := kernels.Dot(c.mass.Row(emission.M), c.end)
	likelihood.times(float64(end))
	return likelihood.value(), end
}

// LogLikelihood returns what ExpectSequence does, without the work of the posteriors where it can.
func (w *Workspace) LogLikelihood(p *Params, pair corpus.Pair) float64 {
	if p.SequenceModel != HMM {
		return w.expectIndependent(p, false)
	}
	w.chain.reset(p, pair, false)
	logProb, _ := w.chain.forward(p, &w.Emission)
	return logProb
}

func (w *Workspace) expectHMM(p *Params, pair corpus.Pair, count bool) float64 {
	c, emission := &w.chain, &w.Emission
	c.reset(p, pair, false)
	logProb, end := c.forward(p, emission)
	w.Posterior.resize(emission.L, emission.M)
	c.onward.resize(emission.L, emission.M)
	kernels.Mix(c.future, c.end, 1/end, c.end, 0)
	if count {
		clear(c.leaving)
		for i, mass := range c.mass.Row(emission.M)[:c.l+1] {
			w.add(p.endRow(), jumpColumn(i, c.l+1), mass*c.future[i])
		}
	}
	for j := emission.M - 1; j >= 0; j-- {
		onward, t, q := c.onward.Row(j), emission.Row(j), w.Posterior.Row(j)
		null := t[0]
		t[0] = 0
		total := kernels.Product(onward, t, c.future, c.scales[j])
		t[0] = null
		null *= p.Null * c.scales[j]
		kernels.Product(q, c.arrival.Row(j), onward, 1)
		q[0] = null * kernels.Dot(c.mass.Row(j), c.future)
		c.times(c.scratch, onward, c.back, 0)
		kernels.Mix(c.scratch, c.scratch, 1, c.far, total)
		kernels.Mix(c.future, c.future, null, c.scratch, 1)
		if count {
			kernels.Product(c.scratch, c.scratch, c.mass.Row(j), 1)
			kernels.Mix(c.leaving, c.leaving, 1, c.scratch, 1)
		}
	}
	if count {
		w.countExpectedJumps()
	}
	return logProb
}

// countExpectedJumps sums each jump within the band over the target words. The far jumps get what remains.
func (w *Workspace) countExpectedJumps() {
	c := &w.chain
	for from := range c.l + 1 {
		lo, hi := bandOf(from, c.l)
		first := lo &^ (kernels.Lanes - 1)
		kernels.VecMat(c.scratch[first:kernels.Pad(hi+1)], c.mass.Cells[from:], c.stride,
			c.onward.Cells[first:], c.stride, c.onward.M, 0)
		rest := c.leaving[from]
		for to := lo; to <= hi; to++ {
			weight := c.scratch[to] * (c.near[from*c.stride+to] + c.far[from])
			w.add(c.rows[from], to-from+band, weight)
			rest -= weight
		}
		w.add(c.rows[from], jumpWidth-1, rest)
	}
}

// viterbi writes the most probable path to a. Ties go to NULL, then to the lowest position.
func (c *chain) viterbi(p *Params, pair corpus.Pair, emission *Grid, a []int) {
	c.reset(p, pair, true)
	for j := range emission.M {
		before, after, arrival, t := c.mass.Row(j), c.mass.Row(j+1), c.arrival.Row(j), emission.Row(j)
		c.best(arrival, before)
		arrival[0] = 0
		c.scales[j] = p.Null * t[0]
		kernels.Product(arrival, arrival, t, 1)
		top := float32(0)
		for i, v := range arrival {
			after[i] = max(before[i]*c.scales[j], v)
			if after[i] > top {
				top = after[i]
			}
		}
		kernels.Mix(after, after, 1/top, after, 0)
	}
	at := c.bestOrigin(c.mass.Row(emission.M), func(i int) float32 { return c.end[i] })
	for j := emission.M - 1; j >= 0; j-- {
		before := c.mass.Row(j)
		if c.scales[j]*before[at] >= c.arrival.Row(j)[at] {
			a[j] = 0
			continue
		}
		a[j] = at
		at = c.bestOrigin(before, func(i int) float32 { return max(c.near[i*c.stride+a[j]], c.far[i]) })
	}
}

func (c *chain) bestOrigin(mass []float32, weight func(i int) float32) int {
	best, top := 0, float32(0)
	for i, v := range mass[:c.l+1] {
		v *= weight(i)
		if v > top {
			best, top = i, v
		}
	}
	return best
}
