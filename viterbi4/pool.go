package viterbi4

import "slices"

// A column is a cept that a source word may take.
type column struct {
	// cost is that of its links, its later words' jumps and its fertility.
	cost float64
	// value is the cost of the cheapest path that ends with it, in the last evaluation.
	value        float64
	head, centre int32
	first, end   int32 // its words are pool.words[first:end]
	idle         int32 // the number of prunings in a row that found it far from the best path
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
