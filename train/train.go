// Package train estimates word alignment models from parallel text: the default aligner, and IBM
// Models 1 to 4 and the HMM with a choice of estimators.
//
// Counts are summed as integers or in a fixed order, so a model is the same at any number of threads.
package train

import (
	"context"
	"errors"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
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
}

// Train estimates a model from c.
func Train(ctx context.Context, c *corpus.Corpus, o Options) (*Result, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	o = o.completed()
	stats, err := measure(c)
	if err != nil {
		return nil, err
	}
	warnOfMemory(c, stats, o)
	m := &trained.Model{Lowercase: c.Lowercased(), Source: c.Source(), Target: c.Target()}
	m.Decoding = trained.Decoding{
		Use: [2]bool{o.Direction != model.Reverse, o.Direction != model.Forward}, Method: corpus.GrowDiagFinalAnd,
	}
	if o.Symmetrize != nil {
		m.Decoding.Method = *o.Symmetrize
	}
	result := &Result{Model: (*model.Model)(trained.Seal(m))}
	if o.plain() {
		err = trainPlain(ctx, c, stats, o, m, result)
	} else {
		err = trainDefault(ctx, c, stats, o, m)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// plainJumpRows are the HMM's rows for all words, for the start and for the end.
const plainJumpRows = 3

// plainSettings are GIZA++'s, with Moses' share of uniform displacements.
func plainSettings() ibm.Settings {
	return ibm.Settings{Null: 0.4, JumpUniform: 0.2, P1: 0.02, DisplacementUniform: 0.4}
}

func trainPlain(ctx context.Context, c *corpus.Corpus, stats [2]statistics, o Options, m *trained.Model, result *Result) error {
	m.Method = fmt.Sprintf("%v %v", o.Schedule, o.Estimator)
	classes, err := wordClasses(ctx, c, stats, o)
	if err != nil {
		return err
	}
	progress := &reporter{report: o.Progress, total: o.Schedule.iterations()}
	if o.Direction == model.Both {
		progress.total *= 2
	}
	for side, text := range [2]*corpus.Corpus{c, c.Reversed()} {
		if !m.Decoding.Use[side] {
			continue
		}
		params := newParams(o.Schedule, stats[side], stats[1-side], classes[side], classes[1-side])
		params.Exact = o.ExactSearch
		progress.direction = [2]model.Direction{model.Forward, model.Reverse}[side]
		t := newTrainer(text, o.Threads, progress, params)
		table, err := o.Estimator.fit(ctx, t, o.Schedule)
		if err != nil {
			return err
		}
		table.Unigram = stats[1-side].unigram()
		params.Exact = params.Exact && params.Fertile == ibm.Model3
		m.Sides[side] = &trained.Side{Params: params, Table: table}
		result.Unproven += t.unproven
	}
	if o.Schedule[len(o.Schedule)-1].Model.fertile() {
		result.FellBack = countUnexplained(c, m.Decoding.Use)
	}
	return nil
}

func countUnexplained(c *corpus.Corpus, use [2]bool) int {
	n, reversed := 0, c.Reversed()
	for k := range c.Len() {
		if use[trained.Forward] && !ibm.Explains(c.Pair(k)) || use[trained.Reverse] && !ibm.Explains(reversed.Pair(k)) {
			n++
		}
	}
	return n
}

// newParams returns uniform tables for the models of a schedule.
func newParams(s Schedule, source, target statistics, sourceClasses, targetClasses []uint8) *ibm.Params {
	var shape ibm.Shape
	extent := ibm.Extent{Source: int32(min(source.longest, ibm.MaxExtent)), Target: int32(min(target.longest, ibm.MaxExtent))}
	if s.Has(Model2) {
		shape.Position = extent
	}
	if s.Has(HMM) {
		shape.JumpRows = plainJumpRows
	}
	if s.Has(Model3) || s.Has(Model4) {
		shape.Distortion, shape.FertilityRows = extent, int32(len(source.frequency))
	}
	if s.Has(Model4) {
		shape.SourceClasses, shape.TargetClasses = countLabels(sourceClasses), countLabels(targetClasses)
	}
	params := ibm.NewParams(shape, plainSettings())
	params.SourceClass, params.TargetClass = sourceClasses, targetClasses
	return params
}

// statistics describe one side of a corpus.
type statistics struct {
	frequency       []int // by word
	tokens, longest int
}

func measure(c *corpus.Corpus) ([2]statistics, error) {
	stats := [2]statistics{{frequency: make([]int, c.Source().Len())}, {frequency: make([]int, c.Target().Len())}}
	for k := range c.Len() {
		pair := c.Pair(k)
		for side, sentence := range [2][]corpus.Word{pair.Source, pair.Target} {
			if len(sentence) > lexicon.MaxLength {
				return stats, fmt.Errorf("pair %d has a side of %d tokens, and the limit is %d", k+1, len(sentence), lexicon.MaxLength)
			}
			s := &stats[side]
			s.tokens, s.longest = s.tokens+len(sentence), max(s.longest, len(sentence))
			for _, w := range sentence {
				s.frequency[w]++
			}
		}
	}
	if stats[0].tokens == 0 {
		return stats, errors.New("the corpus has no pair with words on both sides")
	}
	return stats, nil
}

// unigram returns the words' relative frequencies. An unknown word gets that of a word seen once.
func (s statistics) unigram() []float32 {
	u := make([]float32, len(s.frequency))
	for w, n := range s.frequency {
		u[w] = float32(max(n, 1)) / float32(s.tokens)
	}
	return u
}
