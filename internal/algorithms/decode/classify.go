package decode

import (
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A refinement holds the classifier's view of one pair.
type refinement struct {
	pair          classifier.Pair
	ratios        sides.ByDirection[ibm.Grid]
	probabilities ibm.Grid // of the candidates, and 0 for the other links
}

// keepRatios follows emit. The classifier sees the lexicon without the weights.
func (d *Decoder) keepRatios() {
	for _, direction := range sides.Directions() {
		d.refined.ratios.Of(direction).Copy(&d.spaces.Of(direction).Emission)
	}
}

// candidates follows the inference in both directions.
func (d *Decoder) candidates(t *Text, k int) corpus.Links {
	return d.refined.pair.Load(classifier.Evidence{
		Pair: t.Pair(k), Tiny: classifier.IsTiny(t.Model.Smoothed), Words: &t.traits,
		Ratios:     sides.ByDirection[*ibm.Grid]{Forward: &d.refined.ratios.Forward, Reverse: &d.refined.ratios.Reverse},
		Posteriors: sides.ByDirection[*ibm.Grid]{Forward: &d.spaces.Forward.Posterior, Reverse: &d.spaces.Reverse.Posterior},
	})
}

// classify returns the candidates whose probability reaches the threshold, and keeps those probabilities.
func (d *Decoder) classify(t *Text, k int) corpus.Links {
	r, least := &d.refined, classifier.Logit(float64(d.Rule.Threshold))-roundingMargin
	r.probabilities.Reset(len(d.pair.Source), len(d.pair.Target))
	d.links = d.links[:0]
	for _, link := range d.candidates(t, k) {
		logOdds := float64(t.Model.Classifier.LogOdds(&r.pair, link))
		if advice := d.weights.Advice(link); advice != 0 {
			logOdds = deferToWeight(logOdds, advice, float64(r.pair.Posterior(link)))
		}
		if logOdds < min(least, certain) {
			continue
		}
		p := float32(classifier.Sigmoid(logOdds))
		r.probabilities.Row(int(link.Target))[link.Source+1] = p
		if p >= d.Rule.Threshold {
			d.links = append(d.links, link)
		}
	}
	return slices.Clone(d.links)
}

const (
	// roundingMargin, in log odds, covers the rounding of a probability to a float32.
	roundingMargin = 1
	// certain is the log odds from which a probability may round to 1.
	certain = 16
)

// deferToWeight keeps the classifier from overruling the user. A link's weight has had its effect on
// the posterior, so it moves the classifier's log odds towards the posterior's, and never past them.
func deferToWeight(logOdds, weight, posterior float64) float64 {
	goal := classifier.Logit(posterior)
	return min(max(logOdds+weight, min(logOdds, goal)), max(logOdds, goal))
}

// Observe adds the candidates of pair k, which is not empty, to a classifier's examples. It aligns
// the pair as if the lexicon's counts of it were exchanged.
func (d *Decoder) Observe(t *Text, k int, exchange lexicon.Exchange, gold corpus.GoldLinks, examples *classifier.Examples) {
	both := sides.ByDirection[bool]{Forward: true, Reverse: true}
	d.emit(t, k, both, exchange)
	d.keepRatios()
	d.weigh(t, k, both)
	for _, direction := range sides.Directions() {
		params, pair, space := d.view(t, direction)
		space.Expect(params, pair, false)
	}
	d.candidates(t, k)
	examples.Add(t.Model.Classifier, &d.refined.pair, gold)
}
