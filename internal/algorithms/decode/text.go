package decode

import (
	"sync"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A Text is a corpus with its words looked up in a model. It is safe for concurrent use.
type Text struct {
	*corpus.Corpus
	Model *trained.Model

	spellings sides.BySide[[]string]
	words     sides.BySide[[]corpus.Word]     // the model's number of each word, or lexicon.Unknown
	tokens    sides.BySide[[]lexicon.Token]   // for a smoothed lexicon
	traits    sides.BySide[[]classifier.Word] // for a classifier
	forms     func() *formTable               // made on the first call, since only scores need it
	knowledge *knowledge.Knowledge
}

// NewText looks up the words of c, in lower case if the model is. The priors must have passed knowledge.Check.
func NewText(m *trained.Model, c *corpus.Corpus, priors []corpus.Prior) *Text {
	t := &Text{Corpus: c, Model: m, spellings: m.Spellings(c)}
	t.forms = sync.OnceValue(func() *formTable { return newFormTable(t.spellings) })
	t.knowledge = knowledge.New(c, priors, &m.Dictionary, t.spellings)
	for _, side := range sides.All() {
		spellings, known := *t.spellings.Of(side), *m.Words.Of(side)
		words := make([]corpus.Word, len(spellings))
		for w, spelling := range spellings {
			words[w], _ = known.Lookup(spelling)
		}
		*t.words.Of(side) = words
		if m.Smoothed != nil {
			*t.tokens.Of(side) = m.Smoothed.Tokens(spellings, side)
		}
		if m.Classifier != nil {
			t.describe(side)
		}
	}
	return t
}

func (t *Text) describe(side sides.Side) {
	spellings, tokens := *t.spellings.Of(side), *t.tokens.Of(side)
	traits := make([]classifier.Word, len(spellings))
	for w, spelling := range spellings {
		traits[w] = t.Model.Classifier.Describe(t.Model.Smoothed, side, spelling, &tokens[w])
	}
	*t.traits.Of(side) = traits
}

// A Workspace holds one pair of a text, ready for inference in both directions.
// The zero value is ready, and serves one goroutine.
type Workspace struct {
	pair    corpus.Pair // in the model's numbers
	spaces  sides.ByDirection[ibm.Workspace]
	emitter lexicon.Emitter
	weights knowledge.Weights
}

// LoadDirection prepares pair k, which is not empty, for one direction. It returns that direction's
// parameters, the pair as it sees it, and a workspace with the emissions that aligning would use.
func (w *Workspace) LoadDirection(t *Text, k int, d sides.Direction) (*ibm.Params, corpus.Pair, *ibm.Workspace) {
	use := sides.ByDirection[bool]{Forward: d == sides.Forward, Reverse: d == sides.Reverse}
	w.emit(t, k, use, lexicon.Exchange{})
	w.weigh(t, k, use)
	return w.view(t, d)
}

func (w *Workspace) view(t *Text, d sides.Direction) (*ibm.Params, corpus.Pair, *ibm.Workspace) {
	return (*t.Model.Directions.Of(d)).Params, lexicon.Oriented(w.pair, d), w.spaces.Of(d)
}

// emit fills the emission grids of pair k with the lexicon's probabilities, for at least the given directions.
func (w *Workspace) emit(t *Text, k int, use sides.ByDirection[bool], exchange lexicon.Exchange) {
	pair := t.Pair(k)
	w.pair.Source = renumber(w.pair.Source, pair.Source, t.words.Source)
	w.pair.Target = renumber(w.pair.Target, pair.Target, t.words.Target)
	if s := t.Model.Smoothed; s != nil {
		w.emitter.Emit(s, &t.tokens, pair, exchange, &w.spaces.Forward.Emission, &w.spaces.Reverse.Emission)
		return
	}
	for _, d := range sides.Directions() {
		if *use.Of(d) {
			(*t.Model.Directions.Of(d)).Table.Emit(lexicon.Oriented(w.pair, d), &w.spaces.Of(d).Emission)
		}
	}
}

// weigh follows emit. It applies the link rates, and what the user knows.
func (w *Workspace) weigh(t *Text, k int, use sides.ByDirection[bool]) {
	if s := t.Model.Smoothed; s != nil {
		w.emitter.Weigh(s, &w.spaces.Forward.Emission, &w.spaces.Reverse.Emission)
	}
	w.weights.Load(t.knowledge, k)
	for _, d := range sides.Directions() {
		if *use.Of(d) {
			w.weights.Apply(&w.spaces.Of(d).Emission, d)
		}
	}
}

func renumber(out, sentence, numbers []corpus.Word) []corpus.Word {
	out = out[:0]
	for _, word := range sentence {
		out = append(out, numbers[word])
	}
	return out
}

// unknown counts the tokens that the model has not seen.
func (w *Workspace) unknown() (n int) {
	for _, sentence := range [][]corpus.Word{w.pair.Source, w.pair.Target} {
		for _, word := range sentence {
			if word == lexicon.Unknown {
				n++
			}
		}
	}
	return n
}
