package am

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// pairsPerJob is the number of pairs that a worker aligns at a time.
const pairsPerJob = 64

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
		var null float64
		v.candidates, null = lex[f].lookUp(source, v.candidates)
		v.advance(null, steps, v.back[j*states:][:states])
	}
	state := slices.Index(v.current, slices.Min(v.current))
	for j := len(target) - 1; j >= 0; j-- {
		links[j] = 0
		if from := v.back[j*states+state]; from != viaNull {
			links[j], state = uint16(state), int(from)
		}
	}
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
