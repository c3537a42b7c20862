package exalign

import (
	"cmp"
	"context"
	"slices"

	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/tune"
	"github.com/exalign/exalign/train"
)

// DefaultTrials is the number of models that Tune trains, unless it is told otherwise.
const DefaultTrials = 16

// TuneOptions control Tune. Text and Gold are required.
type TuneOptions struct {
	Text Text
	// Gold has the right links of the first pairs. The odd ones guide the search, and the even ones are held out.
	Gold Gold
	// Training says how to train each model. Its Estimator has the settings to start from, and is
	// train.L0 or train.AM. The default is train.L0 with its default settings.
	Training
	// Trials is the most models to train. The default is DefaultTrials.
	Trials int

	// Threads is the number of workers, by default one for each core. It does not affect the result.
	Threads int
	// Warn, if not nil, is told of guesses and skipped pairs.
	Warn func(string)
	// Progress, if not nil, is called after each trial.
	Progress func(Progress)
}

// A TuneResult has the best settings, with their alignment error rates and those of the start, from 0 to 1.
type TuneResult struct {
	// Best is the estimator with the best settings, for Training.
	Best train.Estimator `json:"-"`
	// Estimator is "l0", which has Alpha and Beta, or "am", which has Lambda.
	Estimator         string   `json:"estimator"`
	Alpha             *float64 `json:"alpha,omitempty"`
	Beta              *float64 `json:"beta,omitempty"`
	Lambda            *float64 `json:"lambda,omitempty"`
	Trials            int      `json:"trials"`
	TuningPairs       int      `json:"tuning_pairs"`
	HeldOutPairs      int      `json:"held_out_pairs"`
	TuningAER         float64  `json:"tuning_aer"`
	HeldOutAER        float64  `json:"held_out_aer"`
	DefaultTuningAER  float64  `json:"default_tuning_aer"`
	DefaultHeldOutAER float64  `json:"default_held_out_aer"`
}

// Tune chooses an estimator's settings by the error rate on gold links. It trains on the whole text once for each trial.
func Tune(ctx context.Context, o TuneOptions) (TuneResult, error) {
	if o.Estimator == nil {
		o.Estimator = train.L0{Alpha: train.DefaultAlpha, Beta: train.DefaultBeta}
	}
	training, err := o.trainOptions(o.Threads, o.Warn)
	if err == nil {
		err = o.check()
	}
	if err == nil {
		err = o.readClasses(ctx, &training)
	}
	if err != nil {
		return TuneResult{}, err
	}
	text, err := o.Text.read(ctx, o.Warn)
	if err != nil {
		return TuneResult{}, err
	}
	gold, err := o.Gold.read(ctx, text, o.Warn)
	if err != nil {
		return TuneResult{}, err
	}
	trials := cmp.Or(o.Trials, DefaultTrials)
	found, err := tune.Search(ctx, text, gold, training, trials, func(done int) {
		tell(o.Progress, Progress{"tuning", done, trials})
	})
	if err != nil {
		return TuneResult{}, err
	}
	return tuneResultOf(found), nil
}

func (o TuneOptions) check() error {
	switch {
	case !o.Gold.given():
		return option.Errorf("missing option Gold, the links to tune on")
	case o.Trials < 0:
		return option.Errorf("option Trials must be at least 1, not %d", o.Trials)
	}
	if err := cmp.Or(option.Wrap(tune.Check(o.Estimator)), o.Text.check()); err != nil {
		return err
	}
	return output.Check(slices.Concat(o.Text.Paths, o.files(), []string{o.Gold.Path}))
}

func tuneResultOf(found *tune.Result) TuneResult {
	r := TuneResult{
		Best: found.Best.Estimator, Trials: len(found.Trials), TuningPairs: found.TuningPairs, HeldOutPairs: found.HeldOutPairs,
		TuningAER: found.Best.TuningAER, HeldOutAER: found.Best.HeldOutAER,
		DefaultTuningAER: found.Trials[0].TuningAER, DefaultHeldOutAER: found.Trials[0].HeldOutAER,
	}
	switch e := r.Best.(type) {
	case train.L0:
		r.Estimator, r.Alpha, r.Beta = "l0", &e.Alpha, &e.Beta
	case train.AM:
		r.Estimator, r.Lambda = "am", &e.Lambda
	}
	return r
}
