// Package trained holds the contents of a trained model, which package train makes and package
// model uses, and reads and writes the model file.
package trained

import (
	"slices"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A Model is everything that aligning needs.
type Model struct {
	// Method says how it was trained, for people to read.
	Method string
	// Lowercase, Tokenize and Subwords say how the training text was read.
	Lowercase, Tokenize bool
	Subwords            corpus.Subwords
	Words               sides.BySide[*corpus.Vocabulary]
	// Directions has nil for a direction that was not trained.
	Directions sides.ByDirection[*Directional]
	// Smoothed, if not nil, is the lexicon of both directions, which then have no Table.
	Smoothed *lexicon.Smoothed
	// Classifier, if not nil, rates the links of a Smoothed model for a threshold, when both directions are in use.
	Classifier *classifier.Classifier
	Dictionary knowledge.Dictionary
	Decoding   Decoding
}

// A Directional model holds the parameters of one direction. In the reverse one, source and target are exchanged.
type Directional struct {
	Params *ibm.Params
	Table  *lexicon.Table
}

// Decoding says which links to print.
type Decoding struct {
	// Use marks the directions whose links count.
	Use sides.ByDirection[bool]
	// Threshold, if positive, keeps the links whose mean posterior reaches it. Otherwise each
	// direction gives its best alignment, and Method combines the two.
	Threshold float32
	Method    corpus.Method
}

// Symmetric reports whether both directions are in use.
func (d Decoding) Symmetric() bool { return d.Use.Forward && d.Use.Reverse }

// New returns a model for the words of c that uses both directions, and has no parameters yet.
func New(c *corpus.Corpus) *Model {
	return &Model{
		Lowercase: c.Lowercased(), Tokenize: c.Tokenized(), Subwords: c.Subwords(),
		Words:    sides.BySide[*corpus.Vocabulary]{Source: c.Source(), Target: c.Target()},
		Decoding: Decoding{Use: sides.ByDirection[bool]{Forward: true, Reverse: true}, Method: corpus.GrowDiagFinalAnd},
	}
}

// Spellings lists the words of c by number, as the model spells them.
func (m *Model) Spellings(c *corpus.Corpus) sides.BySide[[]string] {
	spellings := sides.BySide[[]string]{Source: lexicon.Spellings(c.Source()), Target: lexicon.Spellings(c.Target())}
	if m.Lowercase && !c.Lowercased() {
		lower := cases.Lower(language.Und)
		for _, side := range sides.All() {
			words := *spellings.Of(side)
			for w, word := range words {
				words[w] = lower.String(word)
			}
		}
	}
	return spellings
}

// AddEntries adds to the dictionary. It returns the number of entries with a word that the model has not seen.
func (m *Model) AddEntries(entries []am.Entry) (unmatched int) {
	entries = slices.Clone(entries)
	if m.Lowercase {
		lower := cases.Lower(language.Und)
		for n, entry := range entries {
			entries[n] = am.Entry{Source: lower.String(entry.Source), Target: lower.String(entry.Target)}
		}
	}
	m.Dictionary = knowledge.NewDictionary(slices.Concat(m.Dictionary.Entries(), entries))
	return knowledge.Unmatched(entries, m.Words.Source, m.Words.Target)
}

// Knowledge joins the model's dictionary with priors that have passed knowledge.Check.
func (m *Model) Knowledge(c *corpus.Corpus, priors []corpus.Prior) *knowledge.Knowledge {
	return knowledge.New(c, priors, &m.Dictionary, m.Spellings(c))
}
