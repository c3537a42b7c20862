package am

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// A lexicon holds −ln p(f|e) for the word pairs of an alignment, in a hash table for each target word.
type lexicon []lexiconTable

// A lexiconTable has a power of two of slots. Most look-ups miss, and the filter is small enough
// to stay in the cache and answer those.
type lexiconTable struct {
	slots  []lexiconSlot
	filter []uint8 // a bit for each hash value, set if some word has it; there is a byte for each slot
}

type lexiconSlot struct {
	key  corpus.Word // the source word plus 1, or 0 in an empty slot
	cost float64
}

// hash returns the slot at which the search for e starts, and e's bit in that slot's byte of the filter.
func (t *lexiconTable) hash(e corpus.Word) (home int, bit uint8) {
	const goldenRatio = 0x9E3779B1 // Fibonacci hashing
	h := uint64(uint32(e)*goldenRatio) * uint64(len(t.slots))
	return int(h >> 32), uint8(h>>29) & 7
}

// slot returns the place of e, or the empty one where it belongs.
func (t *lexiconTable) slot(e corpus.Word) *lexiconSlot {
	n, _ := t.hash(e)
	for t.slots[n].key != e+1 && t.slots[n].key != 0 {
		n = (n + 1) & (len(t.slots) - 1)
	}
	return &t.slots[n]
}

func (s *state) estimateLexicon(ctx context.Context, threads int) (lexicon, error) {
	lex, ev := make(lexicon, s.targetWords()), currentLinks()
	err := s.forEachColumn(ctx, threads, func(f int, c *column) {
		c.load(s.Problem, f, s.links, ev)
		size := 2 << bits.Len(uint(len(c.used))) // at most half full
		t := lexiconTable{make([]lexiconSlot, size), make([]uint8, size)}
		for _, e := range c.used {
			*t.slot(e) = lexiconSlot{e + 1, math.Log(float64(s.total[e]) / c.values[e])}
			home, bit := t.hash(e)
			t.filter[home] |= 1 << bit
		}
		lex[f] = t
	})
	return lex, err
}

// A candidate is a position whose word the lexicon allows for the current token.
type candidate struct {
	i int
	lexiconSlot
}

// lookUp lists the candidates in source, in the memory of scratch. It also returns the cost of NULL.
func (t *lexiconTable) lookUp(source []corpus.Word, scratch []candidate) (found []candidate, null float64) {
	// The first two loops have no branch to guess, so their waits for memory overlap.
	likely, n := slices.Grow(scratch[:0], len(source))[:len(source)], 0
	for i, e := range source {
		home, bit := t.hash(e)
		likely[n].i = i
		n += int(t.filter[home] >> bit & 1)
	}
	for k := range likely[:n] {
		home, _ := t.hash(source[likely[k].i])
		likely[k].lexiconSlot = t.slots[home]
	}
	found, null = likely[:0], math.Inf(1)
	for _, c := range likely[:n] {
		if e := source[c.i]; c.key != e+1 {
			c.lexiconSlot = *t.slot(e)
		}
		switch {
		case c.key == 0:
		case c.i == 0:
			null = c.cost
		default:
			found = append(found, c)
		}
	}
	return found, null
}
