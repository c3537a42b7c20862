package checker

import "slices"

// sortSteps is the work of sorting, for each number sorted.
const sortSteps = 20

// model3 returns L(u) − Σu under Model 3: the least cost of giving each source position a set of target words,
// if the sizes of the sets sum to m. It adds one position after another, and keeps the least cost of each sum.
func (c *Checker) model3(u []float64) (least, peak float64, err error) {
	m := len(u)
	c.sums = filled(c.sums, m+1, inf)
	sums := c.sums
	sums[0] = 0
	for i := range c.Link {
		sets := c.cheapestSets(i, u)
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
// That set has the words that are forced on i, and the free ones of least reduced cost. The next call overwrites the result.
func (c *Checker) cheapestSets(i int, u []float64) []float64 {
	size, links := 0, 0.0
	c.reduced = c.reduced[:0]
	for j, cost := range c.Link[i] {
		switch c.forced[j] {
		case free:
			c.reduced = append(c.reduced, cost-u[j])
		case i:
			size++
			links += cost - u[j]
		}
	}
	slices.Sort(c.reduced)
	g := c.Fertility[i]
	c.row = filled(c.row, min(len(g), size+len(c.reduced)+1), inf)
	for k := size; k < len(c.row); k++ {
		if k > size {
			links += c.reduced[k-size-1]
		}
		c.row[k] = links + g[k]
	}
	return c.row
}
