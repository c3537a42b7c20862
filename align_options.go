package exalign

import (
	"cmp"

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
	format align.Format
}

func newAlignJob(o AlignOptions) *alignJob {
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Progress == nil {
		o.Progress = func(Progress) {}
	}
	name := cmp.Or(o.LinksFormat, align.Positions)
	return &alignJob{o, align.Format{Name: name, Scores: o.Scores || o.Copies || name == align.JSONLines, Copies: o.Copies}}
}

func (j *alignJob) hasModel() bool { return j.Model != "" || j.Trained != nil }

// check returns an error if the options are wrong, or if the links or another output cannot be written.
func (j *alignJob) check(otherOutput string) error {
	checkMethod := j.checkTraining
	if j.hasModel() {
		checkMethod = j.checkModel
	}
	err := cmp.Or(j.Text.check(), j.Knowledge.check(), checkMethod(), option.Wrap(j.decoding().Check()), j.format.Check())
	switch {
	case err != nil:
		return err
	case j.format.Name == align.Pieces && j.pairInputs().Reading.Subwords == "":
		return option.Errorf("links between pieces need option Subwords, which says how pieces are marked")
	}
	return j.checkFiles(otherOutput, j.Links)
}

func (j *alignJob) checkModel() error {
	if j.Model != "" && j.Trained != nil {
		return option.Errorf("the options have both a Model and a Trained one")
	}
	if name := j.trainingOption(); name != "" {
		return option.Errorf("option %s says how to train, but option Model names a model that is trained already", name)
	}
	return nil
}

// trainingOption names an option that is set and that only training can use, or returns "".
func (j *alignJob) trainingOption() string {
	switch {
	case len(j.Schedule) > 0:
		return "Schedule"
	case j.Estimator != nil:
		return "Estimator"
	case j.Search != "":
		return "Search"
	case j.Classes != 0:
		return "Classes"
	case j.SourceClasses != "":
		return "SourceClasses"
	case j.TargetClasses != "":
		return "TargetClasses"
	case j.Sample != 0:
		return "Sample"
	}
	return ""
}

func (j *alignJob) decoding() model.AlignOptions {
	return model.AlignOptions{Direction: j.Direction, Threshold: j.Threshold, Symmetrize: j.Symmetrize, Scores: j.format.Scores, Threads: j.Threads}
}

func (j *alignJob) pairInputs() align.Inputs {
	in := j.Knowledge.inputs(j.Text, j.Warn)
	in.Reading.Origins = j.Each != nil || j.format.NeedsOrigins()
	return in
}
