package relax

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
)

// An ibm1Smoother works on the Lagrangian's working set, and takes the weights of all other items as 0.
// An item's profit is its token's u, so no variable is kept for a link.
type ibm1Smoother struct {
	smoothing
	working []cellList  // shared with the Lagrangian, which renews its elements
	weights [][]float32 // for each item of the working set
	bias    [][]float32 // likewise: a further cost; nil until the dive
	totals  []tokenWeights
}

// tokenWeights are the sum and the largest of the weights of a token's links.
type tokenWeights struct{ sum, largest float32 }

func newIBM1Smoother(g *lagrangian, start []float64) *ibm1Smoother {
	return &ibm1Smoother{
		smoothing: newSmoothing(g.layout, start), working: g.working,
		weights: make([][]float32, len(g.working)), totals: make([]tokenWeights, len(start)),
	}
}

func (s *ibm1Smoother) step(ctx context.Context, temperature, momentum float64) error {
	s.temperature, s.momentum = temperature, momentum
	if err := s.each(ctx, s.wordJobs, func(w, e int) { s.updateWord(&s.workers[w], e) }); err != nil {
		return err
	}
	clear(s.totals)
	for e, list := range s.working { // in a fixed order, so that the threads do not change the rounding
		for n, weight := range s.weights[e] {
			total := &s.totals[list.items[n]]
			// Positive numbers compare as their bits do, which needs no branch.
			largest := max(math.Float32bits(total.largest), math.Float32bits(weight))
			*total = tokenWeights{total.sum + weight, math.Float32frombits(largest)}
		}
	}
	return s.each(ctx, s.tokenJobs, func(_, t int) { s.updateToken(t) })
}

func (s *ibm1Smoother) updateWord(w *smoothWorker, e int) {
	list := s.working[e]
	w.values = gather(w.values, s.ahead, list.items)
	if s.bias != nil {
		for n, bias := range s.bias[e] {
			w.values[n] -= bias
		}
	}
	_, _, scale := s.solveWord(w, list.cells)
	if len(s.weights[e]) != len(list.items) { // a shorter list frees memory
		s.weights[e] = make([]float32, len(list.items))
	}
	weights := s.weights[e]
	for n := range weights {
		weights[n] = w.weights[n] * scale
	}
	if s.bias != nil {
		for n, weight := range weights {
			s.bias[e][n] -= s.pull * min(weight, 1)
		}
	}
}

// leastWeight stands in for the weights of a token that has next to none in the working set.
// Its u then rises by only three temperatures in a step, and cannot run far past the items that are not seen.
const leastWeight = 0.05

// updateToken uses that a link of weight x costs u − T·ln x.
func (s *ibm1Smoother) updateToken(t int) {
	cost := func(weight float32) float64 {
		return float64(s.ahead[t]) - s.temperature*math.Log(float64(max(weight, leastWeight)))
	}
	s.moveToken(t, cost(s.totals[t].largest), cost(s.totals[t].sum))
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
	for e, list := range s.working {
		items, weights := list.items, s.weights[e]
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
