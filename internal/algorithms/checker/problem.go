package checker

import (
	"context"
	"fmt"
)

// A Problem holds the costs of one pair, which are negative log probabilities. +Inf forbids.
// The source positions are 0..l, with NULL at 0, and the target positions 0..m−1.
type Problem struct {
	// Link[i][j] is the cost of linking target word j to position i.
	Link [][]float64
	// Fertility[i][k] is the cost of giving k links to position i. More than it lists are forbidden.
	Fertility [][]float64

	// Head and Later are nil under Model 3. Under Model 4, a cept is a source word with links.
	// Head is the cost of a cept's first link, to j, if the cept before it is that of position i and has the given centre:
	// the mean of its target positions, rounded up. The first cept has i = 0 and the centre −1.
	Head func(i, centre, j int) float64
	// Later is the cost of a cept's link to j, after its link to previous.
	Later func(previous, j int) float64
}

// Cost returns the cost of the alignment that links each target word j to position a[j].
func (p *Problem) Cost(a []int) (float64, error) {
	if len(a) != len(p.Link[0]) {
		return 0, fmt.Errorf("it has links for %d of %d target words", len(a), len(p.Link[0]))
	}
	type cept struct{ size, sum, head, last int }
	cepts, cost := make([]cept, len(p.Link)), 0.0
	for j, i := range a {
		if i < 0 || i >= len(p.Link) {
			return 0, fmt.Errorf("it links target word %d to position %d, outside 0..%d", j, i, len(p.Link)-1)
		}
		cost += p.Link[i][j]
		c := &cepts[i]
		if c.size == 0 {
			c.head = j
		} else if p.Head != nil && i > 0 {
			cost += p.Later(c.last, j)
		}
		c.size, c.sum, c.last = c.size+1, c.sum+j, j
	}
	previous, centre := 0, -1
	for i, c := range cepts {
		if c.size >= len(p.Fertility[i]) {
			return inf, nil
		}
		cost += p.Fertility[i][c.size]
		if p.Head != nil && i > 0 && c.size > 0 {
			cost += p.Head(previous, centre, c.head)
			previous, centre = i, centreOf(c.sum, c.size)
		}
	}
	return cost, nil
}

// centreOf returns the mean of some target positions, rounded up.
func centreOf(sum, size int) int { return (sum + size - 1) / size }

// A survey has what all the leaves of a pair need to know of its costs.
type survey struct {
	largest     float64 // the largest magnitude of a finite cost of a link or a jump
	fertilities float64 // the sum, over the source positions, of that of a fertility
	ceiling     float64 // no allowed alignment costs more
	widest      int     // the most links of a source word other than NULL

	// Under Model 4: the range of Head(i, centre, j) over the centres, at i·m + j, and that of Later.
	heads []span
	later span
}

// A span is the range of some costs.
type span struct {
	least, most float64 // NaN if a cost is
	mostFinite  float64 // −Inf if none is finite
}

var emptySpan = span{inf, -inf, -inf}

func (r *span) include(cost float64) {
	r.least, r.most = min(r.least, cost), max(r.most, cost)
	if cost < inf && cost > r.mostFinite {
		r.mostFinite = cost
	}
}

// magnitude returns the largest magnitude of a cost other than +Inf. It is NaN if a cost is.
func (r *span) magnitude() float64 { return max(-r.least, r.mostFinite, 0) }

func (s *survey) surveyCosts(ctx context.Context, p *Problem) error {
	*s = survey{heads: s.heads[:0], later: emptySpan}
	m := len(p.Link[0])
	for j := range m {
		links := emptySpan
		for _, row := range p.Link {
			links.include(row[j])
		}
		s.ceiling += links.mostFinite
		s.largest = max(s.largest, links.magnitude())
	}
	for i, g := range p.Fertility {
		fertilities := emptySpan
		for _, cost := range g {
			fertilities.include(cost)
		}
		s.ceiling += fertilities.mostFinite
		s.fertilities += fertilities.magnitude()
		if i > 0 {
			s.widest = max(s.widest, min(len(g)-1, m))
		}
	}
	if p.Head != nil {
		s.ceiling += float64(m) * s.surveyJumps(ctx, p)
	}
	if !(max(s.largest, s.fertilities) <= maxMagnitude) {
		return fmt.Errorf("the tables give a cost that is neither +Inf nor within ±%g", maxMagnitude)
	}
	return ctx.Err()
}

// surveyJumps fills heads and later. It returns the most that an allowed jump costs, but at least 0.
func (s *survey) surveyJumps(ctx context.Context, p *Problem) (most float64) {
	m := len(p.Link[0])
	for j := range m {
		for previous := range j {
			s.later.include(p.Later(previous, j))
		}
	}
	for i := 0; i < len(p.Link) && ctx.Err() == nil; i++ {
		for j := range m {
			heads := emptySpan
			if i == 0 {
				heads.include(p.Head(0, -1, j))
			} else {
				for centre := range m {
					heads.include(p.Head(i, centre, j))
				}
			}
			s.heads = append(s.heads, heads)
			most, s.largest = max(most, heads.mostFinite), max(s.largest, heads.magnitude())
		}
	}
	s.largest = max(s.largest, s.later.magnitude())
	return max(most, s.later.mostFinite)
}
