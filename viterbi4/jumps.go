package viterbi4

import (
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// maxCachedCosts bounds the memory of a jumpTable, to 64 MB. A pair of 100 words needs an eighth of it at most.
const maxCachedCosts = 8 << 20

// A jumpTable has the costs of the jumps as vectors over the target positions. It computes a vector of
// head costs when that is first used, and forgets them all when it is full.
//
// A vector of heads has the entry m for the end of the pair, which costs nothing to reach.
// Every vector is padded with +Inf to the length width.
type jumpTable struct {
	d        *distortion
	m, width int

	offset []int32 // by source class and centre: where its vector ends in heads, or 0
	heads  []float64
	// leastHead has a vector for each source class, of the least cost of each head from any centre.
	leastHead []float64

	later      []float64 // a vector for each position, of the jumps to the later words after it
	hasLater   []bool
	leastLater []float64 // the least cost of the jump to each later word

	// No two jumps to one word differ in cost by as much as these: to a head after each source class, and to a later word.
	headSpread  []float64
	laterSpread float64
}

// lanes is the number of costs that the vector loops take at once.
const lanes = kernels.CostLanes

func (t *jumpTable) reset(p *Problem) {
	d := &p.distortion
	t.d, t.m = d, len(d.targetClass)
	t.width = (t.m + lanes) / lanes * lanes
	t.offset, t.heads = reuse.Resize(t.offset, len(d.sourceLabels)*(t.m+1)), t.heads[:0]
	clear(t.offset)
	t.leastHead = reuse.Resize(t.leastHead, len(d.sourceLabels)*t.width)
	t.headSpread, t.laterSpread = t.headSpread[:0], spread(d.later)
	for class := range d.sourceLabels {
		least, rows := t.leastHeads(class), d.headRows(class)
		t.headSpread = append(t.headSpread, spread(rows))
		for j, f := range d.targetClass {
			least[j] = rows[f].least
		}
		t.pad(least, 0)
	}
	t.later, t.hasLater = reuse.Resize(t.later, t.m*t.width), reuse.Resize(t.hasLater, t.m)
	clear(t.hasLater)
	t.leastLater = reuse.Resize(t.leastLater, t.width)
	for j, f := range d.targetClass {
		t.leastLater[j] = d.later[f].least
	}
	t.pad(t.leastLater, inf)
}

// spreadMargin keeps a spread above the differences that it bounds, whatever rounding does to a sum with it.
const spreadMargin = 1e-3

func spread(rows []jumpRow) float64 {
	widest := 0.0
	for k := range rows {
		if r := &rows[k]; r.least < inf {
			widest = max(widest, r.most-r.least)
		}
	}
	return widest + spreadMargin
}

func (t *jumpTable) pad(vector []float64, end float64) {
	fill(vector[t.m:], inf)
	vector[t.m] = end
}

func (t *jumpTable) leastHeads(class int) []float64 {
	return t.leastHead[class*t.width : (class+1)*t.width]
}

// headsAfter returns the cost of each head after a cept of the given source class and centre.
// It holds until the next call.
func (t *jumpTable) headsAfter(class, centre int) []float64 {
	end := int(t.offset[class*(t.m+1)+centre+1])
	if end == 0 {
		end = t.addHeads(class, centre)
	}
	return t.heads[end-t.width : end]
}

func (t *jumpTable) addHeads(class, centre int) (end int) {
	if len(t.heads)+t.width > maxCachedCosts {
		t.heads = t.heads[:0]
		clear(t.offset)
	}
	end = len(t.heads) + t.width
	if end > cap(t.heads) {
		t.heads = append(make([]float64, 0, max(end, min(4*end, maxCachedCosts))), t.heads...)
	}
	t.heads = t.heads[:end]
	vector, rows := t.heads[end-t.width:], t.d.headRows(class)
	for j, f := range t.d.targetClass {
		vector[j] = t.d.cost(&rows[f], j-centre)
	}
	t.pad(vector, 0)
	t.offset[class*(t.m+1)+centre+1] = int32(end)
	return end
}

// laterAfter returns the cost of each later word after the word previous, which is +Inf up to previous.
func (t *jumpTable) laterAfter(previous int) []float64 {
	vector := t.later[previous*t.width : (previous+1)*t.width]
	if !t.hasLater[previous] {
		t.hasLater[previous] = true
		fill(vector, inf)
		for j := previous + 1; j < t.m; j++ {
			vector[j] = t.d.cost(&t.d.later[t.d.targetClass[j]], j-previous)
		}
	}
	return vector
}
