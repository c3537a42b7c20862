package train

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/sides"
	"github.com/exalign/exalign/model"
)

// toyLanguage returns pairs whose words translate one to one, with some neighbours exchanged
// and some particles added, and their true links.
func toyLanguage(seed uint64, pairs int) (text []corpus.TextPair, gold corpus.Gold) {
	r := rand.New(rand.NewPCG(seed, 1))
	words := rand.NewZipf(r, 1.1, 5, 60)
	for range pairs {
		var pair corpus.TextPair
		var origins []int
		for i := range 2 + r.IntN(9) {
			e := words.Uint64()
			pair.Source = append(pair.Source, fmt.Sprintf("%c%c", 'a'+rune(e%8), 'a'+rune(e/8)))
			pair.Target, origins = append(pair.Target, fmt.Sprintf("%c%c", 'α'+rune(e/8), 'α'+rune(e%8))), append(origins, i+1)
			switch j := len(origins) - 1; {
			case j > 0 && r.IntN(8) == 0:
				pair.Target[j], pair.Target[j-1], origins[j], origins[j-1] = pair.Target[j-1], pair.Target[j], origins[j-1], origins[j]
			case r.IntN(12) == 0:
				pair.Target, origins = append(pair.Target, "ω"), append(origins, 0)
			}
		}
		text, gold = append(text, pair), append(gold, corpus.GoldLinks{Sure: corpus.LinksOf(origins)})
	}
	return text, gold
}

func toyCorpus(seed uint64, pairs int) *corpus.Corpus {
	text, _ := toyLanguage(seed, pairs)
	return corpus.New(text)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func alignAll(t *testing.T, m *model.Model, c *corpus.Corpus, o model.AlignOptions, priors ...corpus.Prior) (all []model.Alignment) {
	t.Helper()
	aligner, err := m.NewAligner(o)
	check(t, err)
	check(t, aligner.AlignWith(t.Context(), c, priors, func(_ int, a model.Alignment) error {
		all = append(all, a)
		return nil
	}))
	return all
}

func linksOf(all []model.Alignment) (links []corpus.Links) {
	for _, a := range all {
		links = append(links, a.Links)
	}
	return links
}

// forwardTrainer returns a trainer with one worker and the tables of a schedule.
func forwardTrainer(t *testing.T, c *corpus.Corpus, s Schedule, progress func(Iteration)) (*trainer, *ibm.Params) {
	t.Helper()
	stats, err := lexicon.Measure(c)
	check(t, err)
	classes, err := wordClasses(t.Context(), c, stats, Options{Schedule: s, Classes: 3})
	check(t, err)
	params := newParams(s, sides.Forward, stats, classes)
	return newTrainer(c, trained.New(c).Knowledge(c, nil), sides.Forward, params, 1, &reporter{report: progress}), params
}
