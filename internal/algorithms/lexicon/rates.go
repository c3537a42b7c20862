package lexicon

import (
	"gonum.org/v1/gonum/floats"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A word's link rate is its links per occurrence, smoothed through the levels as the counts are.
// It stands in for a fertility model: articles and particles have a low one, and names a high one.
const (
	// usualRate is the rate of a word of which nothing is known.
	usualRate = 0.7
	// rateMargin keeps a word's chances of having a link, and of having none, above zero.
	rateMargin = 0.02
)

// Weigh scales the grids that Emit has just written by the words' link rates. A word with a
// high rate attracts links, and one with a low rate goes to NULL. It does nothing if RatePrior is 0.
func (em *Emitter) Weigh(s *Smoothed, forward, reverse *ibm.Grid) {
	if s.RatePrior == 0 {
		return
	}
	em.source.estimateRates(s, sides.Source)
	em.target.estimateRates(s, sides.Target)
	weigh(forward, em.source.linkFactor, em.target.nullFactor)
	weigh(reverse, em.target.linkFactor, em.source.nullFactor)
}

func weigh(g *ibm.Grid, linkFactor, nullFactor []float32) {
	for j := range g.M {
		row := g.Row(j)
		kernels.Product(row, row, linkFactor, 1)
		row[0] = nullFactor[j+1]
	}
}

func (sentence *emitterSide) estimateRates(s *Smoothed, side sides.Side) {
	sentence.linkFactor, sentence.nullFactor = reuse.Resize(sentence.linkFactor, len(sentence.total)), reuse.Resize(sentence.nullFactor, len(sentence.total))
	clear(sentence.linkFactor)
	for k := range sentence.tokens {
		rate := s.Rate(&sentence.tokens[k], side)
		sentence.linkFactor[k+1] = (rate + rateMargin) / usualRate
		sentence.nullFactor[k+1] = (1 - rate + rateMargin) / (1 - usualRate)
	}
}

// Rate returns the link rate of a word.
func (s *Smoothed) Rate(t *Token, side sides.Side) float32 {
	rate := float32(usualRate)
	for n := range s.Levels {
		level, class := &s.Levels[n], t.class[n]
		if class == 0 {
			continue
		}
		rarity, links := level.classes(side).Rarity, *level.Counts.Totals.Of(side)
		occurrences := rarity[0] / rarity[class]
		rate = min((links[class]+s.RatePrior*rate)/(occurrences+s.RatePrior), 1)
	}
	return rate
}

// Unlinked returns the words of a side, and each one's share of all the occurrences that have no link.
func (s *Smoothed) Unlinked(side sides.Side) (*corpus.Vocabulary, []float64) {
	classes, links := s.Words().classes(side), *s.Words().Counts.Totals.Of(side)
	shares := make([]float64, len(links))
	for w := 1; w < len(shares); w++ {
		shares[w] = float64(max(classes.Rarity[0]/classes.Rarity[w]-links[w], 0))
	}
	if total := floats.Sum(shares); total > 0 {
		floats.Scale(1/total, shares)
	}
	return classes.Keys, shares
}
