package model

import (
	"context"
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/decode"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/parallel"
)

const (
	jobSize   = 16      // pairs that a worker takes at a time
	batchSize = 1 << 13 // pairs that are aligned before their results are passed on
)

// AlignOptions control an Aligner. The zero value gives the links that the model was trained to print.
type AlignOptions struct {
	// Direction is the model's own by default.
	Direction Direction
	// Threshold, from 0 to 1 and if not 0, keeps each link whose posterior reaches it. A higher one
	// gives fewer and surer links. It excludes Symmetrize.
	Threshold float64
	// Symmetrize, if not nil, takes the best alignment of each direction and combines the two.
	Symmetrize *corpus.Method
	// Scores fills in each alignment's Posteriors, Score and Copied.
	Scores bool
	// Threads is the number of workers, by default one for each core. It does not affect the result.
	Threads int
}

// Check returns an error that says why, if the options make no sense together.
func (o AlignOptions) Check() error {
	if o.Direction != "" {
		if _, err := ParseDirection(string(o.Direction)); err != nil {
			return err
		}
	}
	switch {
	case !(o.Threshold >= 0 && o.Threshold <= 1):
		return option.Errorf("the threshold is a probability, so option Threshold cannot be %g", o.Threshold)
	case o.Symmetrize != nil && o.Threshold > 0:
		return option.Errorf("a threshold and a symmetrisation are two ways to choose links: name only one of option Threshold and option Symmetrize")
	case o.Symmetrize != nil && o.Direction != "" && o.Direction != Both:
		return option.Errorf("symmetrising combines both directions, but option Direction is %s", o.Direction)
	}
	return nil
}

// An Alignment is the result for one pair. That of an empty pair is the zero value.
type Alignment struct {
	Links corpus.Links
	// Posteriors has the probability of each link. That is the mean over the directions in use, which the
	// default aligner refines by the links around it whenever it chooses links by a threshold on both directions.
	Posteriors []float32
	// Score is ln( P(words | other side) / P(words) ) per word, under the HMM or the last simpler model
	// and a unigram model, as the mean over the directions in use. Translations score high, and unrelated
	// sentences about 0 or less.
	Score float64
	// Copied is the share of the pair's words, from 0 to 1, that stand on both sides, whatever their case. Only words
	// with a letter count. An untranslated copy has 1, and often a higher Score than a translation.
	Copied float64
	// FellBack is set if Model 3 or 4 cannot explain the pair in some direction, so that a simpler model aligned it.
	FellBack bool
	// Unknown counts the tokens, on both sides, that were not in the training text.
	Unknown int
}

// An Aligner aligns pairs with a model. It reuses its memory, and serves one call at a time.
//
// A word that the model has not seen is aligned by the default aligner through its affixes, its
// spelling and its place. In the other models it has a uniform distribution.
type Aligner struct {
	model    *trained.Model
	decoders []decode.Decoder
}

// NewAligner returns an aligner. It is an error if the model lacks a direction that the options need.
func (m *Model) NewAligner(o AlignOptions) (*Aligner, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	rule := m.contents.Decoding
	if o.Symmetrize != nil {
		o.Direction, rule.Method, rule.Threshold = Both, *o.Symmetrize, 0
	}
	if o.Direction != "" {
		if err := m.require(o.Direction); err != nil {
			return nil, err
		}
		rule.Use = o.Direction.uses()
	}
	if !rule.Symmetric() {
		rule.Threshold = 0
	}
	if o.Threshold > 0 {
		rule.Threshold = max(float32(o.Threshold), math.SmallestNonzeroFloat32)
	}
	a := &Aligner{model: m.contents, decoders: make([]decode.Decoder, min(parallel.Workers(o.Threads), batchSize/jobSize))}
	for id := range a.decoders {
		a.decoders[id] = decode.Decoder{Rule: rule, Scores: o.Scores}
	}
	return a, nil
}

// Align aligns each pair of c, and passes the results to yield in order, one call at a time. It stops at yield's first error.
func (a *Aligner) Align(ctx context.Context, c *corpus.Corpus, yield func(k int, result Alignment) error) error {
	return a.AlignWith(ctx, c, nil, yield)
}

// AlignWith is Align with priors for the first pairs of c. Each pair's known links are among its
// results, with the posterior 1. Priors have no effect on Score.
func (a *Aligner) AlignWith(ctx context.Context, c *corpus.Corpus, priors []corpus.Prior, yield func(k int, result Alignment) error) error {
	if err := knowledge.Check(c, priors); err != nil {
		return err
	}
	t := decode.NewText(a.model, c, priors)
	results := make([]Alignment, min(c.Len(), batchSize))
	for first := 0; first < c.Len(); first += batchSize {
		batch := results[:min(batchSize, c.Len()-first)]
		err := parallel.For(ctx, len(a.decoders), (len(batch)+jobSize-1)/jobSize, func(id, job int) error {
			for n := job * jobSize; n < min(len(batch), (job+1)*jobSize) && ctx.Err() == nil; n++ {
				batch[n] = Alignment(a.decoders[id].Decode(t, first+n))
			}
			return ctx.Err()
		})
		for n := 0; n < len(batch) && err == nil; n++ {
			err = yield(first+n, batch[n])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// AlignPair aligns one pair.
func (a *Aligner) AlignPair(pair corpus.TextPair) Alignment {
	return Alignment(a.decoders[0].Decode(decode.NewText(a.model, corpus.New([]corpus.TextPair{pair}), nil), 0))
}
