package model

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
)

// A text is a corpus with its words looked up in a model. Its arrays hold the source side, then the target side.
type text struct {
	*corpus.Corpus
	model  *trained.Model
	words  [2][]corpus.Word   // the model's number of each word, or lexicon.Unknown
	tokens [2][]lexicon.Token // for a smoothed lexicon
}

func newText(m *trained.Model, c *corpus.Corpus) *text {
	t := &text{Corpus: c, model: m}
	known := [2]*corpus.Vocabulary{m.Source, m.Target}
	for side, vocabulary := range [2]*corpus.Vocabulary{c.Source(), c.Target()} {
		t.words[side] = make([]corpus.Word, vocabulary.Len())
		for w := 1; w < vocabulary.Len(); w++ {
			t.words[side][w], _ = known[side].Lookup(vocabulary.Text(corpus.Word(w)))
		}
		if m.Smoothed != nil {
			t.tokens[side] = m.Smoothed.Tokens(vocabulary, side == trained.Reverse)
		}
	}
	return t
}

// A workspace holds one pair of a text, ready for inference in both directions.
type workspace struct {
	sentences [2][]corpus.Word // in the model's numbers
	unknown   int              // the tokens that the model has not seen
	spaces    [2]ibm.Workspace
	emitter   lexicon.Emitter
}

// pair returns the pair as a side sees it.
func (w *workspace) pair(side int) corpus.Pair {
	return corpus.Pair{Source: w.sentences[side], Target: w.sentences[1-side]}
}

// load fills the emission grids of pair k, for at least the given sides.
func (w *workspace) load(t *text, k int, sides [2]bool) {
	pair := t.Pair(k)
	w.unknown = 0
	for side, sentence := range [2][]corpus.Word{pair.Source, pair.Target} {
		w.sentences[side] = w.sentences[side][:0]
		for _, word := range sentence {
			w.sentences[side] = append(w.sentences[side], t.words[side][word])
			if t.words[side][word] == lexicon.Unknown {
				w.unknown++
			}
		}
	}
	if s := t.model.Smoothed; s != nil {
		w.emitter.Emit(s, t.tokens[0], t.tokens[1], pair, nil, &w.spaces[0].Emission, &w.spaces[1].Emission)
		return
	}
	for side, used := range sides {
		if used {
			t.model.Sides[side].Table.Emit(w.pair(side), &w.spaces[side].Emission)
		}
	}
}
