// Package tune chooses an estimator's settings on gold links.
package tune

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/optimize"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

const (
	// firstStep is the factor by which the first simplex changes each setting.
	firstStep = 4
	// reach is the factor by which a setting may end up from its start.
	reach = 1000
	// digits is the precision of the settings that are tried, so that the printed ones are those that were measured.
	digits = 2
	// stepsPerTrial ends a search that keeps returning to settings that it has tried.
	stepsPerTrial = 4
)

// A Trial is one training run. Its error rates are over the odd gold pairs (the first, third and so
// on), which guide the search, and over the even ones, which never do.
type Trial struct {
	Estimator             train.Estimator
	TuningAER, HeldOutAER float64
}

// A Result lists the trials in order. The first has the starting settings.
type Result struct {
	Trials []Trial
	// Best is the earliest trial with the least TuningAER.
	Best                      Trial
	TuningPairs, HeldOutPairs int
}

// Search minimises the alignment error rate over the logarithms of α and β, or of λ, by the simplex
// method of Nelder and Mead (1965), since the rate has no useful gradient. It starts from
// o.Estimator, trains at most the given number of models, and reports each to progress.
func Search(ctx context.Context, c *corpus.Corpus, gold corpus.Gold, o train.Options, trials int, progress func(done int)) (*Result, error) {
	if err := Check(o.Estimator); err != nil {
		return nil, err
	}
	estimatorAt, dimensions := space(o.Estimator)
	s, err := newScorer(c, gold)
	if err != nil {
		return nil, err
	}
	result := &Result{TuningPairs: len(s.gold[0]), HeldOutPairs: len(s.gold[1])}
	problem := optimize.Problem{
		Func: func(x []float64) float64 {
			o.Estimator = estimatorAt(x)
			if at := slices.IndexFunc(result.Trials, func(t Trial) bool { return t.Estimator == o.Estimator }); at >= 0 {
				return result.Trials[at].TuningAER
			}
			if err != nil || len(result.Trials) == trials {
				return 1
			}
			var trial Trial
			if trial, err = s.run(ctx, o); err == nil {
				result.add(trial)
				progress(len(result.Trials))
			}
			return trial.TuningAER
		},
		Status: func() (optimize.Status, error) {
			if err == nil && len(result.Trials) == trials {
				return optimize.FunctionEvaluationLimit, nil
			}
			return optimize.NotTerminated, err
		},
	}
	settings := &optimize.Settings{FuncEvaluations: stepsPerTrial * trials}
	_, searchErr := optimize.Minimize(problem, make([]float64, dimensions), settings, &optimize.NelderMead{SimplexSize: math.Log(firstStep)})
	if err == nil {
		err = searchErr
	}
	return result, err
}

// Check returns an error if the estimator has no settings.
func Check(start train.Estimator) error {
	if _, dimensions := space(start); dimensions == 0 {
		return errors.New("only the estimators l0 and am have settings to tune")
	}
	return nil
}

func (r *Result) add(t Trial) {
	if len(r.Trials) == 0 || t.TuningAER < r.Best.TuningAER {
		r.Best = t
	}
	r.Trials = append(r.Trials, t)
}

// space maps points to estimators, with the origin at start. It has no dimensions if start has no settings.
func space(start train.Estimator) (estimatorAt func(x []float64) train.Estimator, dimensions int) {
	scale := func(setting, x float64) float64 {
		text := strconv.FormatFloat(setting*min(max(math.Exp(x), 1.0/reach), reach), 'g', digits, 64)
		rounded, _ := strconv.ParseFloat(text, 64)
		return rounded
	}
	switch e := start.(type) {
	case train.L0:
		return func(x []float64) train.Estimator {
			return train.L0{Alpha: scale(e.Alpha, x[0]), Beta: scale(e.Beta, x[1])}
		}, 2
	case train.AM:
		return func(x []float64) train.Estimator { return train.AM{Lambda: scale(e.Lambda, x[0])} }, 1
	}
	return nil, 0
}

// A scorer trains on the whole corpus and aligns the pairs that have gold links.
type scorer struct {
	all, head *corpus.Corpus
	gold      [2]corpus.Gold // for tuning, and held out
}

func newScorer(c *corpus.Corpus, gold corpus.Gold) (*scorer, error) {
	if len(gold) > c.Len() {
		return nil, errors.New("there are more pairs with gold links than pairs of text")
	}
	s, pairs, sure := &scorer{all: c}, make([]corpus.TextPair, len(gold)), [2]int{}
	for k, links := range gold {
		pairs[k], s.gold[k%2] = c.Text(k), append(s.gold[k%2], links)
		sure[k%2] += len(links.Sure)
	}
	if min(sure[0], sure[1]) == 0 {
		return nil, errors.New("tuning needs sure gold links in both the odd pairs, which it tunes on, and the even pairs, which it holds out")
	}
	s.head = corpus.New(pairs)
	return s, nil
}

func (s *scorer) run(ctx context.Context, o train.Options) (Trial, error) {
	result, err := train.Train(ctx, s.all, o)
	if err != nil {
		return Trial{}, err
	}
	aligner, err := result.Model.NewAligner(model.AlignOptions{Threads: o.Threads})
	if err != nil {
		return Trial{}, err
	}
	var links [2][]corpus.Links
	err = aligner.Align(ctx, s.head, func(k int, a model.Alignment) error {
		links[k%2] = append(links[k%2], a.Links)
		return nil
	})
	return Trial{o.Estimator, corpus.Evaluate(s.gold[0], links[0]).AER(), corpus.Evaluate(s.gold[1], links[1]).AER()}, err
}
