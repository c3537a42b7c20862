package viterbi3

import (
	"context"

	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// forbidden stands for +Inf while climbing, so that differences stay defined and
// the climber works its way out of a start that has probability zero.
const forbidden = 100 * maxCost

// ClimbOptions choose among the variants of hill-climbing. The zero value climbs
// to a local minimum, with no limits but the problem's own.
type ClimbOptions struct {
	// CapNull lets no move raise NULL's fertility above the cap of the source words.
	CapNull bool
	// MaxSteps limits the steps of one climb, if positive.
	MaxSteps int
	// Pegging climbs again with each promising link forced into the start and held, and keeps the best result.
	Pegging bool
}

// GIZAOptions returns the options with which GIZA++ climbs by default.
func GIZAOptions() ClimbOptions { return ClimbOptions{CapNull: true, MaxSteps: 61} }

// A Climber improves alignments by the hill-climbing of Brown et al. (1993), as GIZA++ does it.
// Each step makes the best of all moves, which relink one target word, and swaps, which exchange
// the links of two. Ties go to the lowest target position, and there to swaps before moves.
// A step takes O(lm + m²) time.
//
// The zero value is ready for use. A Climber reuses its memory, and serves one goroutine at a time.
type Climber struct {
	p       *Problem
	options ClimbOptions
	budget  search.Budget
	steps   int       // tried by the last climb
	counts  []int     // the fertility of each source position
	current []float64 // the cost of each target word's link
	toCost  []float64 // the least cost of taking each target word into another source position
	to      []int     // that position

	pegger search.Pegger
}

// Climb improves a in place and returns its cost, which is +Inf if it found no allowed alignment.
// A start that exceeds a fertility cap is repaired first. Climb panics unless a has m entries in 0..l.
func (c *Climber) Climb(p *Problem, a []int, options ClimbOptions) float64 {
	return c.ClimbContext(context.Background(), p, a, options)
}

// ClimbContext is Climb, but stops when ctx ends, with the best alignment so far.
// That bounds the time of pegging, which climbs again for each promising link.
func (c *Climber) ClimbContext(ctx context.Context, p *Problem, a []int, options ClimbOptions) float64 {
	if err := p.checkAlignment(a); err != nil {
		panic(err)
	}
	c.prepare(p, options)
	c.budget = search.NewBudget(ctx, 0, 0)
	if options.Pegging {
		return c.pegger.Climb(p, a, &c.budget, c.climb)
	}
	return c.climb(a, search.NoPeg)
}

func (c *Climber) prepare(p *Problem, options ClimbOptions) {
	c.p, c.options = p, options
	c.counts = reuse.Resize(c.counts, p.l+1)
	c.current, c.toCost, c.to = reuse.Resize(c.current, p.m), reuse.Resize(c.toCost, p.m), reuse.Resize(c.to, p.m)
}

func (c *Climber) count(a []int) {
	clear(c.counts)
	for _, i := range a {
		c.counts[i]++
	}
}

// climb climbs from a, and leaves the link of the target position peg as it is.
func (c *Climber) climb(a []int, peg int) float64 {
	c.count(a)
	c.steps = 0
	if !c.repair(a, peg) {
		return inf
	}
	for gained := true; gained && (c.options.MaxSteps <= 0 || c.steps < c.options.MaxSteps); c.steps++ {
		c.budget.Add(len(c.p.links) + len(a)*len(a))
		if c.budget.Spent() {
			break
		}
		gained = c.step(a, peg)
	}
	return c.p.Cost(a)
}

// repair moves links away from the positions that are over their caps, the cheapest move first.
// It reports whether there was room for them.
func (c *Climber) repair(a []int, peg int) bool {
	for from := range c.counts {
		for c.counts[from] >= len(c.p.FertilityCosts(from)) {
			c.priceMoves(a)
			// One pricing serves several moves, until a receiver fills up.
			for moved := 0; c.counts[from] >= len(c.p.FertilityCosts(from)); moved++ {
				j := c.cheapestExit(a, from, peg)
				if j < 0 && moved == 0 {
					return false
				}
				if j < 0 {
					break
				}
				c.move(a, j, c.to[j])
			}
		}
	}
	return true
}

// cheapestExit returns the target word that leaves the position from at the least cost, or -1.
func (c *Climber) cheapestExit(a []int, from, peg int) int {
	best, bestCost := -1, inf
	for j, i := range a {
		if cost := c.toCost[j] - c.current[j]; i == from && j != peg && cost < bestCost && c.hasRoom(c.to[j]) {
			best, bestCost = j, cost
		}
	}
	return best
}

func (c *Climber) hasRoom(i int) bool {
	if i == 0 && c.options.CapNull && c.counts[0]+1 >= c.p.width {
		return false
	}
	return c.counts[i]+1 < len(c.p.FertilityCosts(i))
}

func (c *Climber) move(a []int, j, to int) {
	c.counts[a[j]]--
	c.counts[to]++
	a[j] = to
}

// priceMoves fills current, toCost and to.
func (c *Climber) priceMoves(a []int) {
	p, toCost, to := c.p, c.toCost[:len(a)], c.to[:len(a)]
	for j, i := range a {
		c.current[j], toCost[j] = finite(p.links[i*p.m+j]), inf
	}
	for i, k := range c.counts {
		if !c.hasRoom(i) {
			continue
		}
		g := p.FertilityCosts(i)
		grow := finite(g[k+1]) - finite(g[k])
		for j, link := range p.LinkCosts(i)[:len(a)] {
			if cost := link + grow; cost < toCost[j] && a[j] != i {
				toCost[j], to[j] = cost, i
			}
		}
	}
}

// step makes the best move or swap, and reports whether there was one that gains.
func (c *Climber) step(a []int, peg int) bool {
	c.priceMoves(a)
	p, current := c.p, c.current[:len(a)]
	best, bestJ, partner := -search.MinGain, -1, -1
	for j, i := range a {
		if j == peg {
			continue
		}
		row := p.LinkCosts(i)[:len(a)]
		for k := j + 1; k < len(a); k++ {
			change := finite(row[k]) + finite(p.links[a[k]*p.m+j]) - (current[j] + current[k])
			if change < best && a[k] != i && k != peg {
				best, bestJ, partner = change, j, k
			}
		}
		g := p.FertilityCosts(i)
		shrink := finite(g[c.counts[i]-1]) - finite(g[c.counts[i]])
		if change := c.toCost[j] - current[j] + shrink; change < best {
			best, bestJ, partner = change, j, -1
		}
	}
	switch {
	case bestJ < 0:
		return false
	case partner < 0:
		c.move(a, bestJ, c.to[bestJ])
	default:
		a[bestJ], a[partner] = a[partner], a[bestJ]
	}
	return true
}

func finite(cost float64) float64 {
	if cost > forbidden {
		return forbidden
	}
	return cost
}
