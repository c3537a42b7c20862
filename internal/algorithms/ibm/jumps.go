package ibm

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// block is the number of positions that one call of a matrix kernel serves in a long sentence.
const block = 32

// transitions are the HMM's probabilities of moving from position i', 0 at the start, to a real
// position i. All jumps beyond the band are equally likely, so the matrix is a constant for each
// i' plus a band matrix, and a product with it takes O(l·band) time instead of O(l²).
type transitions struct {
	l, stride int
	far       []float32 // the constant of each i'
	near      []float32 // near[i'·stride+i] is the rest, which is never negative
	back      []float32 // the transpose of near
	end       []float32 // the weight of ending at each position
	rows      []int     // where the jumps from each i' start in Params.P
}

func jumpColumn(from, to int) int {
	if abs(to-from) > band {
		return jumpWidth - 1
	}
	return to - from + band
}

func (p *Params) jumpRow(pair corpus.Pair, from int) int {
	if from == 0 {
		return p.start(Jump, int(p.Shape.JumpRows)-2)
	}
	return p.start(Jump, labelOf(p.Context, pair.Source[from-1]))
}

func (p *Params) endRow() int { return p.start(Jump, int(p.Shape.JumpRows)-1) }

// bandOf returns the first and last real position within the band around from.
func bandOf(from, l int) (lo, hi int) { return max(1, from-band), min(l, from+band) }

// farShare returns the weight of one position beyond the band, when n positions share the
// parameter. The divisor is at least band, which keeps far jumps below near ones.
func farShare(jumps []float32, n int) float32 {
	return max(jumps[jumpWidth-1]/float32(max(n, band)), Floor)
}

// reset computes the transitions of a pair. For a Viterbi search, near holds whole probabilities and back is not set.
func (t *transitions) reset(p *Params, pair corpus.Pair, viterbi bool) {
	l := len(pair.Source)
	t.l, t.stride = l, kernels.Pad(l+1)
	t.far, t.end, t.rows = reuse.Resize(t.far, t.stride), reuse.Resize(t.end, t.stride), reuse.Resize(t.rows, l+1)
	t.near, t.back = reuse.Resize(t.near, (l+1)*t.stride), reuse.Resize(t.back, (l+1)*t.stride)
	clear(t.far)
	clear(t.near)
	clear(t.back)
	uniform := (1 - p.Null) * p.JumpUniform / float32(l)
	for from := range l + 1 {
		t.rows[from] = p.jumpRow(pair, from)
		jumps := p.P[t.rows[from]:][:jumpWidth]
		lo, hi := bandOf(from, l)
		far := farShare(jumps, l-(hi-lo+1))
		near, sum := t.near[from*t.stride:][lo:hi+1], far*float32(l)
		for k, v := range jumps[lo-from+band:][:len(near)] {
			if v > far {
				near[k] = v - far
				sum += v - far
			}
		}
		scale := (1 - p.Null) * (1 - p.JumpUniform) / sum
		t.far[from] = far*scale + uniform
		for k, v := range near {
			if viterbi {
				near[k] = v*scale + t.far[from]
				continue
			}
			near[k] = v * scale
			t.back[(lo+k)*t.stride+from] = v * scale
		}
	}
	t.resetEnd(p)
}

// resetEnd weighs the last position by its jump to l+1. The weights have a mean near 1.
func (t *transitions) resetEnd(p *Params) {
	jumps := p.P[p.endRow():][:jumpWidth]
	far, sum := farShare(jumps, t.l+1-band), float32(0)
	clear(t.end)
	for i := range t.l + 1 {
		t.end[i] = far
		if column := jumpColumn(i, t.l+1); column < jumpWidth-1 {
			t.end[i] = max(jumps[column], far)
		}
		sum += t.end[i]
	}
	for i := range t.l + 1 {
		t.end[i] = t.end[i]*(1-p.JumpUniform)*float32(t.l+1)/sum + p.JumpUniform
	}
}

// window returns the rows of the band matrix that reach the block of columns that starts at column.
func (t *transitions) window(column int) (first, rows int) {
	first = max(0, column-band)
	return first, min(t.l+1, column+block+band) - first
}

// times sets out = start + x·matrix, for the matrix near or back.
func (t *transitions) times(out, x, matrix []float32, start float32) {
	for c := 0; c < t.stride; c += block {
		first, rows := t.window(c)
		kernels.VecMat(out[c:min(c+block, t.stride)], x[first:], 1, matrix[first*t.stride+c:], t.stride, rows, start)
	}
}

// best sets out[i] to the largest x[i']·p(i | i').
func (t *transitions) best(out, x []float32) {
	start := float32(0)
	for i, v := range x[:t.l+1] {
		v *= t.far[i]
		if v > start {
			start = v
		}
	}
	for c := 0; c < t.stride; c += block {
		first, rows := t.window(c)
		kernels.MaxMat(out[c:min(c+block, t.stride)], x[first:], 1, t.near[first*t.stride+c:], t.stride, rows, start)
	}
}

// countJumps records the jumps of one alignment. A NULL link keeps the position.
func (w *Workspace) countJumps(p *Params, pair corpus.Pair, a []int) {
	from := 0
	for _, to := range a {
		if to > 0 {
			w.add(p.jumpRow(pair, from), jumpColumn(from, to), 1)
			from = to
		}
	}
	w.add(p.endRow(), jumpColumn(from, len(pair.Source)+1), 1)
}
