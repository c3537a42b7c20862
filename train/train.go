// Package train estimates word alignment models from parallel text: the default aligner, and IBM
// Models 1 to 4 and the HMM with a choice of estimators.
//
// Counts are summed as integers or in a fixed order, so a model is the same at any number of threads.
package train

import (
	"context"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/joint"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/sides"
	"github.com/exalign/exalign/model"
)

// A Result is a trained model, with what happened on the way.
type Result struct {
	Model *model.Model
	// FellBack counts the pairs that the fertility models cannot explain in at least one direction, because
	// a side has over 18 times the words of the other. The last simpler model aligned them.
	FellBack int
	// Unproven counts the exact searches, over all iterations, that stopped at their limit of work.
	// They used the best alignment found.
	Unproven int
	// Unmatched counts the entries of Options.Dictionary with a word that the corpus lacks. The model keeps them for other text.
	Unmatched int
}

// Train estimates a model from c.
func Train(ctx context.Context, c *corpus.Corpus, o Options) (*Result, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	o = o.completed()
	stats, err := lexicon.Measure(c)
	if err != nil {
		return nil, err
	}
	if err := knowledge.Check(c, o.Priors); err != nil {
		return nil, err
	}
	warnOfMemory(c, stats, o)
	m, result := trained.New(c), &Result{}
	result.Unmatched = m.AddEntries(o.Dictionary)
	m.Decoding.Use = sides.ByDirection[bool]{Forward: o.Direction != model.Reverse, Reverse: o.Direction != model.Forward}
	if o.plain() {
		err = trainPlain(ctx, c, stats, o, m, result)
	} else {
		err = trainDefault(ctx, c, o, m)
	}
	if err != nil {
		return nil, err
	}
	if o.Symmetrize != nil {
		m.Decoding.Method, m.Decoding.Threshold = *o.Symmetrize, 0
	}
	result.Model, err = model.Read(m.Reader())
	return result, err
}

func trainDefault(ctx context.Context, c *corpus.Corpus, o Options, m *trained.Model) error {
	recipe := joint.DefaultRecipe()
	progress := &reporter{report: o.Progress, direction: model.Both, total: recipe.Model1 + recipe.HMM}
	return joint.Train(ctx, c, m, joint.Options{
		Recipe: recipe, Priors: o.Priors, Threads: o.Threads, Warn: o.Warn,
		Progress: func(kind ibm.Kind, logLikelihood float64) { progress.finished(kindOf(kind), logLikelihood) },
	})
}
