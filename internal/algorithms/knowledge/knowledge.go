// Package knowledge turns what a user knows into one log weight on each link of a pair, which
// training and decoding both apply to the emission probabilities:
//
//	t'(f_j | e_i) ∝ t(f_j | e_i)·exp(w_ij)
//
// A prior gives w itself, and a dictionary adds to it for each of its word pairs. A known link
// gives the weight −∞ to each other link of its two words, and to their links to NULL.
package knowledge

import (
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/internal/ground/sides"
)

// leastRatio bounds a weighted emission from below, relative to the largest one of the same word.
// Inference in float32 then never divides by zero, whatever the weights.
const leastRatio = 1e-12

// Knowledge is what is known about the links of one corpus. It is safe for concurrent use.
type Knowledge struct {
	text       *corpus.Corpus
	priors     []corpus.Prior
	dictionary *Dictionary           // nil if it is empty
	numbers    sides.BySide[[]int32] // the dictionary's number for each word of the text
}

// New joins the priors of the first pairs of a text with a dictionary. It looks up each word of the
// text by its entry in spellings. The priors must have passed Check.
func New(text *corpus.Corpus, priors []corpus.Prior, d *Dictionary, spellings sides.BySide[[]string]) *Knowledge {
	k := &Knowledge{text: text, priors: priors}
	if len(d.entries) > 0 {
		k.dictionary = d
		for _, side := range sides.All() {
			*k.numbers.Of(side) = d.lookUp(*spellings.Of(side), side)
		}
	}
	return k
}

// Check returns an error if the priors do not fit the first pairs of a text. Those of empty pairs are ignored.
func Check(text *corpus.Corpus, priors []corpus.Prior) error {
	if len(priors) > text.Len() {
		return fmt.Errorf("there are priors for %d pairs, but the corpus has only %d", len(priors), text.Len())
	}
	for k, prior := range priors {
		pair := text.Pair(k)
		if pair.Empty() {
			continue
		}
		if err := prior.Check(len(pair.Source), len(pair.Target)); err != nil {
			return fmt.Errorf("the prior of pair %d: %w", k+1, err)
		}
	}
	return nil
}

// Prior returns the prior of pair k, which may be empty.
func (k *Knowledge) Prior(pair int) corpus.Prior {
	if pair >= len(k.priors) {
		return corpus.Prior{}
	}
	return k.priors[pair]
}

// Weights are the log weights of one pair. The zero value is ready, and serves one goroutine.
type Weights struct {
	active  bool
	log     sides.ByDirection[ibm.Grid] // each in the layout of its direction
	known   corpus.GoldLinks
	covered sides.BySide[[]bool] // by position from 0: the word has a known link
	row     []float64
}

// Load sets the weights to those of a pair that is not empty.
func (w *Weights) Load(k *Knowledge, pair int) {
	prior, words := k.Prior(pair), k.text.Pair(pair)
	w.known = prior.Known
	w.active = !prior.Empty() || k.dictionary != nil
	if !w.active {
		return
	}
	g := &w.log.Forward
	g.Reset(len(words.Source), len(words.Target))
	for j := 0; j < g.M && prior.Default != 0; j++ {
		for i := range g.L {
			g.Row(j)[i+1] = prior.Default
		}
	}
	for _, link := range prior.Weights {
		*w.at(link.Link) = link.Weight
	}
	if k.dictionary != nil {
		w.addDictionary(k, words)
	}
	w.fixKnown()
	w.log.Reverse.Transpose(g)
	for _, link := range w.known.Sure {
		g.Row(int(link.Target))[0] = forbidden()
		w.log.Reverse.Row(int(link.Source))[0] = forbidden()
	}
}

func forbidden() float32 { return float32(math.Inf(-1)) }

func (w *Weights) at(link corpus.Link) *float32 {
	return &w.log.Forward.Row(int(link.Target))[link.Source+1]
}

func (w *Weights) addDictionary(k *Knowledge, words corpus.Pair) {
	for i, e := range words.Source {
		translations := k.dictionary.translations[k.numbers.Source[e]]
		if len(translations) == 0 {
			continue
		}
		for j, f := range words.Target {
			if _, listed := slices.BinarySearch(translations, k.numbers.Target[f]); listed {
				w.log.Forward.Row(j)[i+1] += entryWeight(len(translations), k.dictionary.sources[k.numbers.Target[f]])
			}
		}
	}
}

func (w *Weights) fixKnown() {
	if len(w.known.Sure) == 0 {
		return
	}
	g := &w.log.Forward
	w.covered.Source, w.covered.Target = reuse.Resize(w.covered.Source, g.L), reuse.Resize(w.covered.Target, g.M)
	clear(w.covered.Source)
	clear(w.covered.Target)
	for _, link := range w.known.Sure {
		w.covered.Source[link.Source], w.covered.Target[link.Target] = true, true
	}
	for j := range int32(g.M) {
		for i := range int32(g.L) {
			if link := (corpus.Link{Source: i, Target: j}); w.excludes(link) {
				*w.at(link) = forbidden()
			}
		}
	}
	for _, link := range w.known.Sure {
		*w.at(link) = 0
	}
}

// excludes reports whether a link has a word with known links, and is not among the possible ones.
func (w *Weights) excludes(link corpus.Link) bool {
	return (w.covered.Source[link.Source] || w.covered.Target[link.Target]) && !slices.Contains(w.known.Possible, link)
}

// Apply weighs the emissions of one direction. The largest emission of each word keeps its value.
func (w *Weights) Apply(emission *ibm.Grid, d sides.Direction) {
	if !w.active {
		return
	}
	n := emission.L + 1
	w.row = reuse.Resize(w.row, n)
	for j := range emission.M {
		weighRow(emission.Row(j)[:n], w.log.Of(d).Row(j)[:n], w.row)
	}
}

func weighRow(emissions, logs []float32, weighted []float64) {
	top := slices.Max(logs)
	if top == slices.Min(logs) {
		return
	}
	last, factor := top, 1.0 // most neighbours have the same weight, which saves the exponential
	for i, log := range logs {
		if log != last {
			last, factor = log, math.Exp(float64(log)-float64(top))
		}
		weighted[i] = float64(emissions[i]) * factor
	}
	before, after := float64(slices.Max(emissions)), slices.Max(weighted)
	for i, v := range weighted {
		emissions[i] = float32(before * max(v/after, leastRatio))
	}
}

// Advice says how far the weights speak for a link or against it. That is its own weight, less that
// of its rivals if both its words have a link of higher weight. It is −∞ if the known links exclude it.
func (w *Weights) Advice(link corpus.Link) float64 {
	if !w.active {
		return 0
	}
	own := float64(*w.at(link))
	rival := float64(min(slices.Max(w.log.Forward.Row(int(link.Target))), slices.Max(w.log.Reverse.Row(int(link.Source)))))
	if rival > own {
		return own - rival
	}
	return own
}

// Known returns the links that the pair must have.
func (w *Weights) Known() corpus.Links { return w.known.Sure }

// Enforce returns the known links, together with those of links that they allow. It overwrites links.
func (w *Weights) Enforce(links corpus.Links) corpus.Links {
	if len(w.known.Sure) == 0 {
		return links
	}
	links = append(slices.DeleteFunc(links, w.excludes), w.known.Sure...)
	slices.SortFunc(links, func(a, b corpus.Link) int {
		if a.Source != b.Source {
			return int(a.Source - b.Source)
		}
		return int(a.Target - b.Target)
	})
	return slices.Compact(links)
}
