package exalign

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/align"
	"github.com/exalign/exalign/internal/jobs/dictionary"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// The default aligner's sample has at most this many pairs and tokens, unless it is told otherwise.
const (
	defaultSamplePairs  = 1_000_000
	defaultSampleTokens = 32_000_000
)

// TrainOptions control Train. Only Text is required.
type TrainOptions struct {
	Text Text
	Training
	Knowledge
	// Sample, if positive, is the most pairs to train on. They are drawn evenly and repeatably, and
	// include all that have known links. By default the papers' methods train on every pair, and the
	// default aligner on at most a million pairs and 32 million tokens, which bounds its memory.
	Sample int

	// Output names a file for the model.
	Output string
	// Links names a file for the links of the whole text; "-" is standard output.
	Links string
	// LinksFormat is as in AlignOptions.
	LinksFormat string

	// Threads is the number of workers, by default one for each core. It does not affect the result.
	Threads int
	// Warn, if not nil, is told of guesses, skipped pairs and sampling.
	Warn func(string)
	// Progress, if not nil, is called as the work advances.
	Progress func(Progress)
}

// A TrainResult is a trained model, with what happened on the way.
type TrainResult struct {
	Model *model.Model `json:"-"`
	// Method names the schedule and the estimator, or is "default".
	Method    string          `json:"method"`
	Direction model.Direction `json:"direction"`
	// Pairs counts the whole text, with the pairs that were skipped for an empty or over-long side.
	Pairs        int `json:"pairs"`
	SkippedEmpty int `json:"skipped_empty"`
	SkippedLong  int `json:"skipped_long"`
	// TrainedOn counts the pairs that the model learned from.
	TrainedOn int `json:"trained_on"`
	// FellBack counts those of them that are too unequal for Models 3 and 4, so that a simpler model aligned them.
	FellBack int `json:"fell_back"`
	// Unproven counts the exact searches that stopped at their limit of work.
	Unproven int `json:"unproven"`
	// Unmatched counts the dictionary's entries with a word that those pairs lack.
	Unmatched int `json:"unmatched"`
	// Entries is the number of lexical parameters that are not zero.
	Entries int     `json:"entries"`
	Seconds float64 `json:"seconds"`
}

// Train trains a model on a text, and writes the files that the options name.
func Train(ctx context.Context, o TrainOptions) (TrainResult, error) {
	start := time.Now()
	if o.LinksFormat != "" && o.Links == "" {
		return TrainResult{}, option.Errorf("option LinksFormat needs option Links")
	}
	job := newAlignJob(AlignOptions{
		Text: o.Text, Training: o.Training, Knowledge: o.Knowledge, Sample: o.Sample,
		Links: o.Links, LinksFormat: o.LinksFormat, Threads: o.Threads, Warn: o.Warn, Progress: o.Progress,
	})
	if err := job.check(o.Output); err != nil {
		return TrainResult{}, err
	}
	sample, result, err := job.train(ctx, o.Links != "")
	if err != nil {
		return TrainResult{}, err
	}
	defer sample.Close()
	warnOfFallBack(job.Warn, result.FellBack)
	if o.Output != "" {
		err = result.Model.Save(ctx, o.Output)
	}
	if o.Links != "" && err == nil {
		_, err = job.alignSample(ctx, result.Model, sample)
	}
	if err != nil {
		return TrainResult{}, err
	}
	result.Seconds = time.Since(start).Seconds()
	return result, nil
}

// checkTraining returns an error if the options for training are wrong. It opens no file.
func (j *alignJob) checkTraining() error {
	if j.Sample < 0 {
		return option.Errorf("option Sample must be at least 1, not %d", j.Sample)
	}
	o, err := j.trainOptions(j.Threads, j.Warn)
	if err != nil || !j.hasKnowledge() {
		return err
	}
	o.Priors = make([]corpus.Prior, 1) // to ask whether the estimator can use weights on links
	return option.Wrap(o.Check())
}

// train draws a sample, which the caller must close, and trains on it. If replay is set, the sample can then stream the whole text.
func (j *alignJob) train(ctx context.Context, replay bool) (*align.Sample, TrainResult, error) {
	o, err := j.trainOptions(j.Threads, j.Warn)
	if err == nil {
		err = j.readClasses(ctx, &o)
	}
	if err == nil {
		o.Dictionary, err = j.readDictionary(ctx, j.Warn)
	}
	if err != nil {
		return nil, TrainResult{}, err
	}
	sample, err := j.draw(ctx, replay)
	if err != nil {
		return nil, TrainResult{}, err
	}
	unmatched := j.warnOfDictionary(o.Dictionary, sample)
	o.Priors = sample.Priors
	o.Progress = trainingProgress(j.Progress)
	trained, err := train.Train(ctx, sample.Corpus, o)
	if err != nil {
		sample.Close()
		return nil, TrainResult{}, err
	}
	if trained.Unproven > 0 {
		j.Warn(fmt.Sprintf("exact searches that stopped at their limit and used the best alignment found: %d", trained.Unproven))
	}
	m := trained.Model
	return sample, TrainResult{
		Model: m, Method: m.String(), Direction: m.Direction(), Entries: m.Entries(),
		Pairs: sample.Pairs, SkippedEmpty: sample.Skipped.Empty, SkippedLong: sample.Skipped.Long, TrainedOn: sample.Used,
		FellBack: trained.FellBack, Unproven: trained.Unproven, Unmatched: unmatched,
	}, nil
}

func (j *alignJob) draw(ctx context.Context, replay bool) (*align.Sample, error) {
	limit := align.Limit{Pairs: j.Sample}
	if j.Sample == 0 && len(j.Schedule) == 0 && j.Estimator == nil {
		limit = align.Limit{Pairs: defaultSamplePairs, Tokens: defaultSampleTokens}
	}
	sample, err := align.Draw(ctx, j.pairInputs(), align.DrawOptions{
		Limit: limit, Replay: replay, Progress: func(pairs int) { j.Progress(Progress{Stage: "reading", Done: pairs}) },
	})
	if err != nil {
		return nil, err
	}
	usable := sample.Pairs - sample.Skipped.Empty - sample.Skipped.Long
	switch used := sample.Used; {
	case j.Sample > 0 && used > j.Sample:
		j.Warn(fmt.Sprintf("training on the %d pairs that have known links, though option Sample asks for at most %d", used, j.Sample))
	case used < usable:
		j.Warn(fmt.Sprintf("training on an even sample of %d of the %d pairs; option Sample sets its size", used, sample.Pairs))
	}
	return sample, nil
}

// warnOfDictionary counts the entries that match nothing in the sample, and says so.
func (j *alignJob) warnOfDictionary(entries []am.Entry, sample *align.Sample) (unmatched int) {
	if !j.hasDictionary() {
		return 0
	}
	if sample.Corpus.Lowercased() {
		entries = dictionary.Lowercase(entries)
	}
	name := j.dictionaryName()
	fit := dictionary.FitTo(sample.Corpus.Source(), sample.Corpus.Target(), entries)
	unmatched = fit.Entries - fit.Forward
	if doubt := fit.Warning(name); doubt != "" {
		j.Warn(doubt)
	} else if unmatched > 0 {
		j.Warn(fmt.Sprintf("%s: %d of its %d entries match nothing, since the training text lacks one of their words", name, unmatched, fit.Entries))
	}
	return unmatched
}

// checkFiles refuses outputs that cannot be written, or that are inputs.
func (j *alignJob) checkFiles(outputs ...string) error {
	return output.Check(slices.Concat(j.Text.Paths, j.Training.files(), j.Knowledge.files(), []string{j.Model}), outputs...)
}

// trainingProgress passes the iterations of a training on to a job's Progress.
func trainingProgress(progress func(Progress)) func(train.Iteration) {
	return func(it train.Iteration) {
		tell(progress, Progress{fmt.Sprintf("training (%s, model %s)", it.Direction, it.Model), it.Done, it.Total})
	}
}

func warnOfFallBack(warn func(string), pairs int) {
	if pairs > 0 {
		tell(warn, fmt.Sprintf("pairs with sides too unequal for Models 3 and 4, which a simpler model aligned: %d", pairs))
	}
}
