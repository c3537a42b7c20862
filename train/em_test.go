package train

import (
	"math"
	"slices"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/model"
)

// textbookModel1 is the EM of Brown et al. (1993) with maps. NULL is the empty string.
func textbookModel1(text []corpus.TextPair, iterations int) map[[2]string]float64 {
	var t map[[2]string]float64
	for range iterations {
		counts, totals := map[[2]string]float64{}, map[string]float64{}
		for _, pair := range text {
			source := slices.Concat([]string{""}, pair.Source)
			for _, f := range pair.Target {
				weights, sum := make([]float64, len(source)), 0.0
				for i, e := range source {
					if weights[i] = 1; t != nil {
						weights[i] = t[[2]string{e, f}]
					}
					sum += weights[i]
				}
				for i, e := range source {
					counts[[2]string{e, f}] += weights[i] / sum
					totals[e] += weights[i] / sum
				}
			}
		}
		for words := range counts {
			counts[words] /= totals[words[0]]
		}
		t = counts
	}
	return t
}

func TestModel1MatchesTheTextbook(t *testing.T) {
	text, _ := toyLanguage(6, 100)
	result, err := Train(t.Context(), corpus.New(text), Options{Schedule: Schedule{{Model1, 4}}, Direction: model.Forward})
	check(t, err)
	entries, err := result.Model.Lexicon(model.Forward)
	check(t, err)
	want := textbookModel1(text, 4)
	for e := range entries {
		want[[2]string{e.Given, e.Word}] -= e.Probability
	}
	for words, difference := range want {
		if math.Abs(difference) > 1e-5 {
			t.Fatalf("t(%s|%s) is off by %g", words[1], words[0], difference)
		}
	}
}

// Theory promises this for Models 1 and 2 with no smoothing. The HMM's jumps are normalised for each
// sentence, so that relative frequencies are not its exact M-step, but on its lexicon alone it holds too.
func TestEMNeverLowersTheLikelihood(t *testing.T) {
	for seed := range uint64(5) {
		for _, kind := range []Kind{Model1, Model2, HMM} {
			var curve []float64
			schedule := Schedule{{kind, 12}}
			trainer, _ := forwardTrainer(t, toyCorpus(seed, 60), schedule, func(it Iteration) { curve = append(curve, it.LogLikelihood) })
			trainer.tables.Priors[ibm.Position].Weight = 1e-9
			trainer.tables.Priors[ibm.Jump] = ibm.Dirichlet{Weight: 1e15}
			_, err := EM{}.fit(t.Context(), trainer, schedule)
			check(t, err)
			const rounding = 1e-2
			for n := 1; n < len(curve); n++ {
				if curve[n] < curve[n-1]-rounding {
					t.Fatalf("model %s, seed %d: %v", kind, seed, curve)
				}
			}
			if len(curve) != 12 || curve[11] < curve[0]+100 {
				t.Fatalf("model %s, seed %d learns nothing: %v", kind, seed, curve)
			}
		}
	}
}
