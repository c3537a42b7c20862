// Package joint trains the default aligner: Model 1 with a diagonal prior and then the HMM, in both
// directions at once, on one smoothed lexicon. The directions agree on what they count (Liang, Taskar
// and Klein 2006), and each pair is left out of its own counts (Wang et al. 2015).
//
// Counts are summed as integers or in a fixed order, so a model is the same at any number of threads.
package joint

import (
	"context"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/internal/ground/sides"
)

// jobSize is the number of pairs that a worker takes at a time.
const jobSize = 32

// Options control Train.
type Options struct {
	Recipe Recipe
	// Priors belong to the first pairs, and have passed knowledge.Check.
	Priors  []corpus.Prior
	Threads int
	// Progress, if not nil, is called after each pass, with the log likelihood ratio of the pairs that it covered.
	Progress func(kind ibm.Kind, logLikelihood float64)
	// Warn, if not nil, is told if the known links are of less use than they could be.
	Warn func(string)
}

// A trainer keeps each pair's expected links, and sums them into the lexicon of both directions.
type trainer struct {
	Recipe
	text      *corpus.Corpus
	knowledge *knowledge.Knowledge
	lexicon   *lexicon.Smoothed
	tokens    sides.BySide[[]lexicon.Token]
	jumps     sides.ByDirection[*ibm.Estimator]
	own       [][]lexicon.Link // by pair
	workers   []worker
}

// A worker is the scratch memory of one goroutine.
type worker struct {
	spaces  sides.ByDirection[ibm.Workspace]
	emitter lexicon.Emitter
	weights knowledge.Weights
	product ibm.Grid
	found   []int32
	links   []lexicon.Link
}

// A pass is one iteration of EM.
type pass struct {
	kind ibm.Kind
	// stride makes it cover every stride-th pair.
	stride int
	// jumpStride, a multiple of stride, picks the pairs that count for the jumps.
	jumpStride int
}

// Train gives m, which comes from trained.New(c), its parameters.
func Train(ctx context.Context, c *corpus.Corpus, m *trained.Model, o Options) error {
	t, err := newTrainer(ctx, c, m, o)
	if err != nil {
		return err
	}
	for _, p := range t.passes() {
		logLikelihood, err := t.iterate(ctx, p)
		if err != nil {
			return err
		}
		if o.Progress != nil {
			o.Progress(p.kind, logLikelihood)
		}
	}
	m.Method, m.Smoothed, m.Decoding.Threshold = "default", t.lexicon, classifier.Threshold
	for _, d := range sides.Directions() {
		*m.Directions.Of(d) = &trained.Directional{Params: (*t.jumps.Of(d)).Params}
	}
	if !t.Classify {
		return nil
	}
	m.Classifier = &classifier.Classifier{Weights: classifier.DefaultWeights(), Confidence: t.confidence()}
	m.Classifier.Clitics.Source = classifier.FindClitics(c, t.lexicon, t.tokens.Source)
	m.Classifier.Clitics.Target = classifier.FindClitics(c.Reversed(), t.lexicon, t.tokens.Target)
	return t.learnConventions(ctx, m, o)
}

// confidence returns the expected links of the last pass, as a share of the words of each pair's shorter side.
func (t *trainer) confidence() float32 {
	links, most := 0.0, 0
	for k, own := range t.own {
		for _, link := range own {
			links += float64(link.Count())
		}
		most += min(len(t.text.Pair(k).Source), len(t.text.Pair(k).Target))
	}
	return min(float32(links/float64(most)), 1)
}

func newTrainer(ctx context.Context, c *corpus.Corpus, m *trained.Model, o Options) (*trainer, error) {
	stats, err := lexicon.Measure(c)
	if err != nil {
		return nil, err
	}
	s := o.Recipe.Lexicon
	s.Levels = slices.Clone(s.Levels)
	t := &trainer{
		Recipe: o.Recipe, text: c, knowledge: m.Knowledge(c, o.Priors), lexicon: &s, own: make([][]lexicon.Link, c.Len()),
		workers: make([]worker, min(parallel.Workers(o.Threads), c.Len()/jobSize+1)),
	}
	err = parallel.For(ctx, len(t.workers), sides.Count, func(_, job int) error {
		d := sides.Directions()[job]
		side := d.Given()
		if err := s.Classify(stats.Of(side), side); err != nil {
			return err
		}
		*t.tokens.Of(side) = s.Tokens(lexicon.Spellings(stats.Of(side).Words), side)
		*t.jumps.Of(d) = ibm.NewEstimator(t.newParams(*t.tokens.Of(side)), len(t.workers))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return t, t.sumLinks(ctx)
}

// newParams returns an HMM in which the most frequent words have jumps of their own.
func (t *trainer) newParams(tokens []lexicon.Token) *ibm.Params {
	contexts := min(t.Contexts, len(tokens)-1)
	params := ibm.NewParams(ibm.Shape{JumpRows: int32(contexts + ibm.SharedJumpRows)}, t.Settings)
	params.Context = make([]uint8, len(tokens))
	for w := range tokens {
		if rank := int(t.lexicon.WordClass(&tokens[w])); rank <= contexts {
			params.Context[w] = uint8(rank)
		}
	}
	return params
}

// passes begins with a sample of the pairs that fits the budget, and ends with all of them.
// The jumps have few parameters, so the sample is enough for them.
func (t *trainer) passes() []pass {
	links := 0
	for k := range t.text.Len() {
		pair := t.text.Pair(k)
		links += min(len(pair.Source), maxLinksPerWord) * len(pair.Target)
	}
	stride := 1
	for links/stride > t.Budget {
		stride *= 2
	}
	return slices.Concat(
		slices.Repeat([]pass{{kind: ibm.Model1, stride: stride, jumpStride: stride}}, t.Model1),
		slices.Repeat([]pass{{kind: ibm.HMM, stride: stride, jumpStride: stride}}, t.HMM-t.WholePasses),
		slices.Repeat([]pass{{kind: ibm.HMM, stride: 1, jumpStride: stride}}, t.WholePasses))
}

// iterate runs one E-step and one M-step, and returns the log likelihood ratio before them.
func (t *trainer) iterate(ctx context.Context, p pass) (float64, error) {
	t.jumps.Forward.Params.SequenceModel, t.jumps.Reverse.Params.SequenceModel = p.kind, p.kind
	pairs := parallel.Range{End: t.text.Len(), Stride: p.stride, Grain: jobSize}
	logLikelihood, err := parallel.Sum(ctx, len(t.workers), pairs, func(id, k int) float64 { return t.expect(id, k, p) })
	if err != nil {
		return 0, err
	}
	t.jumps.Forward.Update()
	t.jumps.Reverse.Update()
	return logLikelihood, t.sumLinks(ctx)
}

// expect is the E-step on pair k.
func (t *trainer) expect(id, k int, p pass) float64 {
	if t.text.Pair(k).Empty() {
		return 0
	}
	logLikelihood := t.infer(id, k, k%p.jumpStride == 0)
	t.own[k] = reuse(t.own[k], t.expectedLinks(&t.workers[id], p.kind))
	return logLikelihood
}

// reuse copies links to the memory of old, unless that would leave half of it idle.
func reuse(old, links []lexicon.Link) []lexicon.Link {
	if len(links) > cap(old) || 2*len(links) < cap(old) {
		return slices.Clone(links)
	}
	return append(old[:0], links...)
}

// infer leaves the posteriors of pair k with a worker, and returns the pair's log likelihood ratio.
func (t *trainer) infer(id, k int, countJumps bool) (logLikelihood float64) {
	w, pair := &t.workers[id], t.text.Pair(k)
	var own lexicon.Exchange
	if t.LeaveOut {
		own.Removed = t.own[k]
	}
	w.emitter.Emit(t.lexicon, &t.tokens, pair, own, &w.spaces.Forward.Emission, &w.spaces.Reverse.Emission)
	w.weights.Load(t.knowledge, k)
	for _, d := range sides.Directions() {
		space, jumps := w.spaces.Of(d), *t.jumps.Of(d)
		w.weights.Apply(&space.Emission, d)
		logLikelihood += space.ExpectSequence(jumps.Params, lexicon.Oriented(pair, d), countJumps)
		jumps.Collect(id, k, space)
	}
	return logLikelihood
}
