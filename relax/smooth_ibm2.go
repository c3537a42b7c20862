package relax

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// An ibm2Smoother works on all links. A working set would not help: a position's cost is lowest when
// all its tokens have the same weight, so most links have some.
type ibm2Smoother struct {
	smoothing
	// lexical passes messages by link. A word reads each item's profit, and overwrites it with the
	// link's lexical cost: its share, plus μ. A token reads those costs, and overwrites them with the next profits.
	lexical            []float32
	weights            []float32 // by link; an evaluation of L overwrites them
	bias               []float32 // a further cost of each link; nil until the dive
	slopes, conjugates []float64 // μ and φ*(μ), by source word
}

// newIBM2Smoother starts with equal shares −ln C for the C tokens of each position. Those cancel
// the constant, so the first bound is that of the lexical terms alone.
func newIBM2Smoother(l *layout, lexicalCosts []float64) *ibm2Smoother {
	s := &ibm2Smoother{
		smoothing: newSmoothing(l, lexicalCosts), lexical: make([]float32, l.links()), weights: l.linkScratch(),
		slopes: make([]float64, len(l.words)), conjugates: make([]float64, len(l.words)),
	}
	for _, tokens := range l.groups {
		share := -math.Log(float64(len(tokens)))
		for _, t := range tokens {
			for link := l.firstLink[t]; link < l.firstLink[t+1]; link++ {
				s.hard.links[link], s.lexical[link] = float32(-share), s.ahead[t]
			}
			s.soft[t] += share
			s.ahead[t] += float32(share)
		}
	}
	return s
}

func (s *ibm2Smoother) step(ctx context.Context, temperature, momentum float64) error {
	s.temperature, s.momentum = temperature, momentum
	if err := s.each(ctx, s.wordJobs, func(w, e int) { s.updateWord(&s.workers[w], e) }); err != nil {
		return err
	}
	return s.each(ctx, s.groupJobs, func(w, n int) { s.updateGroup(&s.workers[w], s.groups[n]) })
}

// bound returns the last step's bound less the constant, and the point that proves it. Neither needs an evaluation of L.
func (s *ibm2Smoother) bound() (value float64, at dualPoint) {
	for _, least := range s.hard.tokens {
		value += least
	}
	for _, conjugate := range s.conjugates {
		value -= conjugate
	}
	return value, dualPoint{s.hard, s.slopes, make([]float64, len(s.slopes))}
}

func (s *ibm2Smoother) updateWord(w *smoothWorker, e int) {
	list := s.words[e]
	w.values = gather(w.values, s.lexical, list.items)
	s.slopes[e], s.conjugates[e], _ = s.solveWord(w, list.cells)
	slope := float32(s.slopes[e])
	for n, link := range list.items {
		s.lexical[link] += slope - w.values[n] // the share is the profit less the excess
	}
}

// updateGroup is the block of each position of one j and I, followed by those of their tokens.
// A link's profit to its position is u less its other costs.
func (s *ibm2Smoother) updateGroup(w *smoothWorker, tokens []int32) {
	width := s.width(int(tokens[0]))
	w.columns = reuse.Resize(w.columns, width*len(tokens))
	columns := w.columns
	for n, t := range tokens {
		costs, u := s.row(s.lexical, int(t)), s.ahead[t]
		for _, r := range s.repeats[s.pairOf[t]] {
			costs[r.position] = costs[r.first]
		}
		s.addBias(int(t), costs, 1)
		for i, cost := range costs {
			columns[i*len(tokens)+n] = u - cost
		}
	}
	for i := range width {
		w.project(columns[i*len(tokens):][:len(tokens)], 0)
	}
	w.values = reuse.Resize(w.values, width)
	for n, t := range tokens {
		excesses := w.values
		for i := range excesses {
			excesses[i] = columns[i*len(tokens)+n]
		}
		s.updateToken(w, int(t))
	}
}

// updateToken sets u, v and the next profits of token t, given its links' excesses at their positions in w.values.
// A link's whole cost is u less that excess, and v is minus its share there.
func (s *ibm2Smoother) updateToken(w *smoothWorker, t int) {
	before := s.ahead[t]
	largest, soft, sum := s.softMaximum(w)
	s.moveToken(t, float64(before)-largest, float64(before)-soft)

	u, momentum, scale := s.ahead[t], float32(s.momentum), float32(1/sum)
	messages := s.row(s.lexical, t)
	v, weights := s.row(s.hard.links, t)[:len(messages)], s.row(s.weights, t)[:len(messages)]
	excesses, unscaled := w.values[:len(messages)], w.weights[:len(messages)]
	for i, cost := range messages {
		next := excesses[i] - (before - cost)
		messages[i] = u + next + momentum*(next-v[i])
		v[i], weights[i] = next, unscaled[i]*scale
	}
	if s.bias != nil {
		bias := s.row(s.bias, t)
		for i, weight := range weights {
			bias[i] -= s.pull * weight
		}
		s.addBias(t, messages, -1)
	}
	// An item's weight is the sum of those of its links, so its profit is their soft maximum.
	temperature := float32(s.temperature)
	for _, r := range s.repeats[s.pairOf[t]] {
		high, low := max(messages[r.first], messages[r.position]), min(messages[r.first], messages[r.position])
		messages[r.first] = high + temperature*softPlus((low-high)/temperature)
	}
}

// softPlusSteps is the number of entries of softPlusTable for each unit.
const softPlusSteps = 64

var softPlusTable = func() (table [10 * softPlusSteps]float32) {
	for n := range table {
		table[n] = float32(math.Log1p(math.Exp(-float64(n) / softPlusSteps)))
	}
	return table
}()

// softPlus returns ln(1 + exp(x)) for x ≤ 0, to two decimals.
func softPlus(x float32) float32 {
	return softPlusTable[int(min(-x*softPlusSteps, float32(len(softPlusTable)-1)))]
}

func (s *ibm2Smoother) addBias(t int, values []float32, sign float32) {
	if s.bias != nil {
		for i, bias := range s.row(s.bias, t) {
			values[i] += sign * bias
		}
	}
}

func (s *ibm2Smoother) dive(pull float64) {
	s.pull = float32(pull)
	if s.bias == nil {
		s.bias = randomBias(rand.New(rand.NewPCG(1, 1)), s.links())
	}
}

func (s *ibm2Smoother) rounding() am.Options { return am.Options{Fractional: s.linksByPair(s.weights)} }
