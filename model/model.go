// Package model aligns text with a trained model, and saves and loads it. Package train makes one.
package model

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/ground/sides"
)

// Direction says which side a model explains. Links have the source position first in every direction.
type Direction string

const (
	// Forward explains the target words by the source words, so each target word has at most one link.
	Forward Direction = "forward"
	// Reverse explains the source words by the target words.
	Reverse Direction = "reverse"
	// Both combines the two.
	Both Direction = "both"
)

// ParseDirection returns the direction with the given name.
func ParseDirection(name string) (Direction, error) {
	if d := Direction(name); d == Forward || d == Reverse || d == Both {
		return d, nil
	}
	return "", option.Errorf("there is no direction %q: use forward, reverse or both", name)
}

// uses marks the directional models that the direction needs.
func (d Direction) uses() sides.ByDirection[bool] {
	return sides.ByDirection[bool]{Forward: d != Reverse, Reverse: d != Forward}
}

// A Model holds the vocabularies and parameters of one or both directions. It comes from Load,
// Read or package train, does not change, and is safe for concurrent use.
type Model struct{ contents *trained.Model }

// Load reads a model file.
func Load(path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it is only read
	m, err := Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Read reads the contents of a model file, which may be gzipped. It refuses a damaged file, and one of a newer format.
func Read(r io.Reader) (*Model, error) {
	m, err := trained.Read(r)
	if err != nil {
		return nil, err
	}
	return &Model{m}, nil
}

// Save writes the model file. An earlier file of that name stays whole until the new one is complete.
func (m *Model) Save(ctx context.Context, path string) error {
	return outfile.Write(ctx, path, m.Write)
}

// Write writes the contents of a model file. The model that Read makes of them gives the same links as m.
func (m *Model) Write(w io.Writer) error { return m.contents.Write(w) }

// String names the schedule and the estimator that trained the model.
func (m *Model) String() string { return m.contents.Method }

// Lowercased reports whether the model was trained on text that was lower-cased as it was read.
//
// Deprecated: Such a model lower-cases each word that it is given, and [Model.ReadOptions] has all its settings.
func (m *Model) Lowercased() bool { return m.contents.Lowercase }

// ReadOptions returns o with the settings that the training text was read with: Lowercase, Tokenize
// and, unless o names other ones, Subwords.
func (m *Model) ReadOptions(o corpus.ReadOptions) corpus.ReadOptions {
	o.Lowercase = o.Lowercase || m.contents.Lowercase
	o.Tokenize = o.Tokenize || m.contents.Tokenize
	o.Subwords = cmp.Or(o.Subwords, m.contents.Subwords)
	return o
}

// WithDictionary returns a model that favours the links between the words of each entry, besides
// those of the dictionary that m has. It also counts the entries with a word that m has not seen.
func (m *Model) WithDictionary(entries []am.Entry) (extended *Model, unmatched int) {
	contents := *m.contents
	unmatched = contents.AddEntries(entries)
	return &Model{&contents}, unmatched
}

// Direction returns the direction that the model was trained for, which it uses unless told otherwise.
func (m *Model) Direction() Direction {
	switch m.contents.Decoding.Use {
	case Forward.uses():
		return Forward
	case Reverse.uses():
		return Reverse
	}
	return Both
}

// require returns an error unless the model has the parameters of a direction.
func (m *Model) require(d Direction) error {
	if _, err := ParseDirection(string(d)); err != nil {
		return err
	}
	needed := d.uses()
	for _, direction := range sides.Directions() {
		if *needed.Of(direction) && m.directional(direction) == nil {
			return fmt.Errorf("the model has only the %s direction: train it with option Direction %s", m.Direction(), d)
		}
	}
	return nil
}

// single returns the direction that d names. It is an error if d is Both, or if the model lacks it.
func (m *Model) single(d Direction) (sides.Direction, error) {
	switch d {
	case Both:
		return sides.Forward, option.Errorf("option Direction must name one direction, %s or %s", Forward, Reverse)
	case Reverse:
		return sides.Reverse, m.require(d)
	}
	return sides.Forward, m.require(d)
}

func (m *Model) directional(d sides.Direction) *trained.Directional {
	return *m.contents.Directions.Of(d)
}

// hasFertilities reports whether a direction has the tables of Model 3.
func (m *Model) hasFertilities(d sides.Direction) bool {
	return m.directional(d).Params.FertilityModel != ibm.None
}
