package model

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/trained"
)

// A decoder turns the inference on one pair into links and scores.
type decoder struct {
	workspace
	rule   trained.Decoding
	scores bool
	links  corpus.Links
}

func (d *decoder) decode(t *text, k int) (result Alignment) {
	if t.Pair(k).Empty() {
		return result
	}
	d.load(t, k, d.rule.Use)
	result.Unknown = d.unknown
	for side, used := range d.rule.Use {
		if used && d.scores {
			result.Score += d.score(t.model.Sides[side], side) / d.directions()
		}
	}
	if s := t.model.Smoothed; s != nil { // after the score, which needs true probabilities
		d.emitter.Weigh(s, &d.spaces[trained.Forward].Emission, &d.spaces[trained.Reverse].Emission)
	}
	var best [2]corpus.Links
	for side, used := range d.rule.Use {
		if !used {
			continue
		}
		params, space, pair := t.model.Sides[side].Params, &d.spaces[side], d.pair(side)
		result.FellBack = result.FellBack || params.Fertile != ibm.None && !ibm.Explains(pair)
		if d.scores || d.rule.Threshold > 0 {
			space.Expect(params, pair, false)
		}
		if d.rule.Threshold == 0 {
			a, _ := space.Best(params, pair)
			best[side] = corpus.LinksOf(a)
		}
	}
	result.Links = d.choose(best[trained.Forward], best[trained.Reverse].Reversed())
	if d.scores {
		result.Posteriors = make([]float32, len(result.Links))
		for n, link := range result.Links {
			result.Posteriors[n] = d.posterior(int(link.Source), int(link.Target))
		}
	}
	return result
}

func (d *decoder) directions() float64 {
	if d.rule.Use == Both.sides() {
		return 2
	}
	return 1
}

// score returns one direction's log likelihood ratio per word. A smoothed lexicon emits ratios already.
func (d *decoder) score(s *trained.Side, side int) float64 {
	pair := d.pair(side)
	ratio := d.spaces[side].ExpectSequence(s.Params, pair, false)
	if s.Table != nil {
		for _, f := range pair.Target {
			ratio -= math.Log(float64(s.Table.Unigram[f]))
		}
	}
	return ratio / float64(len(pair.Target))
}

// posterior returns the mean posterior of a link, whose positions count from 0.
func (d *decoder) posterior(i, j int) float32 {
	forward, reverse := &d.spaces[trained.Forward].Posterior, &d.spaces[trained.Reverse].Posterior
	switch {
	case !d.rule.Use[trained.Reverse]:
		return min(forward.Cells[j*forward.Stride+i+1], 1)
	case !d.rule.Use[trained.Forward]:
		return min(reverse.Cells[i*reverse.Stride+j+1], 1)
	}
	return min((forward.Cells[j*forward.Stride+i+1]+reverse.Cells[i*reverse.Stride+j+1])/2, 1)
}

func (d *decoder) choose(forward, reverse corpus.Links) corpus.Links {
	switch {
	case d.rule.Threshold > 0:
		return d.likely()
	case !d.rule.Use[trained.Reverse]:
		return forward
	case !d.rule.Use[trained.Forward]:
		return reverse
	}
	return corpus.Symmetrize(forward, reverse, d.rule.Method)
}

// likely returns the links whose posterior reaches the threshold.
func (d *decoder) likely() corpus.Links {
	d.links = d.links[:0]
	for i := range d.sentences[0] {
		for j := range d.sentences[1] {
			if d.posterior(i, j) >= d.rule.Threshold {
				d.links = append(d.links, corpus.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
	return slices.Clone(d.links)
}
