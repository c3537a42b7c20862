package checker

import (
	"math"
	"slices"
)

// sortSteps is the work of sorting, for each number sorted.
const sortSteps = 20

// model3Unbalanced is model3 without the rule that the sizes sum to m. That bound is weaker
// and much quicker, and it is enough for nearly all real leaves.
func (c *Checker) model3Unbalanced(u []float64) (least, peak float64, err error) {
	for i, g := range c.Fertility {
		cutoff := 0.0 // the most that one more link can save, so that no dearer link is worth taking
		for k := 1; k < len(g); k++ {
			if saving := g[k-1] - g[k]; saving > cutoff {
				cutoff = saving
			}
		}
		least += slices.Min(c.cheapestSets(i, u, cutoff))
		if least < inf {
			peak = max(peak, math.Abs(least))
		}
	}
	return least, peak, c.spend(len(c.Link) * (len(u) + 1) * sortSteps)
}

// model3 returns L(u) − Σu under Model 3: the least cost of giving each source position a set of target words,
// if the sizes of the sets sum to m. It adds one position after another, and keeps the least cost of each sum.
func (c *Checker) model3(u []float64) (least, peak float64, err error) {
	m := len(u)
	c.sums = filled(c.sums, m+1, inf)
	sums := c.sums
	sums[0] = 0
	for i := range c.Link {
		sets := c.cheapestSets(i, u, inf)
		for n := m; n >= 0; n-- { // downward, so that sums[n−k] is still without position i
			best := inf
			for k, cost := range sets[:min(n+1, len(sets))] {
				if total := sums[n-k] + cost; total < best {
					best = total
				}
			}
			sums[n] = best
		}
		if err := c.spend((m + 1) * (len(sets) + sortSteps)); err != nil {
			return 0, 0, err
		}
	}
	return sums[m], 0, nil
}

// cheapestSets returns, for k = 0, 1, ..., the least cost of giving position i a set of k target words, without jumps.
// That set has the words that are forced on i, and the free ones of least reduced cost. A reduced cost above
// cutoff counts as cutoff, which can only lower the result. The result is not empty, and the next call overwrites it.
func (c *Checker) cheapestSets(i int, u []float64, cutoff float64) []float64 {
	size, links, reduced := 0, 0.0, c.reduced[:0]
	for j, cost := range c.Link[i] {
		if c.forced[j] == i {
			size++
			links += cost - u[j]
		} else if cost-u[j] < cutoff && c.forced[j] == free {
			reduced = append(reduced, cost-u[j])
		}
	}
	slices.Sort(reduced)
	g := c.Fertility[i]
	c.reduced, c.row = reduced, filled(c.row, max(len(g), 1), inf)
	for k := size; k < len(g); k++ {
		c.row[k] = links + g[k]
		if k-size < len(reduced) {
			links += reduced[k-size]
		} else {
			links += cutoff
		}
	}
	return c.row
}
