package relax

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// An ibm1Smoother works on the Lagrangian's working set, and takes the weights of all other items as 0.
// An item's profit is its token's u, so no variable is kept for a link.
type ibm1Smoother struct {
	smoothing
	working []cellList       // shared with the Lagrangian, which renews its elements
	bias    [][]float32      // a further cost of each item of the working set; nil until the dive
	totals  [][]tokenWeights // by worker, then by token; 0 between steps
}

// tokenWeights are the sum and the largest of the weights of some links of a token, in units of weightUnit.
// Whole numbers add up to the same in any order, so the result does not depend on the threads.
type tokenWeights struct{ sum, largest uint32 }

const (
	weightUnit = 0x1p-14
	// maxAdders is the most workers that add up weights, since each needs memory for every token.
	maxAdders = 8
)

func (w tokenWeights) plus(other tokenWeights) tokenWeights {
	return tokenWeights{uint32(min(uint64(w.sum)+uint64(other.sum), math.MaxUint32)), max(w.largest, other.largest)}
}

func newIBM1Smoother(g *lagrangian, start []float64) *ibm1Smoother {
	s := &ibm1Smoother{smoothing: newSmoothing(g.layout, start), working: g.working}
	for range min(g.threads, maxAdders) {
		s.totals = append(s.totals, make([]tokenWeights, len(start)))
	}
	return s
}

func (s *ibm1Smoother) step(ctx context.Context, temperature, momentum float64) error {
	s.temperature, s.momentum = temperature, momentum
	err := parallel.For(ctx, len(s.totals), len(s.wordJobs), func(worker, job int) error {
		for e := s.wordJobs[job].first; e < s.wordJobs[job].end; e++ {
			s.updateWord(&s.workers[worker], e, s.totals[worker])
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.each(ctx, s.tokenJobs, func(_, t int) { s.updateToken(t) })
}

// weigh solves the block of word e. The weights of its items are w.weights times the scale.
func (s *ibm1Smoother) weigh(w *smoothWorker, e int) (scale float32) {
	w.values = gather(w.values, s.ahead, s.working[e].items)
	if s.bias != nil {
		for n, bias := range s.bias[e] {
			w.values[n] -= bias
		}
	}
	_, _, scale = s.solveWord(w, s.working[e].cells)
	return scale
}

func (s *ibm1Smoother) updateWord(w *smoothWorker, e int, totals []tokenWeights) {
	scale, items := s.weigh(w, e), s.working[e].items
	weights := w.weights[:len(items)]
	for n, t := range items {
		units := uint32(min(int64(weights[n]*(scale/weightUnit)), math.MaxUint32))
		totals[t] = totals[t].plus(tokenWeights{units, units})
	}
	if s.bias != nil {
		for n, weight := range weights {
			s.bias[e][n] -= s.pull * min(weight*scale, 1)
		}
	}
}

// leastWeight stands in for the weights of a token that has next to none in the working set.
// Its u then rises by only three temperatures in a step, and cannot run far past the items that are not seen.
const leastWeight = 0.05

// updateToken uses that a link of weight x costs u − T·ln x.
func (s *ibm1Smoother) updateToken(t int) {
	var total tokenWeights
	for _, totals := range s.totals {
		total = total.plus(totals[t])
		totals[t] = tokenWeights{}
	}
	cost := func(units uint32) float64 {
		return float64(s.ahead[t]) - s.temperature*math.Log(max(float64(units)*weightUnit, leastWeight))
	}
	s.moveToken(t, cost(total.largest), cost(total.sum))
}

func (s *ibm1Smoother) dive(pull float64) {
	s.pull = float32(pull)
	if s.bias != nil {
		return
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for _, list := range s.working {
		s.bias = append(s.bias, randomBias(rng, len(list.items)))
	}
}

// rounding gives each token its likeliest link under the weights' relative frequencies p(f|e), as
// am would. Doing that here saves the memory of a weight for every link.
func (s *ibm1Smoother) rounding() am.Options {
	likeliest, words := make([]float64, s.tokens()), make([]corpus.Word, s.tokens())
	w := &s.workers[0]
	for e, list := range s.working {
		s.weigh(w, e)
		items, weights := list.items, w.weights[:len(list.items)]
		total := sum(weights)
		for _, c := range list.cells {
			probability := sum(weights[:c.size]) / total
			for _, t := range items[:c.size] {
				if probability > likeliest[t] {
					likeliest[t], words[t] = probability, corpus.Word(e)
				}
			}
			items, weights = items[c.size:], weights[c.size:]
		}
	}
	text := s.problem.Corpus()
	a := make(am.Alignment, text.Len())
	for k := range a {
		for _, e := range words[s.firstToken[k]:s.firstToken[k+1]] {
			a[k] = append(a[k], uint16(slices.Index(text.Pair(k).Source, e)+1)) // NULL is not found, and is at 0
		}
	}
	return am.Options{Start: a}
}

func sum(values []float32) (total float64) {
	for _, value := range values {
		total += float64(value)
	}
	return total
}
