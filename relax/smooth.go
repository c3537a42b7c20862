package relax

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// A smoother maximises a smoothed form of the Lagrangian by block coordinate ascent.
//
// Give each link a cost: its share of its cell's cost (see projector), plus a slope μ_e, plus for IBM-2 its
// share of its position's cost. Since φ(N_e) ≥ μ_e·N_e − φ*(μ_e), no alignment has less energy than
//
//	constant + Σ_t (the least cost of t's links) − Σ_e φ*(μ_e).
//
// That is L with relaxed knapsacks. Ascent in blocks would stall at its corners, so each least cost becomes
//
//	max over u_t of  u_t + T − T·Σ_links exp((u_t − cost)/T)  =  −T·ln Σ_links exp(−cost/T),
//
// a soft minimum at temperature T. As in Sinkhorn's algorithm, the maximum in each block of variables then
// has a closed form: those of a source word, of a position, or of a token. The terms exp(·) are the
// weights of a fractional alignment, since the best u_t makes those of a token add up to 1.
type smoother interface {
	// step updates every block once, and carries each variable on by the part momentum of its change.
	step(ctx context.Context, temperature, momentum float64) error
	// hardMultipliers returns those of the last step for L itself, in which u is a token's least cost.
	hardMultipliers() multipliers
	// rounding returns a start for alternating minimisation from the weights. For IBM-2, no evaluation of L may come between a step and it.
	rounding() am.Options
	// dive makes each further step lower the cost of each link by pull times its weight, until every
	// token has just one. The multipliers are of no use after that.
	dive(pull float64)
}

// smoothing is what the smoothers of both objectives have.
type smoothing struct {
	*layout
	temperature, momentum float64
	soft                  []float64 // u, the soft minimum of each token's costs
	ahead                 []float32 // u, carried on by the momentum
	hard                  multipliers
	pull                  float32 // 0 until the dive
	workers               []smoothWorker
}

type smoothWorker struct {
	projector
	values, weights []float32 // of a word's items or a token's links
	columns         []float32 // of a group's links, position by position
	_               [64]byte  // keeps workers off each other's cache lines
}

func newSmoothing(l *layout, start []float64) smoothing {
	s := smoothing{
		layout: l, soft: start, ahead: make([]float32, len(start)), hard: l.newMultipliers(),
		workers: slices.Repeat([]smoothWorker{{projector: projector{phi: l.phi}}}, l.threads),
	}
	for t, u := range start {
		s.ahead[t] = float32(u)
	}
	return s
}

func (s *smoothing) hardMultipliers() multipliers { return s.hard }

// averageCosts returns multipliers that suit an alignment: what each token's link costs if its cell shares
// the cost equally, at the slope 1 + ln N_e of φ. That is (penalty − φ(N_ef))/N_ef + 1 + ln N_e.
func averageCosts(p *am.Problem, a am.Alignment) (costs []float64) {
	type wordPair struct{ e, f corpus.Word }
	var linked []wordPair
	words, wordPairs := make([]float64, p.Corpus().Source().Len()), map[wordPair]float64{}
	for k, positions := range a {
		pair := p.Corpus().Pair(k)
		for j, i := range positions {
			link := wordPair{corpus.Null, pair.Target[j]}
			if i > 0 {
				link.e = pair.Source[i-1]
			}
			linked = append(linked, link)
			words[link.e]++
			wordPairs[link]++
		}
	}
	costs = make([]float64, len(linked))
	for t, link := range linked {
		count := wordPairs[link]
		costs[t] = p.Penalty(link.e, link.f)/count + 1 + math.Log(words[link.e]/count)
	}
	return costs
}

// softMaximum returns the largest of w.values and T·ln Σ exp(value/T). It sets w.weights to
// exp((value − largest)/T), and returns their sum too. There is at least one value.
func (s *smoothing) softMaximum(w *smoothWorker) (largest, soft, sum float64) {
	n := len(w.values)
	for len(w.values) < kernels.Pad(n) {
		w.values = append(w.values, kernels.Absent)
	}
	w.weights = reuse.Resize(w.weights, len(w.values))
	top, total := kernels.SoftMax(w.weights, w.values, float32(1/s.temperature))
	w.values, w.weights = w.values[:n], w.weights[:n]
	largest, sum = float64(top), float64(total)
	return largest, largest + s.temperature*math.Log(sum), sum
}

// solveWord is the block of one source word. It turns the profits in w.values into excesses, and
// returns the best μ with φ*(μ). An item's weight is w.weights times scale.
func (s *smoothing) solveWord(w *smoothWorker, cells []cell) (slope, conjugate float64, scale float32) {
	if len(cells) == 0 {
		return 0, 0, 0
	}
	rest := w.values
	for _, c := range cells {
		w.project(rest[:c.size], s.penalty(c))
		rest = rest[c.size:]
	}
	largest, soft, _ := s.softMaximum(w)
	slope, conjugate = w.bestSlope(soft, s.temperature, len(w.values))
	return slope, conjugate, float32(math.Exp((largest - slope) / s.temperature))
}

// moveToken is the block of one token, given its least cost and the soft minimum of its costs.
func (s *smoothing) moveToken(t int, least, soft float64) {
	s.ahead[t] = float32(soft + s.momentum*(soft-s.soft[t]))
	s.hard.tokens[t], s.soft[t] = least, soft
}

// tieBreak is the largest random cost, in nats, with which a dive starts.
// Without it, the rare words of a sentence would stay tied for ever.
const tieBreak = 0.1

func randomBias(rng *rand.Rand, n int) []float32 {
	bias := make([]float32, n)
	for k := range bias {
		bias[k] = tieBreak * rng.Float32()
	}
	return bias
}
