// Package trained holds the contents of a trained model, which package train makes and package
// model uses, and reads and writes the model file.
package trained

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
)

// The indexes of Model.Sides. The forward side explains the target words by the source words.
const (
	Forward = iota
	Reverse
)

// A Model is everything that aligning needs.
type Model struct {
	// Method says how it was trained, for people to read.
	Method         string
	Lowercase      bool
	Source, Target *corpus.Vocabulary
	// Sides has nil for a direction that was not trained.
	Sides [2]*Side
	// Smoothed, if not nil, is the lexicon of both sides, which then have no Table.
	Smoothed *lexicon.Smoothed
	Decoding Decoding
}

// A Side holds the parameters of one direction. In the reverse one, source and target are exchanged.
type Side struct {
	Params *ibm.Params
	Table  *lexicon.Table
}

// Decoding says which links to print.
type Decoding struct {
	// Use marks the directions whose links count.
	Use [2]bool
	// Threshold, if positive, keeps the links whose mean posterior reaches it. Otherwise each
	// direction gives its best alignment, and Method combines the two.
	Threshold float32
	Method    corpus.Method
}

// Sealed wraps a Model, so that a public type can be defined from it without showing its fields.
type Sealed struct{ model *Model }

// Seal wraps m.
func Seal(m *Model) *Sealed { return &Sealed{m} }

// Open returns the wrapped model.
func (s *Sealed) Open() *Model { return s.model }
