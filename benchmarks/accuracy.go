package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

var accuracyTables = []table{
	{name: "accuracy", about: "The default aligner with no help", run: accuracyTable},
	{name: "accuracy-known", about: "The gain from known links and from a dictionary", run: accuracyKnownTable},
	{name: "accuracy-weights", about: "The classifier's default weights, and its error rate on a language that it was not fitted to", run: accuracyWeightsTable},
}

// kftt is the one set that lies in the files of its publisher, and not in a folder of its own.
const kftt = "kftt-test"

func accuracySets() []string { return append(goldSets(), kftt) }

// loadAny is load for any of accuracySets.
func (b *bench) loadAny(name string) (*corpus.Corpus, corpus.Gold, error) {
	if name != kftt {
		return b.load(name)
	}
	textPath, textErr := b.sharedPath("data", "as-found", kftt+".src-tgt")
	goldPath, goldErr := b.sharedPath("data", "as-found", kftt+".gold")
	if err := errors.Join(textErr, goldErr); err != nil {
		return nil, nil, err
	}
	text, err := corpus.Read(b.ctx, []string{textPath}, corpus.ReadOptions{})
	if err != nil {
		return nil, nil, err
	}
	gold, err := corpus.ReadGold(b.ctx, goldPath, corpus.GoldOptions{Corpus: text})
	return text, gold, err
}

// firstReleaseAER has the error rates that commit 2251f69 gives, in the order of accuracySets.
var firstReleaseAER = []float64{0.1603, 0.1834, 0.2936, 0.1164, 0.2175, 0.0450, 0.5061}

func accuracyTable(b *bench) error {
	var rows [][]string
	var gains []float64
	for n, name := range accuracySets() {
		text, gold, err := b.loadAny(name)
		if err != nil {
			return err
		}
		s, err := b.scoreAfter(0, text, gold, train.Options{})
		if err != nil {
			return err
		}
		gains = append(gains, 1-s.AER()/firstReleaseAER[n])
		rows = append(rows, []string{
			"`" + name + "`", formatPercent(s.Precision()), formatPercent(s.Recall()), formatPercent(s.AER()),
			formatPercent(firstReleaseAER[n]), formatPercent(gains[n]),
		})
	}
	rows = append(rows, []string{"Mean", "", "", "", "", formatPercent(stat.Mean(gains, nil))})
	b.printTable([]string{"Set", "Precision", "Recall", "AER", "First release: AER", "Gain, %"}, rows)
	return nil
}

// scoreAfter trains on the text, and scores the gold pairs from the given one on. It is an error if a known link is not printed.
func (b *bench) scoreAfter(first int, text *corpus.Corpus, gold corpus.Gold, o train.Options) (corpus.Score, error) {
	result, err := train.Train(b.ctx, text, o)
	if err != nil {
		return corpus.Score{}, err
	}
	aligner, err := result.Model.NewAligner(model.AlignOptions{})
	if err != nil {
		return corpus.Score{}, err
	}
	var links []corpus.Links
	err = aligner.AlignWith(b.ctx, corpus.New(pairsOf(text, 0, len(gold))), o.Priors, func(k int, a model.Alignment) error {
		links = append(links, a.Links)
		if k < len(o.Priors) && slices.ContainsFunc(o.Priors[k].Known.Sure, func(l corpus.Link) bool { return !a.Links.Contains(l) }) {
			return fmt.Errorf("pair %d lacks a known link", k+1)
		}
		return nil
	})
	if err != nil {
		return corpus.Score{}, err
	}
	return corpus.Evaluate(gold[first:], links[first:]), nil
}

const (
	knownPairs = 100
	wrongEvery = 5 // in the faulty dictionary, one entry in so many is wrong
)

func accuracyKnownTable(b *bench) error {
	kinds := []string{"Nothing", "Known links", "A dictionary", "A dictionary with a fifth wrong"}
	header, rows, gains := []string{"AER"}, make([][]string, len(kinds)), make([][]float64, len(kinds))
	for _, name := range append(xlwaSets(), kftt) {
		text, gold, err := b.loadAny(name)
		if err != nil {
			return err
		}
		header = append(header, "`"+name+"`")
		var priors []corpus.Prior
		for _, links := range gold[:knownPairs] {
			priors = append(priors, corpus.Prior{Known: links})
		}
		entries, unaided := dictionaryOf(text, gold[:knownPairs]), 0.0
		for n, o := range []train.Options{{}, {Priors: priors}, {Dictionary: entries}, {Dictionary: withWrongEntries(entries)}} {
			s, err := b.scoreAfter(knownPairs, text, gold, o)
			if err != nil {
				return err
			}
			if n == 0 {
				unaided = s.AER()
			}
			rows[n] = append(rows[n], formatPercent(s.AER()))
			if name != kftt {
				gains[n] = append(gains[n], 1-s.AER()/unaided)
			}
		}
	}
	for n, kind := range kinds {
		rows[n] = slices.Concat([]string{kind}, rows[n], []string{formatPercent(stat.Mean(gains[n], nil))})
	}
	b.printTable(append(header, "Mean gain on `xlwa`, %"), rows)
	return nil
}

// dictionaryOf lists the word pairs of the sure links, each once.
func dictionaryOf(text *corpus.Corpus, gold corpus.Gold) (entries []am.Entry) {
	for k, links := range gold {
		pair := text.Text(k)
		for _, l := range links.Sure {
			if entry := (am.Entry{Source: pair.Source[l.Source], Target: pair.Target[l.Target]}); !slices.Contains(entries, entry) {
				entries = append(entries, entry)
			}
		}
	}
	return entries
}

// withWrongEntries gives some entries the target word of a random other one.
func withWrongEntries(entries []am.Entry) []am.Entry {
	r, faulty := rand.New(rand.NewPCG(1, 1)), slices.Clone(entries)
	for _, k := range r.Perm(len(entries))[:len(entries)/wrongEvery] {
		faulty[k].Target = entries[r.IntN(len(entries))].Target
	}
	return faulty
}
