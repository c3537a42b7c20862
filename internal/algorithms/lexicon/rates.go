package lexicon

import (
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/kernels"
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
	em.source.estimateRates(s, false)
	em.target.estimateRates(s, true)
	weigh(forward, em.source.attraction, em.target.solitude)
	weigh(reverse, em.target.attraction, em.source.solitude)
}

func weigh(g *ibm.Grid, attraction, solitude []float32) {
	for j := range g.M {
		row := g.Row(j)
		kernels.Product(row, row, attraction, 1)
		row[0] = solitude[j+1]
	}
}

func (side *emitterSide) estimateRates(s *Smoothed, target bool) {
	side.attraction, side.solitude = ibm.Resize(side.attraction, len(side.total)), ibm.Resize(side.solitude, len(side.total))
	clear(side.attraction)
	for k := range side.tokens {
		rate := float32(usualRate)
		for n := range s.Levels {
			level, class := &s.Levels[n], side.tokens[k].class[n]
			if class == 0 {
				continue
			}
			rarity, links := level.side(target).Rarity, level.Counts.SourceTotal
			if target {
				links = level.Counts.TargetTotal
			}
			occurrences := rarity[0] / rarity[class]
			rate = min((links[class]+s.RatePrior*rate)/(occurrences+s.RatePrior), 1)
		}
		side.attraction[k+1] = (rate + rateMargin) / usualRate
		side.solitude[k+1] = (1 - rate + rateMargin) / (1 - usualRate)
	}
}
