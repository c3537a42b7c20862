package viterbi3

import "github.com/exalign/exalign/internal/ground/reuse"

// A reduction is the memory of reduce.
type reduction struct {
	degree []int // the links left to each target word
	last   []int // the row of one of them
}

// reduce removes the links and fertilities whose use would lift the last evaluation, which gave bound
// at the given multipliers, up to the incumbent's cost. It then settles the words that have one link left.
// It reports false if the node has nothing better than the incumbent.
func (s *Solver) reduce(multipliers []float64, bound float64) bool {
	x := &s.reduction
	x.degree, x.last = reuse.Resize(x.degree, s.p.m), reuse.Resize(x.last, s.p.m)
	clear(x.degree)
	slack := s.bestCost - Tolerance - bound
	if s.relaxation.balanced {
		slack += s.relaxation.balance.rise // the options count from the unbalanced choices
		s.completeOptions(slack)
	}
	for n, i := range s.active {
		r, c := &s.rows[i], &s.relaxation.subproblems[i]
		var limit float64
		if s.relaxation.balanced {
			limit = r.keepOptions(c, s.relaxation.balance.optionsOf(n), slack)
		} else {
			limit = r.keepFertilities(c, slack)
		}
		s.budget.Add(rowWork + len(r.links))
		r.links = keepBelow(r.links, multipliers, limit)
		for _, l := range r.links {
			x.degree[l.j]++
			x.last[l.j] = i
		}
	}
	return s.settle() && s.narrowRows()
}

// keepFertilities narrows the row to the fertilities that cost less than slack more than its choice.
// It returns the reduced cost from which a link fits into none of them: such a link would
// replace the dearest link of a fertility, at best.
func (r *row) keepFertilities(c *subproblem, slack float64) (limit float64) {
	lo, hi, limit := r.hi+1, r.lo-1, -inf
	sum, dearest := 0.0, -inf
	for k := r.fixed; k <= r.hi; k++ {
		if n := k - r.fixed; n > 0 {
			if dearest = c.cutoff; n <= len(c.links) {
				dearest = c.links[n-1].cost
			}
			sum += dearest
		}
		if room := slack - (r.g[k] + sum - c.cost); k >= r.lo && room > 0 {
			lo, hi = min(lo, k), k
			if k > r.fixed && dearest+room > limit {
				limit = dearest + room
			}
		}
	}
	r.lo, r.hi = lo, hi
	return limit
}

// keepOptions is keepFertilities for the balanced relaxation, in which a fertility costs the other rows something too.
func (r *row) keepOptions(c *subproblem, options []option, slack float64) (limit float64) {
	lo, hi, limit := r.hi+1, r.lo-1, -inf
	for _, o := range options {
		if room := slack - o.excess - o.rest; room > 0 {
			lo, hi = min(lo, r.fixed+o.taken), r.fixed+o.taken
			if o.taken > 0 {
				limit = max(limit, c.links[o.taken-1].cost+room)
			}
		}
	}
	r.lo, r.hi = lo, hi
	return limit
}

// keepBelow moves the links whose reduced cost is below limit to the front, and returns them.
func keepBelow(links []link, multipliers []float64, limit float64) []link {
	n := 0
	for k, l := range links {
		links[k], links[n] = links[n], l
		if l.cost-multipliers[l.j] < limit { // compiled without a jump
			n++
		}
	}
	return links[:n]
}

// settle fixes each target word that has one link left. It reports false if some word has none.
func (s *Solver) settle() bool {
	x, free := &s.reduction, s.free[:0]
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
			end := len(r.links) - 1
			r.links[k], r.links[end] = r.links[end], r.links[k]
			r.links = r.links[:end]
			r.fixed++
			s.owner[j] = x.last[j]
		default:
			free = append(free, j)
		}
	}
	s.free = free
	return true
}
