package train

import (
	"bytes"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/recipe"
	"github.com/exalign/exalign/model"
)

func TestASampledStartIsRepeatableAndReachesEveryPair(t *testing.T) {
	text, _ := toyLanguage(10, 2*leastSample)
	text[1] = corpus.TextPair{Source: []string{"aa", "only", "ba"}, Target: []string{"αα", "μόνο", "αβ"}}
	c, r := corpus.New(text), recipe.Default()
	r.Budget = 1
	if passes := defaultPasses(r, c); passes[0].stride != 2 || passes[len(passes)-1].stride != 1 {
		t.Fatalf("the passes are %v", passes)
	}
	var files [2]bytes.Buffer
	for n, threads := range []int{1, 4} {
		result, err := Train(recipe.With(t.Context(), r), c, Options{Threads: threads})
		check(t, err)
		check(t, result.Model.Write(&files[n]))
		entries, err := result.Model.Lexicon(model.Forward)
		check(t, err)
		found := false
		for e := range entries {
			found = found || e.Given == "only" && e.Word == "μόνο" && e.Probability > 0.5
		}
		if !found {
			t.Error("the words of a pair outside the sample were not learnt")
		}
	}
	if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
		t.Error("the model depends on the number of threads")
	}
}

func TestThePairScoreSeparatesTranslationsFromOtherPairs(t *testing.T) {
	text, _ := toyLanguage(11, 400)
	for k := 0; k < 40; k += 2 {
		text[k].Target, text[k+1].Target = text[k+1].Target, text[k].Target
	}
	c := corpus.New(text)
	for name, o := range map[string]Options{"default": {}, "loo": {Schedule: Schedule{{Model1, 5}, {HMM, 5}}, Estimator: LeaveOneOut{}}} {
		result, err := Train(t.Context(), c, o)
		check(t, err)
		all, right := alignAll(t, result.Model, c, model.AlignOptions{Scores: true}), 0
		for _, wrong := range all[:40] {
			for _, translation := range all[40:] {
				if translation.Score > wrong.Score {
					right++
				}
			}
		}
		if share := float64(right) / (40 * 360); share < 0.97 {
			t.Errorf("%s: a translation outscores a wrong pair only %.3f of the time", name, share)
		}
	}
}
