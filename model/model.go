// Package model aligns text with a trained model, and saves and loads it. Package train makes one.
package model

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/outfile"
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
	return "", fmt.Errorf("there is no direction %q: use forward, reverse or both", name)
}

// sides marks the sides of trained.Model that the direction needs.
func (d Direction) sides() [2]bool { return [2]bool{d != Reverse, d != Forward} }

// A Model holds the vocabularies and parameters of one or both directions. It comes from Load,
// Read or package train, does not change, and is safe for concurrent use.
type Model trained.Sealed

func (m *Model) open() *trained.Model { return (*trained.Sealed)(m).Open() }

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
	return (*Model)(trained.Seal(m)), nil
}

// Save writes the model file. An earlier file of that name stays whole until the new one is complete.
func (m *Model) Save(ctx context.Context, path string) error {
	return outfile.Write(ctx, path, m.Write)
}

// Write writes the contents of a model file. The model that Read makes of them gives the same links as m.
func (m *Model) Write(w io.Writer) error { return m.open().Write(w) }

// String names the schedule and the estimator that trained the model.
func (m *Model) String() string { return m.open().Method }

// Lowercased reports whether the model was trained on text that was lower-cased as it was read.
// Text to align must then be read in the same way.
func (m *Model) Lowercased() bool { return m.open().Lowercase }

// Direction returns the direction that the model was trained for, which it uses unless told otherwise.
func (m *Model) Direction() Direction {
	switch m.open().Decoding.Use {
	case Forward.sides():
		return Forward
	case Reverse.sides():
		return Reverse
	}
	return Both
}

// require returns an error unless the model has the parameters of a direction.
func (m *Model) require(d Direction) error {
	if _, err := ParseDirection(string(d)); err != nil {
		return err
	}
	for n, needed := range d.sides() {
		if needed && m.open().Sides[n] == nil {
			return fmt.Errorf("the model has only the %s direction: train it with option Direction %s", m.Direction(), d)
		}
	}
	return nil
}

// side returns the index of a single direction.
func (m *Model) side(d Direction) (int, error) {
	switch d {
	case Both:
		return 0, fmt.Errorf("one direction is needed, %s or %s", Forward, Reverse)
	case Reverse:
		return trained.Reverse, m.require(d)
	}
	return trained.Forward, m.require(d)
}

// fertile reports whether a side has the tables of Model 3.
func (m *Model) fertile(side int) bool { return m.open().Sides[side].Params.Fertile != ibm.None }
