package main

import (
	"fmt"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/decode"
	"github.com/exalign/exalign/internal/algorithms/joint"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
)

// A fittingSet holds the classifier's examples from one corpus.
type fittingSet struct {
	name     string // of the data set
	whole    bool   // the model was trained on all of it, and not on its gold pairs alone
	examples *classifier.Examples
}

// alsoTiny names the sets whose gold pairs count once more, as a corpus of a few hundred pairs.
var alsoTiny = []string{"xlwa-es", "czech", "hansards-100k"}

// accuracyWeightsTable fits the classifier to all sets, and then without each one.
func accuracyWeightsTable(b *bench) error {
	sets, err := b.fittingSets()
	if err != nil {
		return err
	}
	all, err := b.fitWithout("", sets)
	if err != nil {
		return err
	}
	fmt.Fprintf(b.out, "The weights, in the order of the features: %.2f\n\n", all.Weights)
	var rows [][]string
	for _, set := range sets {
		if !set.whole {
			continue
		}
		others, err := b.fitWithout(set.name, sets)
		if err != nil {
			return err
		}
		rows = append(rows, []string{"`" + set.name + "`", formatPercent(set.examples.Score(all).AER()), formatPercent(set.examples.Score(others).AER())})
	}
	b.printTable([]string{"Set", "AER, fitted to all sets", "Fitted to the others"}, rows)
	return nil
}

func (b *bench) fittingSets() (sets []fittingSet, err error) {
	for _, name := range accuracySets() {
		text, gold, err := b.loadAny(name)
		if err != nil {
			return nil, err
		}
		head := corpus.New(pairsOf(text, 0, len(gold)))
		corpora := []*corpus.Corpus{text}
		if slices.Contains(alsoTiny, name) {
			corpora = append(corpora, head)
		}
		for _, c := range corpora {
			m := trained.New(c)
			if err := joint.Train(b.ctx, c, m, joint.Options{Recipe: joint.DefaultRecipe()}); err != nil {
				return nil, err
			}
			sets = append(sets, fittingSet{name, c == text, examplesOf(m, head, gold)})
		}
	}
	return sets, nil
}

func examplesOf(m *trained.Model, c *corpus.Corpus, gold corpus.Gold) *classifier.Examples {
	var decoder decode.Decoder
	text, examples := decode.NewText(m, c, nil), &classifier.Examples{}
	for k, links := range gold {
		if !c.Pair(k).Empty() {
			decoder.Observe(text, k, lexicon.Exchange{}, links, examples)
		}
	}
	return examples
}

// fitWithout starts from the default weights. Their prior is as weak as one example, so the result does not depend on them.
func (b *bench) fitWithout(name string, sets []fittingSet) (*classifier.Classifier, error) {
	var corpora []*classifier.Examples
	for _, set := range sets {
		if set.name != name {
			corpora = append(corpora, set.examples)
		}
	}
	c := &classifier.Classifier{Weights: classifier.DefaultWeights()}
	return c, c.Fit(b.ctx, corpora, classifier.FitOptions{WeightPrecision: 1, Iterations: 200})
}
