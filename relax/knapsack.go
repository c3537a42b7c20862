package relax

import (
	"cmp"
	"math"
	"slices"
)

// A knapsack is one source word's problem: choose a count c_f for each of its cells, to minimise
//
//	φ(Σ_f c_f) + Σ_f h_f(c_f),   h_f(c) = penalty·[c > 0] − φ(c) − (the c highest prices).
//
// This is a multiple-choice knapsack. Merging the lower convex hulls of the h_f solves its relaxation,
// and gives a slope μ. Only counts whose reduced cost under μ is below the relaxation's gap can
// improve on its rounded solution, and only if the cell would not gain by going back to its best
// count under μ. A dynamic programme over those few finds the optimum.
type knapsack struct {
	phi      []float64
	cells    []knapsackCell
	items    []int32   // the cells' links, dearest first
	costs    []float64 // the cells' h(0), h(1), ...
	segments []segment

	fewest, most int // the totals that can improve on the rounded solution

	options    []option
	best, next []float64
	back       []int32
}

type knapsackCell struct {
	items, costs int32 // where its parts start
	size, count  int32 // the most links that it may buy, and how many it does
	least        int32 // for the dynamic programme: its least count, the end of its options, and its back pointers
	options      int32
	back         int32
}

// A segment of a convex hull raises a cell's count from one value to another.
type segment struct {
	slope    float64
	cell     int32
	from, to int32
}

type option struct {
	count   int32
	reduced float64
}

func (k *knapsack) reset() {
	k.cells, k.items, k.costs, k.segments = k.cells[:0], k.items[:0], k.costs[:0], k.segments[:0]
}

// addCell adds a cell with its offers, dearest first.
func (k *knapsack) addCell(offers []offer, penalty float64) {
	number, first := int32(len(k.cells)), len(k.segments)
	k.cells = append(k.cells, knapsackCell{items: int32(len(k.items)), costs: int32(len(k.costs)), size: int32(len(offers))})
	k.costs = append(k.costs, 0)
	start, paid := len(k.costs)-1, penalty
	for n, o := range offers {
		paid -= o.price
		cost := paid - k.phi[n+1]
		s := segment{cost - k.costs[start+n], number, int32(n), int32(n + 1)}
		k.items, k.costs = append(k.items, o.link), append(k.costs, cost)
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
	total, slope, bound, gap := k.mergeHulls()
	limit := k.tilted(total, slope) + gap
	for k.fewest = total; k.fewest > 0 && k.tilted(k.fewest-1, slope) < limit; {
		k.fewest--
	}
	for k.most = total; k.most < len(k.items) && k.tilted(k.most+1, slope) < limit; {
		k.most++
	}
	return slope, bound, gap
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
		total, cost = total+length, cost+s.slope*float64(length)
	}
	return total, min(slope, k.phi[total+1]-k.phi[total]), cost + k.phi[total], 0
}

// relief returns the most that the tilted φ can have fallen because a cell has extra more links than its best.
func (k *knapsack) relief(extra int, slope float64) float64 {
	total := max(k.fewest, extra)
	if extra < 0 {
		total = min(k.most, len(k.items)+extra)
	}
	return k.tilted(total-extra, slope) - k.tilted(total, slope)
}

// listOptions finds the counts of each cell that can be part of a better solution. It returns the sum of
// the least ones, the sum of the cells' minima under the slope, and the work of the dynamic programme.
func (k *knapsack) listOptions(slope, gap float64) (least int, base float64, work int) {
	k.options = k.options[:0]
	width := 1
	for n := range k.cells {
		c, best, lowest := &k.cells[n], 0, 0.0
		for count, cost := range k.costsOf(c) {
			if cost += slope * float64(count); cost < lowest {
				best, lowest = count, cost
			}
		}
		first := len(k.options)
		for count, cost := range k.costsOf(c) {
			if reduced := cost + slope*float64(count) - lowest; count == best || reduced < gap && reduced < k.relief(count-best, slope) {
				k.options = append(k.options, option{int32(count), reduced})
			}
		}
		c.least, c.options = k.options[first].count, int32(len(k.options))
		least, base = least+int(c.least), base+lowest
		if len(k.options) == first+1 {
			k.options = k.options[:first]
			c.options--
			continue
		}
		work += width * (len(k.options) - first)
		width = min(width+int(k.options[len(k.options)-1].count-c.least), k.most+1)
	}
	return least, base, work
}

// improve finds the best counts, given what relax returned, and returns their cost.
// If that needs more than maxWork steps it changes nothing, and returns bound.
func (k *knapsack) improve(slope, bound, gap float64, maxWork int) float64 {
	least, base, work := k.listOptions(slope, gap)
	if work > maxWork {
		return bound
	}
	if least > k.most {
		return bound + gap
	}
	k.best, k.back = append(k.best[:0], 0), k.back[:0]
	first := int32(0)
	for n := range k.cells {
		if c := &k.cells[n]; c.options > first {
			k.extend(c, k.options[first:c.options], gap, k.most-least+1)
			first = c.options
		} else {
			c.back = -1
		}
	}
	extra, optimum := -1, bound+gap
	for n, reduced := range k.best {
		if cost := base + reduced + k.tilted(least+n, slope); cost < optimum {
			extra, optimum = n, cost
		}
	}
	for n := len(k.cells) - 1; n >= 0 && extra >= 0; n-- {
		c := &k.cells[n]
		if c.count = c.least; c.back >= 0 {
			added := k.back[int(c.back)+extra]
			c.count, extra = c.least+added, extra-int(added)
		}
	}
	return optimum
}

// extend adds a cell to the dynamic programme, in which best[n] is the least reduced cost of n links
// beyond the cells' least counts.
func (k *knapsack) extend(c *knapsackCell, options []option, gap float64, maxWidth int) {
	width := min(len(k.best)+int(options[len(options)-1].count-c.least), maxWidth)
	c.back = int32(len(k.back))
	k.back = slices.Grow(k.back, width)[:len(k.back)+width]
	next, back := slices.Grow(k.next[:0], width)[:width], k.back[c.back:]
	for n := range next {
		next[n] = math.Inf(1)
	}
	for n, before := range k.best {
		if before >= gap {
			continue
		}
		for _, o := range options {
			added := o.count - c.least
			if n+int(added) >= width {
				break
			}
			if cost := before + o.reduced; cost < next[n+int(added)] {
				next[n+int(added)], back[n+int(added)] = cost, added
			}
		}
	}
	k.best, k.next = next, k.best
}

// appendBought appends the links that the cells buy.
func (k *knapsack) appendBought(bought []int32) []int32 {
	for _, c := range k.cells {
		bought = append(bought, k.items[c.items:][:c.count]...)
	}
	return bought
}
