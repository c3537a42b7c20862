package viterbi4

import (
	"context"

	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/viterbi3"
)

const (
	// neighbourWork is the work of looking at one move or swap.
	neighbourWork = 4
	// maxSweeps limits the passes over the target words of one sweep.
	maxSweeps = 3
	// tieTolerance is the most by which rounding sets two equal changes of cost apart.
	tieTolerance = 1e-9
)

// A Climber improves alignments by the hill-climbing of Brown et al. (1993), as GIZA++ does it.
// Each step makes the best of all moves, which relink one target word, and swaps, which exchange
// the links of two. Ties go to the lowest target position, and there to swaps before moves.
// A step takes O(lm + m²) time.
//
// The zero value is ready for use. A Climber reuses its memory, and serves one goroutine at a time.
type Climber struct {
	p       *Problem
	options viterbi3.ClimbOptions
	budget  search.Budget
	pegger  search.Pegger

	cepts  cepts
	stake  []float64 // by source position: cepts.atStake
	growth []float64 // by source position: the cost of its next fertility, or +Inf if it is full
}

// Climb improves a in place and returns its cost, which is +Inf if it found no allowed alignment.
// A start that exceeds a fertility cap is repaired first. Climb panics unless a has m entries in 0..l.
func (c *Climber) Climb(p *Problem, a []int, options viterbi3.ClimbOptions) float64 {
	return c.ClimbContext(context.Background(), p, a, options)
}

// ClimbContext is Climb, but ends early when ctx does, with the best alignment so far.
func (c *Climber) ClimbContext(ctx context.Context, p *Problem, a []int, options viterbi3.ClimbOptions) float64 {
	if err := p.checkAlignment(a); err != nil {
		panic(err)
	}
	c.p, c.options, c.budget = p, options, search.NewBudget(ctx, 0, 0)
	if options.Pegging {
		return c.pegger.Climb(p, a, &c.budget, c.climb)
	}
	return c.climb(a, search.NoPeg)
}

// climb climbs from a, and leaves the link of the target position peg as it is.
func (c *Climber) climb(a []int, peg int) float64 {
	if !c.repair(a, peg) {
		return inf
	}
	for steps := 0; c.options.MaxSteps <= 0 || steps < c.options.MaxSteps; steps++ {
		if !c.step(a, peg) {
			break
		}
	}
	return c.p.Cost(a)
}

// sweep climbs from a in fewer looks than GIZA++ would: it makes each target word's best change at once.
func (c *Climber) sweep(a []int) {
	if !c.repair(a, search.NoPeg) {
		return
	}
	c.load(a)
	for n, unchanged := 0, 0; n < maxSweeps*len(a) && unchanged < len(a) && !c.budget.Spent(); n++ {
		j, best := n%len(a), neighbour{j: none, change: -search.MinGain}
		c.trySwaps(a, j, search.NoPeg, &best)
		c.tryMoves(a, j, &best)
		unchanged++
		if best.j != none {
			best.apply(a)
			c.load(a)
			unchanged = 0
		}
	}
}

// repair moves links away from the positions that are over their caps, the cheapest move first,
// with no regard to jumps. It reports whether there was room for them.
func (c *Climber) repair(a []int, peg int) bool {
	c.cepts.load(c.p, a)
	for from := range c.cepts.of {
		for c.cepts.of[from].size >= len(c.p.FertilityCosts(from)) {
			j, to := c.cheapestExit(a, from, peg)
			if j == none {
				return false
			}
			a[j] = to
			c.cepts.of[from].size--
			c.cepts.of[to].size++
		}
	}
	return true
}

// cheapestExit returns the target word that leaves the position from at the least cost, or none, and where it goes.
func (c *Climber) cheapestExit(a []int, from, peg int) (word, to int) {
	word, least, own := none, inf, c.p.LinkCosts(from)
	for i := range c.cepts.of {
		growth := c.growthOf(i)
		if growth == inf {
			continue
		}
		for j, link := range c.p.LinkCosts(i) {
			if a[j] != from || j == peg {
				continue
			}
			if cost := finite(link) - finite(own[j]) + growth; cost < least {
				word, to, least = j, i, cost
			}
		}
	}
	return word, to
}

// growthOf returns by how much the fertility of position i costs more with another link, or +Inf if it has no room.
func (c *Climber) growthOf(i int) float64 {
	room := len(c.p.FertilityCosts(i))
	if i == 0 && c.options.CapNull && len(c.cepts.of) > 1 {
		room = min(room, len(c.p.FertilityCosts(1)))
	}
	if c.cepts.of[i].size+1 >= room {
		return inf
	}
	return c.cepts.fertilityChange(i, +1)
}

// load prepares for a look at the neighbours of a, which is within the caps.
func (c *Climber) load(a []int) {
	c.cepts.load(c.p, a)
	c.stake, c.growth = c.stake[:0], c.growth[:0]
	for i := range c.cepts.of {
		c.stake = append(c.stake, c.cepts.atStake(i))
		c.growth = append(c.growth, c.growthOf(i))
	}
}

// A neighbour links the target word j to the position to. In a swap, the word partner gets the link that j had.
type neighbour struct {
	j, partner, to int
	change         float64 // in cost
}

func (n neighbour) apply(a []int) {
	if n.partner != none {
		a[n.partner] = a[n.j]
	}
	a[n.j] = n.to
}

// step makes the best move or swap, and reports whether there was one that gains and time to find it.
func (c *Climber) step(a []int, peg int) bool {
	c.load(a)
	best := neighbour{j: none, change: -search.MinGain}
	for j := range a {
		if c.budget.Spent() {
			return false
		}
		if j != peg {
			c.trySwaps(a, j, peg, &best)
			c.tryMoves(a, j, &best)
		}
	}
	if best.j == none {
		return false
	}
	best.apply(a)
	return true
}

// trySwaps replaces best by any better swap of j with a word after it.
func (c *Climber) trySwaps(a []int, j, peg int, best *neighbour) {
	x, from := &c.cepts, a[j]
	own := c.p.LinkCosts(from)
	for k := j + 1; k < len(a); k++ {
		to := a[k]
		other := c.p.LinkCosts(to)
		change := finite(own[k]) + finite(other[j]) - (finite(own[j]) + finite(other[k]))
		if change-c.stake[from]-c.stake[to] >= best.change || to == from || k == peg {
			continue
		}
		change += x.jumpChange(from, x.changed(from, j, k), to, x.changed(to, k, j), best.change-change)
		if change < best.change-tieTolerance {
			*best = neighbour{j, k, to, change}
		}
	}
	c.budget.Add(neighbourWork * (len(a) - j))
}

// tryMoves replaces best by any better move of j.
func (c *Climber) tryMoves(a []int, j int, best *neighbour) {
	x, from := &c.cepts, a[j]
	rest := x.changed(from, j, none)
	leaving := x.fertilityChange(from, -1) - finite(c.p.LinkCosts(from)[j])
	stake := c.stake[from] - rest.laterCost
	for to, growth := range c.growth {
		change := leaving + finite(c.p.LinkCosts(to)[j]) + growth
		if change-stake-c.stake[to] >= best.change || to == from {
			continue
		}
		change += x.jumpChange(from, rest, to, x.changed(to, none, j), best.change-change)
		if change < best.change-tieTolerance {
			*best = neighbour{j, none, to, change}
		}
	}
	c.budget.Add(neighbourWork * len(c.growth))
}
