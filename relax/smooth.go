package relax

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
)

// A smoother maximises a smoothed form of the Lagrangian with relaxed pricing, by block coordinate ascent.
//
// Each link has a cost: its share of its word pair's cost, plus the slope μ_e of φ(N_e), plus for
// IBM-2 its share of its position's cost. The sum of each token's least cost, less a term in the μ_e,
// is a bound. With a soft minimum at temperature T that becomes
//
//	Σ_t u_t − T·Σ_links exp((u_t − cost)/T) − Σ_e max_N (μ_e·N − φ(N)).
//
// As in Sinkhorn's algorithm, it has a closed-form maximum in each block of variables: those of one
// source word, of one position, or of one token. The terms exp(·) are a fractional alignment.
type smoother struct {
	*layout
	temperature, momentum float64

	// lexical passes messages by link. A word reads what each token offers it, and overwrites that
	// with the link's lexical cost. A token reads those costs, and overwrites them with its next offers.
	lexical []float32
	soft    []float64 // u, the soft minimum of each token's costs
	ahead   []float64 // u, carried on by the momentum
	prices  prices    // each token's least cost, and minus each link's share of its position's cost
	weights []float32 // the fractional alignment
	ranks   [][]int32 // for each group, position by position: its tokens' indices in their last order
	workers []smoothWorker

	bias []float32 // a further cost of each link; nil until the dive
	pull float32   // how much a step of the dive takes off the bias of a link of weight 1
}

type smoothWorker struct {
	projector
	shares []float32 // the new position shares of a group, token by token
	_      [64]byte  // keeps workers off each other's cache lines
}

// negligible is the excess cost, in temperatures, from which a link has no weight.
const negligible = 12

func newSmoother(l *layout) *smoother {
	s := &smoother{
		layout: l, prices: l.newPrices(), lexical: make([]float32, l.links()), weights: make([]float32, l.links()),
		soft: make([]float64, l.tokens()), ahead: make([]float64, l.tokens()),
		workers: slices.Repeat([]smoothWorker{{projector: projector{phi: l.phi}}}, l.threads),
	}
	for _, tokens := range l.groups {
		order, share := make([]int32, len(tokens)), float32(-math.Log(float64(len(tokens))))
		for n, t := range tokens {
			order[n] = int32(n)
			for link := l.firstLink[t]; link < l.firstLink[t+1]; link++ {
				s.prices.links[link], s.lexical[link] = -share, -share
			}
		}
		s.ranks = append(s.ranks, slices.Repeat(order, l.width(int(tokens[0]))))
	}
	return s
}

// step updates every block once.
func (s *smoother) step(ctx context.Context, temperature, momentum float64) error {
	s.temperature, s.momentum = temperature, momentum
	if err := s.each(ctx, s.wordJobs, func(w, e int) { s.updateWord(&s.workers[w], e) }); err != nil {
		return err
	}
	if s.ibm2() {
		return s.each(ctx, s.groupJobs, func(w, n int) { s.updateGroup(&s.workers[w], n) })
	}
	return s.each(ctx, s.tokenJobs, func(_, t int) { s.updateToken(t, nil) })
}

// updateWord sets the shares of word e's cells and its slope. It leaves each cell's items in order of their offers.
func (s *smoother) updateWord(w *smoothWorker, e int) {
	first := s.cells[s.firstCell[e]].first
	items := s.items[first:][:s.itemCount(e)]
	keys := slices.Grow(w.keys[:0], len(items))[:len(items)]
	for n, link := range items {
		keys[n] = newRankKey(s.lexical[link], link)
	}
	w.keys, w.blocks = keys, w.blocks[:0]
	for c := s.firstCell[e]; c < s.firstCell[e+1]; c++ {
		own, penalty := s.cell(c)
		w.project(keys[s.cells[c].first-first:][:len(own)], penalty)
	}
	slope, n := s.slope(w.blocks, len(items)), 0
	for _, b := range w.blocks {
		shift := float32(slope - b.excess())
		for end := n + int(b.links); n < end; n++ {
			items[n] = keys[n].number()
			s.lexical[items[n]] = keys[n].offer() + shift
		}
	}
}

// slope returns the μ at which the weight N = Σ exp((excess − μ)/T) of a word's links has μ as a
// slope of φ, taken as linear between whole numbers.
func (s *smoother) slope(blocks []block, links int) float64 {
	if links == 0 {
		return 0
	}
	top, sum := math.Inf(-1), 0.0
	for _, b := range blocks {
		if b.total > top*b.links {
			top = b.excess()
		}
	}
	least := top - negligible*s.temperature
	for _, b := range blocks {
		if b.total > least*b.links {
			sum += b.links * math.Exp((b.excess()-top)/s.temperature)
		}
	}
	slopeFor := func(n int) float64 { return top + s.temperature*math.Log(sum/float64(n)) }
	n := 1 + sort.Search(links-1, func(k int) bool { return slopeFor(k+1) <= s.phi[k+2]-s.phi[k+1] })
	return max(slopeFor(n), s.phi[n]-s.phi[n-1])
}

// updateGroup sets the shares of the positions of one j and I, and then updates their tokens.
func (s *smoother) updateGroup(w *smoothWorker, group int) {
	tokens := s.groups[group]
	width := s.width(int(tokens[0]))
	shares := slices.Grow(w.shares[:0], width*len(tokens))[:width*len(tokens)]
	for n, t := range tokens {
		costs, u := s.row(s.lexical, int(t)), float32(s.ahead[t])
		for _, r := range s.repeats[t] {
			costs[r.position] = costs[r.first]
		}
		s.addBias(int(t), costs, 1)
		for i, cost := range costs {
			shares[n*width+i] = u - cost // the offer, until the projection
		}
	}
	keys := slices.Grow(w.keys[:0], len(tokens))[:len(tokens)]
	for i := range width {
		order := s.ranks[group][i*len(tokens):][:len(tokens)]
		for rank, n := range order {
			keys[rank] = newRankKey(shares[int(n)*width+i], n)
		}
		w.blocks = w.blocks[:0]
		w.project(keys, 0)
		rank := 0
		for _, b := range w.blocks {
			excess := float32(b.excess())
			for end := rank + int(b.links); rank < end; rank++ {
				order[rank] = keys[rank].number()
				shares[int(order[rank])*width+i] -= excess
			}
		}
	}
	w.keys, w.shares = keys, shares
	for n, t := range tokens {
		s.updateToken(int(t), shares[n*width:][:width])
	}
}

// updateToken sets u, and makes the token's next offers. The position shares are nil for IBM-1.
func (s *smoother) updateToken(t int, shares []float32) {
	costs := s.row(s.lexical, t)
	for i, share := range shares {
		costs[i] += share
	}
	if shares == nil {
		s.addBias(t, costs, 1)
		for _, r := range s.repeats[t] {
			costs[r.position] = math.MaxFloat32
		}
	}
	least, soft := s.softMinimum(costs, s.row(s.weights, t))
	s.prices.tokens[t], s.soft[t], s.ahead[t] = least, soft, soft+s.momentum*(soft-s.soft[t])
	if s.bias != nil {
		bias := s.row(s.bias, t)
		for i, w := range s.row(s.weights, t) {
			bias[i] -= s.pull * w
		}
	}

	offers, u := costs, float32(s.ahead[t])
	if shares == nil {
		for i := range offers {
			offers[i] = u
		}
		s.addBias(t, offers, -1)
		return
	}
	v, momentum := s.row(s.prices.links, t), float32(s.momentum)
	for i, share := range shares {
		offers[i], v[i] = u-share-momentum*(share+v[i]), -share
	}
	s.addBias(t, offers, -1)
	for _, r := range s.repeats[t] {
		a, b := offers[r.first], offers[r.position]
		offers[r.first] = max(a, b)
		if apart := math.Abs(float64(a-b)) / s.temperature; apart < negligible {
			offers[r.first] += float32(s.temperature * math.Log(1+math.Exp(-apart)))
		}
	}
}

// softMinimum returns the least cost and −T·ln Σ exp(−cost/T), and sets the weights, which add up to 1.
func (s *smoother) softMinimum(costs, weights []float32) (least, soft float64) {
	lowest := costs[0]
	for _, cost := range costs {
		if cost < lowest {
			lowest = cost
		}
	}
	reach, sum := float32(negligible*s.temperature), 0.0
	for i, cost := range costs {
		weight := 0.0
		if cost-lowest < reach {
			weight = math.Exp(float64(lowest-cost) / s.temperature)
		}
		weights[i], sum = float32(weight), sum+weight
	}
	scale := float32(1 / sum)
	for i := range weights {
		weights[i] *= scale
	}
	return float64(lowest), float64(lowest) - s.temperature*math.Log(sum)
}

// tieBreak is the largest random bias, in nats. Without it, the rare words of a sentence would stay tied for ever.
const tieBreak = 0.1

// startDive makes each further step favour the links that have weight, until every token has just one.
// The prices are of no use after that.
func (s *smoother) startDive() {
	rng := rand.New(rand.NewPCG(1, 1))
	s.bias = make([]float32, s.links())
	for link := range s.bias {
		s.bias[link] = tieBreak * rng.Float32()
	}
}

func (s *smoother) addBias(t int, values []float32, sign float32) {
	if s.bias != nil {
		for i, b := range s.row(s.bias, t) {
			values[i] += sign * b
		}
	}
}
