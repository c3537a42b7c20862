package am

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/parallel"
)

// pairsPerJob is the number of pairs that a worker aligns at a time.
const pairsPerJob = 64

// A lexicon holds −ln p(f|e) for the word pairs of an alignment. Each target word has a hash table
// of its own, so the look-ups of one token stay within a few cache lines.
type lexicon []lexiconTable

// A lexiconTable has a power of two of slots. Most look-ups miss, so the keys lie apart from the costs.
type lexiconTable struct {
	keys  []corpus.Word // the source word plus 1, or 0 in an empty slot
	costs []float64
}

// home returns the slot at which the search for e starts.
func (t *lexiconTable) home(e corpus.Word) int {
	const goldenRatio = 0x9E3779B1 // Fibonacci hashing
	return int(uint64(uint32(e)*goldenRatio) * uint64(len(t.keys)) >> 32)
}

// slot returns the place of e, or the empty one where it belongs.
func (t *lexiconTable) slot(e corpus.Word) int {
	n := t.home(e)
	for t.keys[n] != e+1 && t.keys[n] != 0 {
		n = (n + 1) & (len(t.keys) - 1)
	}
	return n
}

func (s *state) estimateLexicon(ctx context.Context, threads int) (lexicon, error) {
	lex, ev := make(lexicon, s.targetWords()), currentLinks()
	err := s.forEachColumn(ctx, threads, func(f int, c *column) {
		c.load(s.Problem, f, s.links, ev)
		slots := 4 << bits.Len(uint(len(c.used))) // at most a quarter full
		lex[f] = lexiconTable{make([]corpus.Word, slots), make([]float64, slots)}
		for _, e := range c.used {
			n := lex[f].slot(e)
			lex[f].keys[n], lex[f].costs[n] = e+1, math.Log(float64(s.total[e])/c.values[e])
		}
	})
	return lex, err
}

// viterbi replaces the links by the Viterbi links under their own relative frequencies.
// That never raises the energy, not even if ctx ends half-way.
func (s *state) viterbi(ctx context.Context, threads int) error {
	defer s.recount()
	model, isChain := s.positions.(chain)
	if !isChain {
		return s.decode(ctx, threads, s.links, currentLinks())
	}
	lex, err := s.estimateLexicon(ctx, threads)
	if err != nil {
		return err
	}
	steps := model.estimate()
	trellises := make([]trellis, parallel.Workers(threads))
	return parallel.For(ctx, threads, (len(s.pairs)+pairsPerJob-1)/pairsPerJob, func(worker, job int) error {
		for k := job * pairsPerJob; k < min((job+1)*pairsPerJob, len(s.pairs)) && ctx.Err() == nil; k++ {
			pair := s.pairs[k]
			trellises[worker].align(s.source(pair), s.corpus.Pair(k).Target, lex, steps, pair.of(s.links))
		}
		return ctx.Err()
	})
}

// A trellis is the scratch memory of the Viterbi algorithm. A state is the last linked position,
// or 0 before the first link, so a NULL link keeps the state.
type trellis struct {
	previous, current []float64
	back              []int32 // for each token and state: the state before, or viaNull
	candidates        []candidate
}

const viaNull = -1

// A candidate is a position whose word the lexicon allows for the current token.
type candidate struct {
	i    int
	cost float64
}

// align writes the best path to links. There is one, since the old links have a finite cost.
func (v *trellis) align(source, target []corpus.Word, lex lexicon, steps stepCosts, links []uint16) {
	states := len(source)
	v.previous = slices.Grow(v.previous[:0], states)[:states]
	v.current = slices.Grow(v.current[:0], states)[:states]
	v.back = slices.Grow(v.back[:0], states*len(target))[:states*len(target)]
	fillInfinite(v.current)
	v.current[0] = 0
	for j, f := range target {
		v.previous, v.current = v.current, v.previous
		v.advance(v.lookUp(source, &lex[f]), steps, v.back[j*states:][:states])
	}
	state := slices.Index(v.current, slices.Min(v.current))
	for j := len(target) - 1; j >= 0; j-- {
		links[j] = 0
		if from := v.back[j*states+state]; from != viaNull {
			links[j], state = uint16(state), int(from)
		}
	}
}

// lookUp lists a token's candidates, and returns the lexical cost of its NULL link.
func (v *trellis) lookUp(source []corpus.Word, table *lexiconTable) (null float64) {
	// The first two loops have no branch to guess, so their waits for memory overlap.
	likely, n := slices.Grow(v.candidates[:0], len(source))[:len(source)], 0
	for i, e := range source {
		likely[n].i = i
		n += int(uint32(-table.keys[table.home(e)]) >> 31) // 1 unless the slot is empty
	}
	for k := range likely[:n] {
		likely[k].cost = table.costs[table.home(source[likely[k].i])]
	}
	v.candidates, null = likely[:0], math.Inf(1)
	for _, c := range likely[:n] {
		slot := table.slot(source[c.i])
		if slot != table.home(source[c.i]) {
			c.cost = table.costs[slot]
		}
		switch {
		case table.keys[slot] == 0:
		case c.i == 0:
			null = c.cost
		default:
			v.candidates = append(v.candidates, c)
		}
	}
	return null
}

func (v *trellis) advance(nullWord float64, steps stepCosts, back []int32) {
	current := v.current
	fillInfinite(current)
	for from, before := range v.previous {
		if before > math.MaxFloat64 {
			continue
		}
		row, base, null := steps(len(current)-1, from)
		if cost := before + null + nullWord; cost < current[from] {
			current[from], back[from] = cost, viaNull
		}
		if row == nil {
			continue
		}
		for _, c := range v.candidates {
			if cost := before + base + row[c.i] + c.cost; cost < current[c.i] {
				current[c.i], back[c.i] = cost, int32(from)
			}
		}
	}
}

func fillInfinite(costs []float64) {
	for i := range costs {
		costs[i] = math.Inf(1)
	}
}
