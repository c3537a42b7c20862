package train

import (
	"context"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/model"
)

// DefaultClasses is the number of word classes that are induced for Model 4, as in Moses.
const DefaultClasses = 50

// An Estimator turns expected counts into parameters: EM, L0, LeaveOneOut, KneserNey or AM.
type Estimator interface {
	// String names the estimator and its settings.
	String() string

	check(Schedule) error
	// bytesPerLink is the rough memory for each possible link, measured as in memory.go, or 0 if the tables are sparse.
	bytesPerLink() float64
	// fit trains one direction, and returns its lexicon.
	fit(context.Context, *trainer, Schedule) (*lexicon.Table, error)
}

// Options control Train. The zero value trains the default aligner. Naming a Schedule or an
// Estimator gives the papers' plain method instead, with each direction trained on its own.
type Options struct {
	// Schedule is 1:5,hmm:5,3:3,4:3 if only Estimator is set, or 1:15,hmm:15 for AM.
	Schedule Schedule
	// Estimator is EM if only Schedule is set.
	Estimator Estimator
	// ExactSearch makes Models 3 and 4 use each pair's proven optimum, not the end of a climb.
	ExactSearch bool
	// Direction is model.Both by default. The default aligner trains both in any case, and then prints the one named.
	Direction model.Direction
	// Symmetrize is how the model will combine the two directions. By default a plain model uses
	// corpus.GrowDiagFinalAnd, and the default aligner a threshold on the links' posteriors.
	Symmetrize *corpus.Method
	// Classes is the number of word classes to induce for Model 4, at most 255. The default is DefaultClasses.
	Classes int
	// SourceClasses and TargetClasses, if not nil, take the place of the induced classes of a side.
	SourceClasses, TargetClasses WordClasses
	// Priors has what is known about the links of the first pairs. The default aligner also learns from
	// the known links which kinds of links the user wants. The model does not keep the priors, so pass
	// them to model.Aligner.AlignWith too. Every estimator but AM can use them.
	Priors []corpus.Prior
	// Dictionary lists word pairs whose links are favoured, in training and by the model, which keeps
	// them. Every estimator but AM can use it.
	Dictionary []am.Entry
	// Threads is the number of workers, by default one for each core. It does not affect the result.
	Threads int
	// Progress, if not nil, is called after each iteration.
	Progress func(Iteration)
	// Warn, if not nil, is told early of a need for much memory, and of given classes that lack many words.
	Warn func(string)
}

// An Iteration describes one finished pass of training.
type Iteration struct {
	// Done of Total iterations are now finished, over all stages and directions.
	Done, Total int
	Direction   model.Direction
	Model       Kind
	// LogLikelihood is that of the parameters before the pass, in nats. For Models 3 and 4 it is that of
	// the best alignments found, and for AM it is the negative energy after the pass. The default
	// aligner gives the ratio to a unigram model, over the pairs that the pass covers.
	LogLikelihood float64
}

func (o Options) plain() bool { return len(o.Schedule) > 0 || o.Estimator != nil }

// completed fills in the defaults.
func (o Options) completed() Options {
	if o.Direction == "" {
		o.Direction = model.Both
	}
	if o.Warn == nil {
		o.Warn = func(string) {}
	}
	if o.Classes == 0 {
		o.Classes = DefaultClasses
	}
	if !o.plain() {
		return o
	}
	if o.Estimator == nil {
		o.Estimator = EM{}
	}
	if len(o.Schedule) == 0 {
		o.Schedule = Schedule{{Model1, 5}, {HMM, 5}, {Model3, 3}, {Model4, 3}}
		if _, ok := o.Estimator.(AM); ok {
			o.Schedule = Schedule{{Model1, 15}, {HMM, 15}}
		}
	}
	return o
}

// Check returns an error that says why, if the options make no sense together.
func (o Options) Check() error {
	hasClasses := o.Classes != 0 || o.SourceClasses != nil || o.TargetClasses != nil
	o = o.completed()
	if _, err := model.ParseDirection(string(o.Direction)); err != nil {
		return err
	}
	if err := o.Schedule.check(); err != nil {
		return option.Wrap(err)
	}
	_, sparse := o.Estimator.(AM)
	switch {
	case o.ExactSearch && !o.Schedule.Has(Model3) && !o.Schedule.Has(Model4):
		return option.Errorf("the exact search is for Model 3 or 4, so it needs a schedule with such a stage, such as 1:5,hmm:5,3:3")
	case hasClasses && !o.Schedule.Has(Model4):
		return option.Errorf("word classes are for Model 4, so they need a schedule with that stage, such as 1:5,hmm:5,3:3,4:3")
	case o.Classes < 1 || o.Classes >= ibm.MaxClasses:
		return option.Errorf("option Classes, the number of word classes, must be from 1 to %d, not %d", ibm.MaxClasses-1, o.Classes)
	case o.Symmetrize != nil && o.Direction != model.Both:
		return option.Errorf("symmetrising combines both directions, but option Direction is %s", o.Direction)
	case sparse && (len(o.Priors) > 0 || len(o.Dictionary) > 0):
		return option.Errorf("the estimator am cannot use priors, known links or a dictionary: its energy has no weights on links")
	case o.plain():
		return o.Estimator.check(o.Schedule)
	}
	return nil
}
