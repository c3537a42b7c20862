package viterbi3

// marginals is the memory of reduce.
type marginals struct {
	degree []int // the links left to each target word
	last   []int // the row of one of them
}

// reduce removes the links and fertilities whose use would lift the last evaluation, which gave bound
// at the given prices, up to the incumbent's cost. It then settles the words that have one link left.
// It reports false if the node has nothing better than the incumbent.
func (s *Solver) reduce(prices []float64, bound float64) bool {
	x := &s.ascent.marginals
	x.degree, x.last = resize(x.degree, s.p.m), resize(x.last, s.p.m)
	clear(x.degree)
	slack := s.bestCost - Tolerance - bound
	for i := range s.rows {
		r, c := &s.rows[i], &s.relaxation.choices[i]
		entry := r.dropFertilities(c, c.cost+slack)
		limit := c.cost + slack - entry
		if entry == inf {
			limit = -inf
		}
		links := r.links
		for k := 0; k < len(links); {
			l := links[k]
			if l.cost-prices[l.j] >= limit {
				links = removeLink(links, k)
				continue
			}
			x.degree[l.j]++
			x.last[l.j] = i
			k++
		}
		s.budget.add(len(r.links))
		r.links = links
	}
	return s.settle()
}

// dropFertilities narrows the row to the fertilities that cost less than limit. It returns a lower
// bound on the cost of the row, less that of one link, when that link must be used.
func (r *row) dropFertilities(c *choice, limit float64) (entry float64) {
	lo, hi := r.hi+1, r.lo-1
	entry, sum, before := inf, 0.0, inf
	for k := r.fixed; k <= r.hi; k++ {
		if k > r.fixed {
			before = sum
			sum += c.offers[k-r.fixed-1].cost
		}
		if k >= r.lo && r.g[k]+sum < limit {
			lo, hi = min(lo, k), k
			entry = min(entry, r.g[k]+before)
		}
	}
	r.lo, r.hi = lo, hi
	return entry
}

func removeLink(links []link, k int) []link {
	n := len(links) - 1
	links[k], links[n] = links[n], links[k]
	return links[:n]
}

// settle fixes each target word that has one link left. It reports false if some word has none.
func (s *Solver) settle() bool {
	x, free := &s.ascent.marginals, s.free[:0]
	for _, j := range s.free {
		switch x.degree[j] {
		case 0:
			return false
		case 1:
			r, k := &s.rows[x.last[j]], 0
			for r.links[k].j != j {
				k++
			}
			s.fixedCost += r.links[k].cost
			r.links = removeLink(r.links, k)
			r.fixed++
			s.owner[j] = x.last[j]
		default:
			free = append(free, j)
		}
	}
	s.free = free
	return true
}
