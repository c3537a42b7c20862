package joint

import (
	"context"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/decode"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
)

const (
	// maxExamplePairs bounds the pairs that the classifier is fitted to. More would change little.
	maxExamplePairs = 2000
	// likelyCount is the expected count from which a link tests whether a pair's known links are complete.
	likelyCount = 0.5
	// Known links are complete if a word that they leave out was meant to have none. Then few likely links
	// lie wholly outside them: these are the most, as a share, in one pair and in all such pairs together.
	mostOutsideOne, mostOutsideAll = 0.3, 0.09
)

// learnConventions fits the classifier to the pairs whose known links seem complete.
//
// The classifier must learn from posteriors like those of the other pairs, whose links the lexicon
// has not been given. So each pair's known links are taken off the counts, and its expected links
// without that knowledge are put in their place.
func (t *trainer) learnConventions(ctx context.Context, m *trained.Model, o Options) error {
	var annotated []int
	for k, prior := range o.Priors {
		if len(prior.Known.Sure) > 0 && !t.text.Pair(k).Empty() {
			annotated = append(annotated, k)
		}
	}
	if len(annotated) == 0 {
		return nil
	}
	blind := slices.Clone(o.Priors)
	for _, k := range annotated {
		blind[k].Known = corpus.GoldLinks{}
	}
	text := decode.NewText(m, t.text, blind)
	t.knowledge = m.Knowledge(t.text, blind)
	var decoder decode.Decoder
	var examples classifier.Examples
	var all coverage
	tried, complete := min(len(annotated), maxExamplePairs), 0
	for n := range tried {
		if err := ctx.Err(); err != nil {
			return err
		}
		k := annotated[n*len(annotated)/tried]
		t.infer(0, k, false)
		known, expected := o.Priors[k].Known, t.expectedLinks(&t.workers[0], ibm.HMM)
		if one := coverageOf(known, expected, t.text.Pair(k)); one.within(mostOutsideOne) {
			decoder.Observe(text, k, lexicon.Exchange{Removed: t.own[k], Added: expected}, known, &examples)
			all.likely += one.likely
			all.outside += one.outside
			complete++
		}
	}
	if 2*complete >= tried && all.within(mostOutsideAll) {
		return m.Classifier.Fit(ctx, []*classifier.Examples{&examples}, t.Adaptation)
	}
	if o.Warn != nil {
		o.Warn("the known links seem to be only some of their pairs' links: they are kept and counted, but they do not change how links are chosen")
	}
	return nil
}

// A coverage counts likely links, and those of them of which neither word has a known link.
type coverage struct{ likely, outside int }

func (c coverage) within(share float64) bool { return float64(c.outside) <= share*float64(c.likely) }

func coverageOf(known corpus.GoldLinks, expected []lexicon.Link, pair corpus.Pair) (c coverage) {
	sources, targets := make([]bool, len(pair.Source)+1), make([]bool, len(pair.Target)+1)
	for _, link := range slices.Concat(known.Sure, known.Possible) {
		sources[link.Source+1], targets[link.Target+1] = true, true
	}
	for _, link := range expected {
		if link.Count() < likelyCount {
			continue
		}
		c.likely++
		if !sources[link.Source] && !targets[link.Target] {
			c.outside++
		}
	}
	return c
}
