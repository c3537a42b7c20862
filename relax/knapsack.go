package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/ground/kernels"
)

// A knapsack is one source word's problem: choose a count c_f for each of its cells, to minimise
//
//	φ(Σ_f c_f) + Σ_f h_f(c_f),   h_f(c) = penalty·[c > 0] − φ(c) − (the c highest profits).
//
// This is a multiple-choice knapsack. Its relaxation puts the lower convex hull in place of each h_f. The cheapest
// way to a total N then takes the hulls' segments in order of slope, and it pays to go on until the next
// segment's slope outweighs that of φ. Call φ's slope at that point μ.
//
// Adding μ·c_f to each h_f and taking μ·N off φ(N) changes no solution's cost, and the minima of these
// terms add up to the relaxation's value. So a solution costs that plus the reduced cost of each term, which is
// its excess over its minimum. A solution within some reach of the relaxation uses only counts whose
// reduced cost is within that reach, and a dynamic programme over those few finds the best one.
type knapsack struct {
	phi      []float64
	cells    []knapsackCell
	items    []int32   // cell by cell, in order of falling profit
	costs    []float64 // the cells' h(0), h(1), ...
	segments []segment

	total        int // Σ c_f in the relaxation
	fewest, most int // the totals that can be part of a solution within reach

	options         []option
	stages          []stage
	table, infinite []float64 // the memory of the dynamic programme's rows, and what fills a new one
}

type knapsackCell struct {
	items, costs int32 // where its parts start
	size, count  int32 // the most items that may be chosen, and how many are
	least        int32 // its least count within reach
}

// A stage of the dynamic programme chooses the count of one cell.
type stage struct {
	cell    *knapsackCell
	options []option
	// before[n] is the least reduced cost with which the earlier stages choose n items beyond their least counts.
	before []float64
}

// A segment of a convex hull raises a cell's count from one value to another.
type segment struct {
	slope    float64
	cell     int32
	from, to int32
}

// An option is a count with its reduced cost: by how much h(count) + μ·count exceeds the cell's minimum.
type option struct {
	count   int32
	reduced float64
}

func (k *knapsack) reset() {
	k.cells, k.items, k.costs, k.segments = k.cells[:0], k.items[:0], k.costs[:0], k.segments[:0]
}

// addCell adds a cell with its items, in order of falling profit.
func (k *knapsack) addCell(items []int32, profits []float32, penalty float64) {
	number, first := int32(len(k.cells)), len(k.segments)
	k.cells = append(k.cells, knapsackCell{items: int32(len(k.items)), costs: int32(len(k.costs)), size: int32(len(items))})
	k.costs = append(k.costs, 0)
	start, running := len(k.costs)-1, penalty
	k.items = append(k.items, items...)
	for n, profit := range profits {
		running -= float64(profit)
		cost := running - k.phi[n+1]
		s := segment{cost - k.costs[start+n], number, int32(n), int32(n + 1)}
		k.costs = append(k.costs, cost)
		for last := len(k.segments) - 1; last >= first && k.segments[last].slope >= s.slope; last-- {
			s.from = k.segments[last].from
			s.slope = (cost - k.costs[start+int(s.from)]) / float64(s.to-s.from)
			k.segments = k.segments[:last]
		}
		k.segments = append(k.segments, s)
	}
}

func (k *knapsack) costsOf(c *knapsackCell) []float64 { return k.costs[c.costs:][:c.size+1] }

// relax solves the relaxation and rounds it. It returns the slope μ, the relaxation's value, and
// by how much the rounded counts cost more.
func (k *knapsack) relax() (slope, bound, gap float64) {
	k.total, slope, bound, gap = k.mergeHulls()
	k.limitTotals(slope, gap)
	return slope, bound, gap
}

// limitTotals sets fewest and most to the totals whose reduced cost is below reach.
func (k *knapsack) limitTotals(slope, reach float64) {
	limit := k.tilted(k.total, slope) + reach
	k.fewest, k.most = k.total, k.total
	for k.fewest > 0 && k.tilted(k.fewest-1, slope) < limit {
		k.fewest--
	}
	for k.most < len(k.items) && k.tilted(k.most+1, slope) < limit {
		k.most++
	}
}

// tilted returns φ(n) − μ·n.
func (k *knapsack) tilted(n int, slope float64) float64 { return k.phi[n] - slope*float64(n) }

// mergeHulls takes segments, cheapest first, while they pay. The total is that of the relaxation.
func (k *knapsack) mergeHulls() (total int, slope, bound, gap float64) {
	slices.SortFunc(k.segments, func(a, b segment) int { return cmp.Compare(a.slope, b.slope) })
	cost, slope := 0.0, math.Inf(1)
	for _, s := range k.segments {
		length, taken := int(s.to-s.from), 0
		for taken < length && s.slope+k.phi[total+taken+1]-k.phi[total+taken] < 0 {
			taken++
		}
		if taken == 0 {
			break
		}
		slope = -s.slope
		with := func(n int) float64 { return cost + s.slope*float64(n) + k.phi[total+n] }
		if taken < length {
			if with(length) < with(0) {
				k.cells[s.cell].count = s.to
			}
			return total + taken, slope, with(taken), min(with(0), with(length)) - with(taken)
		}
		k.cells[s.cell].count = s.to
		total += length
		cost += s.slope * float64(length)
	}
	return total, min(slope, k.phi[total+1]-k.phi[total]), cost + k.phi[total], 0
}

// relief returns the most that the tilted φ can have fallen because a cell has extra more items than its best count.
// In an optimum the cell's reduced cost is below that, or it would go back. As φ is convex, the most lies at an end of the totals.
func (k *knapsack) relief(extra int, slope float64) float64 {
	total := max(k.fewest, extra)
	if extra < 0 {
		total = min(k.most, len(k.items)+extra)
	}
	return k.tilted(total-extra, slope) - k.tilted(total, slope)
}

// listOptions makes a stage for each cell that has several counts within reach. It returns the sum of
// all cells' least such counts, the sum of their minima under the slope, and the work of the dynamic programme.
func (k *knapsack) listOptions(slope, reach float64) (least int, base float64, work int) {
	k.options, k.stages = k.options[:0], k.stages[:0]
	width := 1
	for n := range k.cells {
		c, best, lowest := &k.cells[n], 0, 0.0
		for count, cost := range k.costsOf(c) {
			if tilted := cost + slope*float64(count); tilted < lowest {
				best, lowest = count, tilted
			}
		}
		first := len(k.options)
		for count, cost := range k.costsOf(c) {
			reduced := cost + slope*float64(count) - lowest
			if count == best || reduced < reach && reduced < k.relief(count-best, slope) {
				k.options = append(k.options, option{int32(count), reduced})
			}
		}
		options := k.options[first:]
		c.least = options[0].count
		least += int(c.least)
		base += lowest
		if len(options) > 1 {
			k.stages = append(k.stages, stage{cell: c, options: options})
			work += width * len(options)
			width = min(width+int(options[len(options)-1].count-c.least), k.most+1)
		}
	}
	return least, base, work
}

// reachGrowth multiplies the reach when no solution lies within it.
const reachGrowth = 3

// improve finds the best counts, given what relax returned, and returns by how much they cost more than the bound.
//
// The dynamic programme is far smaller if it looks only within a short reach of the bound, so it starts with
// the given one and widens that. If it would need more than maxWork steps, it returns the last reach that had no solution.
func (k *knapsack) improve(slope, bound, gap, reach float64, maxWork int) (excess float64) {
	for ; excess < gap; reach *= reachGrowth {
		reach = min(reach, gap)
		k.limitTotals(slope, reach)
		least, base, work := k.listOptions(slope, reach)
		if work > maxWork {
			break
		}
		if cost, found := k.solveWithin(slope, bound, reach, least, base); found {
			return cost - bound
		}
		excess = reach
	}
	return excess
}

// solveWithin runs the dynamic programme on what listOptions returned. If there is a solution within reach
// of the bound, it sets the counts to the best one and returns its cost.
func (k *knapsack) solveWithin(slope, bound, reach float64, least int, base float64) (optimum float64, found bool) {
	if least > k.most {
		return 0, false
	}
	k.table = k.table[:0]
	row := k.newRow(1)
	row[0] = 0
	for n := range k.stages {
		k.stages[n].before = row
		row = k.extend(k.stages[n], k.most-least+1)
	}
	extra, optimum := -1, bound+reach
	for n, reduced := range row {
		if cost := base + reduced + k.tilted(least+n, slope); cost < optimum {
			extra, optimum = n, cost
		}
	}
	if extra < 0 {
		return 0, false
	}
	for n := range k.cells {
		k.cells[n].count = k.cells[n].least
	}
	for _, s := range slices.Backward(k.stages) {
		s.cell.count = s.bestCount(extra)
		extra -= int(s.cell.count - s.cell.least)
	}
	return optimum, true
}

// newRow returns a row of infinite costs. It has more of them up to its capacity, which is padded for the kernels.
func (k *knapsack) newRow(width int) []float64 {
	size := width + kernels.Lanes
	if len(k.table)+size > cap(k.table) { // the earlier rows keep their memory
		k.table = make([]float64, 0, cap(k.table)*3/2+size)
	}
	row := k.table[len(k.table):][:size:size]
	k.table = k.table[:len(k.table)+size]
	for len(k.infinite) < size {
		k.infinite = append(k.infinite, math.Inf(1))
	}
	copy(row, k.infinite)
	return row[:width]
}

// extend returns the row after a stage, cut to maxWidth.
func (k *knapsack) extend(s stage, maxWidth int) []float64 {
	next := k.newRow(min(len(s.before)+int(s.options[len(s.options)-1].count-s.cell.least), maxWidth))
	for _, o := range s.options {
		if added := int(o.count - s.cell.least); added < len(next) {
			n := kernels.Pad(min(len(s.before), len(next)-added))
			kernels.Lower(next[added:][:n], s.before[:n], o.reduced)
		}
	}
	return next
}

// bestCount returns the cell's count in the best solution that has extra items after the stage.
func (s stage) bestCount(extra int) (count int32) {
	least := math.Inf(1)
	for _, o := range s.options {
		if n := extra - int(o.count-s.cell.least); n >= 0 && n < len(s.before) && s.before[n]+o.reduced < least {
			count, least = o.count, s.before[n]+o.reduced
		}
	}
	return count
}

// appendChosen appends the items of the solution.
func (k *knapsack) appendChosen(chosen []int32) []int32 {
	for _, c := range k.cells {
		chosen = append(chosen, k.items[c.items:][:c.count]...)
	}
	return chosen
}
