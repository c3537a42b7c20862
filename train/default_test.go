package train

import (
	"bytes"
	"strings"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/joint"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/model"
)

func TestASampledStartIsRepeatableAndReachesEveryPair(t *testing.T) {
	text, _ := toyLanguage(10, 4000)
	text[1] = corpus.TextPair{Source: []string{"aa", "only", "ba"}, Target: []string{"αα", "μόνο", "αβ"}}
	c, recipe := corpus.New(text), joint.DefaultRecipe()
	recipe.Budget = 100_000
	var files [2]bytes.Buffer
	for n, threads := range []int{1, 4} {
		var curve []float64
		contents := trained.New(c)
		check(t, joint.Train(t.Context(), c, contents, joint.Options{
			Recipe: recipe, Threads: threads, Progress: func(_ ibm.Kind, logLikelihood float64) { curve = append(curve, logLikelihood) },
		}))
		if whole := len(curve) - recipe.WholePasses; curve[whole] < 1.5*curve[whole-1] {
			t.Fatalf("the early passes seem to cover all pairs: %v", curve)
		}
		check(t, contents.Write(&files[n]))
		m, err := model.Read(bytes.NewReader(files[n].Bytes()))
		check(t, err)
		entries, err := m.Lexicon(model.Forward)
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

func TestTheTextbookCorpusGetsOneLinkForEachWord(t *testing.T) {
	var text []corpus.TextPair
	for _, pair := range [][2]string{{"das Haus", "the house"}, {"das Buch", "the book"}, {"ein Buch", "a book"}} {
		text = append(text, corpus.TextPair{Source: strings.Fields(pair[0]), Target: strings.Fields(pair[1])})
	}
	result, err := Train(t.Context(), corpus.New(text), Options{})
	check(t, err)
	aligner, err := result.Model.NewAligner(model.AlignOptions{})
	check(t, err)
	for _, pair := range text {
		if got := aligner.AlignPair(pair).Links.String(); got != "0-0 1-1" {
			t.Errorf("%v gets the links %s", pair, got)
		}
	}
}
