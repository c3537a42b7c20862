package train

import (
	"context"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/recipe"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/model"
)

// trainDefault runs Model 1 with a diagonal prior and then the HMM, in both directions at once, on
// one smoothed lexicon. The directions agree on what they count (Liang, Taskar and Klein 2006), and
// each pair is left out of its own counts (Wang et al. 2015).
func trainDefault(ctx context.Context, c *corpus.Corpus, stats [2]statistics, o Options, m *trained.Model) error {
	r := recipe.From(ctx)
	s := r.Lexicon
	s.Levels = slices.Clone(s.Levels)
	l := &jointLearner{c: c, recipe: r, lexicon: &s, threads: o.Threads, own: make([][]lexicon.Link, c.Len())}
	err := parallel.For(ctx, o.Threads, len(m.Sides), func(_, side int) error {
		words, target := [2]*corpus.Vocabulary{c.Source(), c.Target()}[side], side == trained.Reverse
		if err := s.Classify(words, stats[side].frequency, target); err != nil {
			return err
		}
		l.tokens[side] = s.Tokens(words, target)
		m.Sides[side] = &trained.Side{Params: contextParams(r, l.tokens[side], len(s.Levels)-1)}
		return nil
	})
	if err != nil {
		return err
	}
	progress := &reporter{report: o.Progress, direction: model.Both, total: r.Model1 + r.HMM}
	t := newTrainer(c, o.Threads, progress, m.Sides[trained.Forward].Params, m.Sides[trained.Reverse].Params)
	l.scratch = make([]jointScratch, len(t.workers))
	if err := l.update(ctx); err != nil {
		return err
	}
	for n, p := range defaultPasses(r, c) {
		if l.kind = HMM; n < r.Model1 {
			l.kind = Model1
		}
		if err := t.begin(ctx, l.kind, l); err != nil {
			return err
		}
		if err := t.iterate(ctx, l.kind, l, p); err != nil {
			return err
		}
	}
	m.Smoothed, m.Method = &s, "default"
	if o.Symmetrize == nil {
		m.Decoding.Threshold = r.Threshold
	}
	return nil
}

// contextParams returns an HMM in which the most frequent words have jumps of their own.
// At the given level, a token's class is the rank of its word.
func contextParams(r recipe.Recipe, tokens []lexicon.Token, level int) *ibm.Params {
	contexts := min(r.Contexts, len(tokens)-1)
	params := ibm.NewParams(ibm.Shape{JumpRows: int32(contexts + plainJumpRows)}, r.Settings)
	params.Context = make([]uint8, len(tokens))
	for w := range tokens {
		if rank := int(tokens[w].Class(level)); rank <= contexts {
			params.Context[w] = uint8(rank)
		}
	}
	return params
}

// leastSample is the number of pairs below which a sample is not halved, whatever the budget.
const leastSample = 2000

// defaultPasses begins with a sample of the pairs that fits the budget, and ends with all of them.
// Each sample contains the one before it. The jumps have few parameters, so the first sample is enough for them.
func defaultPasses(r recipe.Recipe, c *corpus.Corpus) []pass {
	cells, stride := possibleLinks(c), 1
	for cells/stride > r.Budget && c.Len()/stride >= 2*leastSample {
		stride *= 2
	}
	passes := make([]pass, r.Model1+r.HMM)
	for n := range passes {
		passes[n] = pass{stride: stride, structureStride: stride}
		if n >= len(passes)-r.WholePasses {
			passes[n].stride = 1
		}
	}
	return passes
}
