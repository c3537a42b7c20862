package train

import (
	"math"
	"slices"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
)

// A recorder keeps the posteriors of the last pass, by word pair.
type recorder struct {
	*looLearner
	posteriors []map[[2]corpus.Word]float64 // by pair
}

func (r recorder) collect(w *worker, k int) {
	pair := r.c.Pair(k)
	r.posteriors[k] = map[[2]corpus.Word]float64{}
	for i, e := range slices.Concat([]corpus.Word{corpus.Null}, pair.Source) {
		for j, f := range pair.Target {
			r.posteriors[k][[2]corpus.Word{e, f}] += float64(w.space.Posterior.Row(j)[i])
		}
	}
	r.looLearner.collect(w, k)
}

func (r recorder) countsWithout(k int) (joint map[[2]corpus.Word]float64, totals map[corpus.Word]float64) {
	joint, totals = map[[2]corpus.Word]float64{}, map[corpus.Word]float64{}
	for _, posteriors := range slices.Delete(slices.Clone(r.posteriors), k, k+1) {
		for words, q := range posteriors {
			joint[words] += q
			totals[words[0]] += q
		}
	}
	return joint, totals
}

func TestLeaveOneOutMatchesCountsRebuiltWithoutThePair(t *testing.T) {
	text, _ := toyLanguage(8, 40)
	text[0].Source[0] = "once"
	c := corpus.New(text)
	full := Schedule{{Model1, 2}, {Model2, 2}, {HMM, 2}, {Model3, 2}, {Model4, 2}}
	for n := range full {
		trainer, params := forwardTrainer(t, c, full[:n+1], nil)
		learner, err := newLOOLearner(t.Context(), trainer)
		check(t, err)
		r := recorder{learner, make([]map[[2]corpus.Word]float64, c.Len())}
		check(t, trainer.run(t.Context(), full[:n+1], r))
		w := trainer.workers[0]
		for k := range 8 {
			r.emit(w, k)
			checkLexiconWithout(t, r, k, &w.space.Emission)
			trainer.tables.BeginPass()
			got := trainer.tables.ParamsFor(w.id, k).P
			if n > 0 && slices.Equal(got, params.P) {
				t.Fatalf("model %s, pair %d: nothing is left out", full[n].Model, k)
			}
		}
	}
}

func checkLexiconWithout(t *testing.T, r recorder, k int, emission *ibm.Grid) {
	t.Helper()
	const rounding = 2e-3 // links are kept in units of lexicon.LinkUnit
	joint, totals := r.countsWithout(k)
	for i, e := range slices.Concat([]corpus.Word{corpus.Null}, r.c.Pair(k).Source) {
		for j, f := range r.c.Pair(k).Target {
			want, slack := float64(r.uniform()), 0.0
			if total, seen := totals[e]; seen {
				want, slack = max(joint[[2]corpus.Word{e, f}]/total, leaveOutFloor*want), rounding/min(total, 1)
			}
			if got := float64(emission.Row(j)[i]); math.Abs(got-want) > slack {
				t.Fatalf("pair %d, link %d-%d: got %g, want %g", k, i, j, got, want)
			}
		}
	}
}
