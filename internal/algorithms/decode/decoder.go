// Package decode finds the links and the scores of a pair under a trained model.
package decode

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A Result has the fields of model.Alignment, which describes them.
type Result struct {
	Links      corpus.Links
	Posteriors []float32
	Score      float64
	Copied     float64
	FellBack   bool
	Unknown    int
}

// A Decoder turns the inference on one pair after another into links and scores. It serves one goroutine.
type Decoder struct {
	Rule trained.Decoding
	// Scores fills in each result's Posteriors, Score and Copied.
	Scores bool

	Workspace
	links   corpus.Links
	refined refinement
	copies  copyCounter
}

// Decode aligns pair k.
func (d *Decoder) Decode(t *Text, k int) (result Result) {
	if t.Pair(k).Empty() {
		return result
	}
	classified := t.Model.Classifier != nil && d.Rule.Symmetric() && d.Rule.Threshold > 0
	d.emit(t, k, d.Rule.Use, lexicon.Exchange{})
	if classified {
		d.keepRatios()
	}
	result.Unknown = d.unknown()
	if d.Scores { // before the weights, since the score needs true probabilities
		result.Score = d.score(t)
		result.Copied = d.copies.share(t, k)
	}
	d.weigh(t, k, d.Rule.Use)
	var best sides.ByDirection[corpus.Links]
	for _, direction := range sides.Directions() {
		if !*d.Rule.Use.Of(direction) {
			continue
		}
		params, pair, space := d.view(t, direction)
		result.FellBack = result.FellBack || params.FertilityModel != ibm.None && !ibm.Explains(pair)
		if d.Scores || d.Rule.Threshold > 0 {
			space.Expect(params, pair, false)
		}
		if d.Rule.Threshold == 0 {
			a, _ := space.Best(params, pair)
			*best.Of(direction) = corpus.LinksOf(a)
		}
	}
	if classified {
		result.Links = d.classify(t, k)
	} else {
		result.Links = d.choose(best.Forward, best.Reverse.Reversed())
	}
	result.Links = d.weights.Enforce(result.Links)
	if d.Scores {
		result.Posteriors = d.posteriors(result.Links, classified)
	}
	return result
}

// score returns the log likelihood ratio per word, as the mean over the directions in use.
func (d *Decoder) score(t *Text) float64 {
	switch {
	case !d.Rule.Use.Reverse:
		return d.scoreIn(t, sides.Forward)
	case !d.Rule.Use.Forward:
		return d.scoreIn(t, sides.Reverse)
	}
	return (d.scoreIn(t, sides.Forward) + d.scoreIn(t, sides.Reverse)) / 2
}

func (d *Decoder) scoreIn(t *Text, direction sides.Direction) float64 {
	params, pair, space := d.view(t, direction)
	ratio := space.LogLikelihood(params, pair)
	if table := (*t.Model.Directions.Of(direction)).Table; table != nil { // a smoothed lexicon emits ratios already
		for _, f := range pair.Target {
			ratio -= math.Log(float64(table.Unigram[f]))
		}
	}
	return ratio / float64(len(pair.Target))
}

func (d *Decoder) posteriors(links corpus.Links, classified bool) []float32 {
	posteriors := make([]float32, len(links))
	for n, link := range links {
		switch i, j := int(link.Source), int(link.Target); {
		case slices.Contains(d.weights.Known(), link):
			posteriors[n] = 1
		case classified:
			posteriors[n] = d.refined.probabilities.Row(j)[i+1]
		default:
			posteriors[n] = d.posterior(i, j)
		}
	}
	return posteriors
}

// posterior returns the mean posterior of a link, whose positions count from 0.
func (d *Decoder) posterior(i, j int) float32 {
	forward, reverse := &d.spaces.Forward.Posterior, &d.spaces.Reverse.Posterior
	switch {
	case !d.Rule.Use.Reverse:
		return min(forward.Cells[j*forward.Stride+i+1], 1)
	case !d.Rule.Use.Forward:
		return min(reverse.Cells[i*reverse.Stride+j+1], 1)
	}
	return min((forward.Cells[j*forward.Stride+i+1]+reverse.Cells[i*reverse.Stride+j+1])/2, 1)
}

func (d *Decoder) choose(forward, reverse corpus.Links) corpus.Links {
	switch {
	case d.Rule.Threshold > 0:
		return d.likely()
	case !d.Rule.Use.Reverse:
		return forward
	case !d.Rule.Use.Forward:
		return reverse
	}
	return corpus.Symmetrize(forward, reverse, d.Rule.Method)
}

// likely returns the links whose posterior reaches the threshold.
func (d *Decoder) likely() corpus.Links {
	d.links = d.links[:0]
	for i := range d.pair.Source {
		for j := range d.pair.Target {
			if d.posterior(i, j) >= d.Rule.Threshold {
				d.links = append(d.links, corpus.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
	return slices.Clone(d.links)
}
