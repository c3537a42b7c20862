package ibm

import (
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// negligibleCount is the expected count below which an event is not recorded.
const negligibleCount = 1e-5

// An Event is an expected count of the parameter Params.P[Index].
type Event struct {
	Index  int32
	Weight float32
}

// A Workspace does inference on one pair after another. The caller fills Emission and then calls
// a method, with a pair that is not empty. The zero value is ready, and serves one goroutine.
type Workspace struct {
	// Emission holds t(f_j | e_i), or any positive multiple of each row. No entry is zero.
	Emission Grid
	// Posterior holds each link's probability after Expect.
	Posterior Grid
	// Events collects the expected counts. The caller empties it.
	Events []Event

	alignment []int
	prior     positionPrior
	chain     chain
	search    search
	around    neighbourhood
}

// An Outcome describes the inference on one pair.
type Outcome struct {
	// LogProb is ln P(f | e) under a sequence model, and ln P(f, a | e) of the alignment found under a fertility model.
	LogProb float64
	// FellBack is set if the fertility model cannot explain the pair, so that the sequence model was used.
	FellBack bool
	// Unproven is set if an exact search stopped at its limit.
	Unproven bool
}

// Expect fills Posterior under the model in use. If count is set, it also adds to Events.
// Fertility models sum over the best alignment found and its neighbours.
func (w *Workspace) Expect(p *Params, pair corpus.Pair, count bool) Outcome {
	if p.FertilityModel == None || !Explains(pair) {
		return Outcome{LogProb: w.ExpectSequence(p, pair, count && p.FertilityModel == None), FellBack: p.FertilityModel != None}
	}
	a, outcome := w.Best(p, pair)
	w.around.reset(p, pair, &w.Emission, a)
	w.around.expect(&w.Posterior)
	if count {
		w.around.count(w)
	}
	return outcome
}

// ExpectSequence is Expect under the sequence model. It returns ln P(f | e).
func (w *Workspace) ExpectSequence(p *Params, pair corpus.Pair, count bool) float64 {
	if p.SequenceModel == HMM {
		return w.expectHMM(p, pair, count)
	}
	return w.expectIndependent(p, count)
}

// Best returns the best alignment that it finds under the model in use: a[j] is the source
// position of target word j, and 0 is NULL. The next call overwrites it. LogProb is set only by fertility models.
func (w *Workspace) Best(p *Params, pair corpus.Pair) ([]int, Outcome) {
	a := w.BestSequence(p, pair)
	switch {
	case p.FertilityModel == None:
		return a, Outcome{}
	case !Explains(pair):
		return a, Outcome{FellBack: true}
	}
	return a, w.improve(p, pair, a)
}

// BestSequence returns the Viterbi alignment of the sequence model.
func (w *Workspace) BestSequence(p *Params, pair corpus.Pair) []int {
	w.alignment = reuse.Resize(w.alignment, len(pair.Target))
	if p.SequenceModel == HMM {
		w.chain.viterbi(p, pair, &w.Emission, w.alignment)
	} else {
		w.bestIndependent(p, w.alignment)
	}
	return w.alignment
}

// Count adds to Events the counts that one alignment gives to the tables of a model.
// For a fertility model it first repairs the alignment, and skips a pair that the model cannot explain.
func (w *Workspace) Count(p *Params, kind Kind, pair corpus.Pair, a []int) {
	switch {
	case kind == Model2:
		for j, i := range a {
			w.add(p.positionRow(j, len(pair.Source)), i, 1)
		}
	case kind == HMM:
		w.countJumps(p, pair, a)
	case kind >= Model3 && Explains(pair):
		repair(&w.Emission, a)
		view := *p
		view.FertilityModel = kind
		w.around.reset(&view, pair, &w.Emission, a)
		w.around.concentrate(&w.Posterior)
		w.around.count(w)
	}
}

// add records a count for an entry of the row that starts at P[row].
func (w *Workspace) add(row, column int, weight float32) {
	if row != noRow && weight > negligibleCount {
		w.Events = append(w.Events, Event{int32(row + column), weight})
	}
}

// logProduct is the logarithm of a long product, with few calls of math.Log.
type logProduct struct{ log, pending float64 }

func newLogProduct() logProduct { return logProduct{pending: 1} }

func (p *logProduct) times(x float64) {
	const safe = 1e150 // one more factor stays within the range of a float64
	p.pending *= x
	if p.pending < 1/safe || p.pending > safe {
		p.log, p.pending = p.value(), 1
	}
}

func (p *logProduct) value() float64 { return p.log + math.Log(p.pending) }
