package exalign

import (
	"cmp"
	"time"

	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/align"
	"github.com/exalign/exalign/model"
)

// AlignOptions control Align. Only Text is required.
type AlignOptions struct {
	Text Text
	// Model names a saved model. The text is lower-cased and tokenised as the model's own was.
	Model string
	// Trained takes the place of Model.
	Trained *model.Model
	// Training and Sample are as in TrainOptions. Of these only Direction and Symmetrize go with a model that is trained already.
	Training
	Sample int
	// Knowledge goes with either kind of model. A dictionary adds to the one that a model has.
	Knowledge
	// Threshold, from 0 to 1 and if not 0, keeps each link whose posterior reaches it. It excludes Symmetrize.
	Threshold float64

	// GIZA has the output prefix of a GIZA++ or MGIZA run, and then that of the reverse run if both
	// are to be combined. The links are then the most probable ones under the runs' final tables, found
	// by exact search. Of the options above, only Text, Symmetrize and the files of classes go with it.
	GIZA []string
	// IBM is the model of those tables, 3 or 4. The default is the run's last.
	IBM int
	// TimeLimit, if positive, stops the search for one pair, which keeps the best links so far. Long pairs need one.
	TimeLimit time.Duration
	// SourceVocabulary, TargetVocabulary and P1 are as in AuditOptions.
	SourceVocabulary, TargetVocabulary string
	P1                                 float64

	// Each, if not nil, is called with each pair's result in order, on the caller's goroutine. An error ends the job.
	Each func(PairAlignment) error
	// Links names a file for the results; "-" is standard output.
	Links string
	// LinksFormat is "i-j", the default; "words"; "jsonl"; "pieces", for links between subword pieces; or "a3", as GIZA++ writes.
	LinksFormat string
	// Scores adds each link's posterior and each pair's score. The format "jsonl" always has them.
	Scores bool
	// Copies implies Scores, and adds a column with the share of each pair's words that were copied, not translated.
	Copies bool

	// Threads is the number of workers, by default one for each core. It does not affect the result.
	Threads int
	// Warn, if not nil, is told of guesses, skipped pairs and sampling.
	Warn func(string)
	// Progress, if not nil, is called as the work advances.
	Progress func(Progress)
}

// An alignJob is one call of Align or Train. Its Warn and Progress are not nil.
type alignJob struct {
	AlignOptions
	format          align.Format
	warnedOfUnknown bool
}

func newAlignJob(o AlignOptions) *alignJob {
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	name := cmp.Or(o.LinksFormat, align.Positions)
	scores := o.Scores || o.Copies || name == align.JSONLines && len(o.GIZA) == 0
	return &alignJob{AlignOptions: o, format: align.Format{Name: name, Scores: scores, Copies: o.Copies}}
}

func (j *alignJob) hasModel() bool { return j.Model != "" || j.Trained != nil }

// check returns an error if the options are wrong, or if the links or another output cannot be written.
func (j *alignJob) check(otherOutput string) error {
	err := cmp.Or(j.Text.check(), j.Knowledge.check(), j.checkMethod(), option.Wrap(j.decoding().Check()), j.format.Check())
	if err == nil && !j.hasModel() { // which may bring its own way of reading
		err = j.format.CheckReading(j.pairInputs().Reading)
	}
	if err != nil {
		return err
	}
	return j.checkFiles(otherOutput, j.Links)
}

// checkMethod checks the options of the one way to align that is chosen, and refuses those of the others.
func (j *alignJob) checkMethod() error {
	if len(j.GIZA) > 0 {
		return j.checkRuns()
	}
	switch err := refuseAny(true, "needs option GIZA", j.runOptions()...); {
	case err != nil:
		return err
	case !j.hasModel():
		return j.checkTraining()
	case j.Model != "" && j.Trained != nil:
		return option.Errorf("the options have both a Model and a Trained one")
	}
	return refuseAny(true, "says how to train, but option Model names a model that is trained already",
		append(j.methodOptions(), namedOption{"SourceClasses", j.SourceClasses != ""}, namedOption{"TargetClasses", j.TargetClasses != ""})...)
}

// methodOptions are those that only training can use.
func (j *alignJob) methodOptions() []namedOption {
	return []namedOption{
		{"Schedule", len(j.Schedule) > 0}, {"Estimator", j.Estimator != nil}, {"Search", j.Search != ""},
		{"Classes", j.Classes != 0}, {"Sample", j.Sample != 0},
	}
}

func (j *alignJob) decoding() model.AlignOptions {
	return model.AlignOptions{Direction: j.Direction, Threshold: j.Threshold, Symmetrize: j.Symmetrize, Scores: j.format.Scores, Threads: j.Threads}
}

func (j *alignJob) pairInputs() align.Inputs {
	in := j.inputsWith(j.Text, j.Warn)
	in.Reading.Origins = j.Each != nil || j.format.NeedsOrigins()
	return in
}
