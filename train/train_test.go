package train

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
	"github.com/exalign/exalign/model"
)

// methods has the default aligner, and each estimator with each model that it covers as the last stage.
func methods() map[string]Options {
	all := map[string]Options{"default": {}, "exact": {Schedule: Schedule{{Model1, 3}, {HMM, 2}, {Model3, 2}, {Model4, 2}}, ExactSearch: true}}
	full := Schedule{{Model1, 4}, {Model2, 2}, {HMM, 2}, {Model3, 1}, {Model4, 1}}
	for _, e := range []Estimator{EM{}, L0{}, LeaveOneOut{}, KneserNey{}, AM{Lambda: 2}} {
		for n := range full {
			if o := (Options{Schedule: full[:n+1], Estimator: e}); o.Check() == nil {
				all[fmt.Sprint(o.Schedule, " ", e)] = o
			}
		}
	}
	return all
}

func TestEveryMethodLearnsRepeatablyAndSurvivesSaving(t *testing.T) {
	text, gold := toyLanguage(1, 250)
	c := corpus.New(text)
	for name, o := range methods() {
		t.Run(name, func(t *testing.T) {
			var files [2]bytes.Buffer
			var trained *model.Model
			for n, threads := range []int{1, 6} {
				o.Threads = threads
				result, err := Train(t.Context(), c, o)
				check(t, err)
				trained = result.Model
				check(t, trained.Write(&files[n]))
			}
			if !bytes.Equal(files[0].Bytes(), files[1].Bytes()) {
				t.Error("the model depends on the number of threads")
			}
			loaded, err := model.Read(&files[0])
			check(t, err)
			before := alignAll(t, trained, c, model.AlignOptions{Scores: true, Threads: 1})
			if diff := cmp.Diff(before, alignAll(t, loaded, c, model.AlignOptions{Scores: true, Threads: 6})); diff != "" {
				t.Errorf("the loaded model aligns differently:\n%s", diff)
			}
			if aer := corpus.Evaluate(gold, linksOf(before)).AER(); aer > 0.1 {
				t.Errorf("the error rate on a toy language is %.3f", aer)
			}
		})
	}
}

func TestOddPairsGiveNoNaNAndKeepTheirPlace(t *testing.T) {
	text, _ := toyLanguage(2, 150)
	var long corpus.TextPair
	for k := 0; len(long.Source) < 1000; k = (k + 1) % len(text) {
		long.Source, long.Target = append(long.Source, text[k].Source...), append(long.Target, text[k].Target...)
	}
	hundred, one := long.Target[:100], []string{"aa"}
	odd := []corpus.TextPair{{}, {Source: one}, {Source: one, Target: hundred}, {Source: long.Source[:100], Target: hundred[:1]}, long}
	unseen := corpus.TextPair{Source: []string{"new", "aa"}, Target: []string{"αα", "neu"}}
	all := corpus.New(slices.Concat(odd, []corpus.TextPair{unseen}))
	full := Schedule{{Model1, 2}, {Model2, 1}, {HMM, 1}, {Model3, 1}, {Model4, 1}}
	for _, o := range []Options{
		{}, {Schedule: full}, {Schedule: full, Estimator: L0{}}, {Schedule: full, Estimator: LeaveOneOut{}},
		{Schedule: full, Estimator: KneserNey{}}, {Schedule: full[:3], Estimator: AM{Lambda: 5}},
	} {
		t.Run(fmt.Sprint(o.Estimator), func(t *testing.T) {
			t.Parallel()
			o.Progress = func(it Iteration) {
				if math.IsNaN(it.LogLikelihood) || math.IsInf(it.LogLikelihood, 0) {
					t.Errorf("iteration %+v", it)
				}
			}
			result, err := Train(t.Context(), corpus.New(slices.Concat(text, odd)), o)
			check(t, err)
			fertile := o.Schedule.Has(Model3)
			if want := map[bool]int{true: 2}[fertile]; result.FellBack != want {
				t.Errorf("%d pairs fell back, want %d", result.FellBack, want)
			}
			results := alignAll(t, result.Model, all, model.AlignOptions{Scores: true})
			for k, a := range results {
				if math.IsNaN(a.Score) || math.IsInf(a.Score, 0) || slices.ContainsFunc(a.Posteriors, func(p float32) bool { return !(p >= 0 && p <= 1) }) {
					t.Errorf("pair %d has the score %g and the posteriors %v", k, a.Score, a.Posteriors)
				}
				if a.FellBack != (fertile && (k == 2 || k == 3)) || k < 2 && len(a.Links) > 0 {
					t.Errorf("pair %d: %+v", k, a)
				}
			}
			if len(results) != all.Len() || len(results[4].Links) < 500 || results[5].Unknown != 2 || !results[5].Links.Contains(corpus.Link{Source: 1}) {
				t.Errorf("%d results; the long pair has %d links, and the last is %+v", len(results), len(results[4].Links), results[5])
			}
		})
	}
}

func TestTheDefaultLearnsFromLongPairsAlone(t *testing.T) {
	const joined = 40
	text, gold := toyLanguage(3, 30*joined)
	long, longGold := make([]corpus.TextPair, len(text)/joined), make(corpus.Gold, len(text)/joined)
	for k, pair := range text {
		p, g := &long[k/joined], &longGold[k/joined]
		for _, link := range gold[k].Sure {
			g.Sure = append(g.Sure, corpus.Link{Source: link.Source + int32(len(p.Source)), Target: link.Target + int32(len(p.Target))})
		}
		p.Source, p.Target = append(p.Source, pair.Source...), append(p.Target, pair.Target...)
	}
	c := corpus.New(long)
	result, err := Train(t.Context(), c, Options{})
	check(t, err)
	links := linksOf(alignAll(t, result.Model, c, model.AlignOptions{}))
	if aer := corpus.Evaluate(longGold, links).AER(); aer > 0.3 {
		t.Errorf("the error rate on pairs of about 240 words is %.3f", aer)
	}
}

func TestTrainingStopsWhenCancelled(t *testing.T) {
	for name, o := range methods() {
		ctx, cancel := context.WithCancel(t.Context())
		o.Progress = func(Iteration) { cancel() }
		if _, err := Train(ctx, toyCorpus(4, 20), o); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: the error is %v", name, err)
		}
		cancel()
	}
}

func TestWarnings(t *testing.T) {
	var warnings []string
	o := Options{Schedule: Schedule{{Model1, 1}, {Model4, 1}}, SourceClasses: WordClasses{"aa": 1}, Warn: func(w string) { warnings = append(warnings, w) }}
	_, err := Train(t.Context(), toyCorpus(5, 20), o)
	check(t, err)
	side := strings.Fields(strings.Repeat("a ", 10_000))
	large := corpus.New(slices.Repeat([]corpus.TextPair{{Source: side, Target: side}}, 10))
	for _, estimator := range []Estimator{EM{}, LeaveOneOut{}, AM{}, nil} {
		o.Estimator = estimator
		warnOfMemory(large, sides.BySide[lexicon.Statistics]{}, o)
	}
	if len(warnings) != 3 || !strings.Contains(warnings[0], "source tokens are not in the given classes") ||
		!strings.Contains(warnings[1], "14 GB of memory") || !strings.Contains(warnings[2], "28 GB of memory") {
		t.Errorf("the warnings are %q", warnings)
	}
}
