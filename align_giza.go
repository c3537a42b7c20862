package exalign

import (
	"cmp"
	"context"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// runOptions are those that only the tables of GIZA++ can use.
func (j *alignJob) runOptions() []namedOption {
	return []namedOption{
		{"IBM", j.IBM != 0}, {"TimeLimit", j.TimeLimit != 0}, {"P1", j.P1 != 0},
		{"SourceVocabulary", j.SourceVocabulary != ""}, {"TargetVocabulary", j.TargetVocabulary != ""},
	}
}

func (j *alignJob) checkRuns() error {
	return cmp.Or(
		checkRunOptions(j.GIZA, j.IBM, j.P1),
		refuseAny(true, "cannot be negative", namedOption{"TimeLimit", j.TimeLimit < 0}),
		refuseAny(len(j.GIZA) == 1, "combines two directions, so give option GIZA again, for the reverse run", namedOption{"Symmetrize", j.Symmetrize != nil}),
		refuseAny(true, "does not go with option GIZA, which gives the most probable links under a run's own tables", append(j.methodOptions(),
			namedOption{"Model", j.hasModel()}, namedOption{"Direction", j.Direction != ""}, namedOption{"Dictionary", j.hasDictionary()},
			namedOption{"Known", j.Known.given()}, namedOption{"Priors", j.Priors.given()})...),
		refuseAny(true, "needs posteriors, which the search under option GIZA does not give",
			namedOption{"Threshold", j.Threshold != 0}, namedOption{"Scores", j.Scores}, namedOption{"Copies", j.Copies}))
}

func (j *alignJob) alignWithRuns(ctx context.Context) (AlignResult, error) {
	o := giza.AlignOptions{
		Options: giza.Options{
			IBM: j.IBM, P1: j.P1, SourceVocabulary: j.SourceVocabulary, TargetVocabulary: j.TargetVocabulary,
			SourceClasses: j.SourceClasses, TargetClasses: j.TargetClasses, Warn: j.Warn,
		},
		Symmetrize: corpus.GrowDiagFinalAnd, TimeLimit: j.TimeLimit, Threads: j.Threads,
	}
	if j.Symmetrize != nil {
		o.Symmetrize = *j.Symmetrize
	}
	if oneForBothSides := !strings.Contains(j.Text.Encoding, ","); oneForBothSides {
		o.Encoding = j.Text.Encoding
	}
	runs, err := giza.OpenAligner(ctx, j.GIZA, o)
	if err == nil {
		err = output.Check(runs.Paths(), j.Links)
	}
	if err != nil {
		return AlignResult{}, err
	}
	aligner := func(ctx context.Context, c *corpus.Corpus, _ []corpus.Prior, yield func(int, model.Alignment) error) error {
		return runs.Align(ctx, c, yield)
	}
	result, err := j.alignLive(ctx, aligner, j.pairInputs())
	if err == nil {
		runs.Finish()
	}
	return result, err
}
