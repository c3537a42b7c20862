package viterbi4

import (
	"slices"

	"github.com/exalign/exalign/internal/ground/kernels"
)

// A column stays in its pool while its excess is below farExcess, in nats, and was at most nearExcess
// in one of the last maxIdle prunings.
const (
	nearExcess = 1
	farExcess  = 5
	maxIdle    = 6
)

// A column is a cept that a source word may take.
type column struct {
	// cost is that of its links, its later words' jumps and its fertility.
	cost float64
	// value is the cost of the cheapest path that ends with it, in the last evaluation.
	value float64
	// excess is by how much the shortest path through it is longer than the shortest of all.
	excess       float64
	head, centre int32
	first, end   int32 // its words are pool.words[first:end]
	idle         int32 // the number of prunings in a row that found it not near the shortest path
}

// A pool has the columns of one source word that the search has met, in order of their centres.
type pool struct {
	columns []column
	words   []int32
}

func (p *pool) clear() { p.columns, p.words = p.columns[:0], p.words[:0] }

func (p *pool) wordsOf(c *column) []int32 { return p.words[c.first:c.end] }

// add adds the column of the given words, which ascend.
func (p *pool) add(words []int32, centre int, cost, value float64) {
	c := column{cost: cost, value: value, head: words[0], centre: int32(centre), first: int32(len(p.words))}
	p.words = append(p.words, words...)
	c.end = int32(len(p.words))
	k := len(p.columns)
	for k > 0 && p.columns[k-1].centre > c.centre {
		k--
	}
	p.columns = slices.Insert(p.columns, k, c)
}

// copyIf makes p a copy of the columns of another pool that keep accepts.
func (p *pool) copyIf(other *pool, keep func(*column) bool) {
	p.clear()
	for k := range other.columns {
		if !keep(&other.columns[k]) {
			continue
		}
		c := other.columns[k]
		words := other.wordsOf(&c)
		c.first, c.end = int32(len(p.words)), int32(len(p.words)+len(words))
		p.columns, p.words = append(p.columns, c), append(p.words, words...)
	}
}

// findExcesses sets the excess of each column, by a backward pass after an evaluation that had a solution.
func (s *Solver) findExcesses() {
	x, shortest := &s.relaxation, s.reachAfter(s.l)[s.m]
	fill(x.ahead, inf) // the least cost from each head to the end
	x.ahead[s.m] = 0
	for i := s.l; i > 0; i-- {
		columns, before, rest := s.pools[i].columns, s.reachAfter(i-1), 0.0
		for k := range columns {
			c := &columns[k]
			if k == 0 || columns[k-1].centre != c.centre {
				rest = kernels.AddMin(x.scratch, x.ahead, s.jumps.headsAfter(s.p.Class(i), int(c.centre)))
			}
			c.excess = c.value + rest - shortest
		}
		kernels.Shift(x.ahead, x.ahead, s.fertilityCosts(i)[0])
		for k := range columns {
			if c := &columns[k]; c.excess < inf {
				x.ahead[c.head] = min(x.ahead[c.head], shortest+c.excess-before[c.head])
			}
		}
	}
}

// prunePools drops the columns that are far from the shortest path of the last evaluation, or have long not been near it.
func (s *Solver) prunePools() {
	s.findExcesses()
	spare := &s.relaxation.spare
	for i := 1; i <= s.l; i++ {
		spare.copyIf(&s.pools[i], func(c *column) bool {
			c.idle++
			if c.excess <= nearExcess {
				c.idle = 0
			}
			return c.idle <= maxIdle && c.excess < farExcess
		})
		s.pools[i], *spare = *spare, s.pools[i]
	}
}
