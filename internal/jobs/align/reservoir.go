package align

import (
	"cmp"
	"container/heap"
	"slices"
)

// A Limit bounds a sample. A field that is 0 sets no bound.
type Limit struct {
	Pairs int
	// Tokens counts both sides. The weights of priors count too: weightsPerToken of them take a token's memory.
	Tokens int
}

const weightsPerToken = 2

func (l Limit) exceededBy(pairs, tokens int) bool {
	return l.Pairs > 0 && pairs > l.Pairs || l.Tokens > 0 && tokens > l.Tokens
}

// A reservoir draws an even sample from a stream of unknown length, in memory that only the limit bounds.
//
// Pair k has the key k/φ mod 1, where φ is the golden ratio, and the sample is the pairs with the least
// keys that fit the limit. By the three-distance theorem the gaps between them have at most three
// lengths (Knuth, The Art of Computer Programming, section 6.4). Unlike every n-th pair, they do not fall
// in step with a corpus whose sources alternate.
type reservoir struct {
	limit  Limit
	held   entries
	tokens int // of the held pairs
	// full says that a pair was left out. Then cut is the least key of such a pair.
	full bool
	cut  uint64
}

type entry struct {
	key           uint64
	index, tokens int
	record        record
}

const (
	// inverseGoldenRatio is 1/φ in units of 2⁻⁶⁴.
	inverseGoldenRatio = 0x9E3779B97F4A7C15
	// alwaysKept is the key of a pair with known links.
	alwaysKept = 0
)

// entryOf describes pair k, without its record.
func entryOf(k int, p *Pair) entry {
	e := entry{key: uint64(k+1) * inverseGoldenRatio, index: k, tokens: p.size()}
	if len(p.Prior.Known.Sure) > 0 {
		e.key = alwaysKept
	}
	return e
}

// wants reports whether add may be called with e.
func (r *reservoir) wants(e entry) bool { return !r.full || e.key < r.cut }

// add takes e in, and drops the pairs that no longer fit. A sample keeps at least one.
func (r *reservoir) add(e entry) {
	heap.Push(&r.held, e)
	r.tokens += e.tokens
	for r.limit.exceededBy(len(r.held), r.tokens) && len(r.held) > 1 && r.held[0].key != alwaysKept {
		dropped := heap.Pop(&r.held).(entry)
		r.tokens -= dropped.tokens
		r.full, r.cut = true, dropped.key
	}
}

// take empties the reservoir, and returns the sample in the order of the corpus.
func (r *reservoir) take() []entry {
	held := r.held
	r.held = nil
	slices.SortFunc(held, func(a, b entry) int { return cmp.Compare(a.index, b.index) })
	return held
}

// entries are a heap with the greatest key first.
type entries []entry

func (h entries) Len() int           { return len(h) }
func (h entries) Less(a, b int) bool { return h[a].key > h[b].key }
func (h entries) Swap(a, b int)      { h[a], h[b] = h[b], h[a] }
func (h *entries) Push(e any)        { *h = append(*h, e.(entry)) }

func (h *entries) Pop() any {
	last := len(*h) - 1
	e := (*h)[last]
	(*h)[last] = entry{} // frees the record
	*h = (*h)[:last]
	return e
}
