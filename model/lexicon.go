package model

import (
	"cmp"
	"iter"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// An Entry of a lexicon is the probability t(Word | Given).
type Entry struct {
	// Given is a source word in the forward direction and a target word in the reverse one. It is empty for NULL.
	Given       string
	Word        string
	Probability float64
}

// Entries returns the number of lexical parameters that are not zero, over the model's directions.
// A probability of 1e-7 or less counts as zero. The default aligner's directions share theirs.
func (m *Model) Entries() int {
	t, n := m.contents, 0
	if t.Smoothed != nil {
		return t.Smoothed.Words().Counts.Entries()
	}
	for _, d := range sides.Directions() {
		if directional := m.directional(d); directional != nil {
			n += len(directional.Table.Values)
		}
	}
	return n
}

// Lexicon lists the entries of the Forward or Reverse direction, those of each given word together
// and the most probable first. For the default aligner they are the relative frequencies of the
// expected links, before any back-off.
func (m *Model) Lexicon(d Direction) (iter.Seq[Entry], error) {
	direction, err := m.single(d)
	if err != nil {
		return nil, err
	}
	table, words := m.table(direction)
	given, explained := *words.Of(direction.Given()), *words.Of(direction.Explained())
	return func(yield func(Entry) bool) {
		var row []Entry
		for e := range corpus.Word(table.Len()) {
			row = row[:0]
			columns, values := table.Row(int(e))
			for k, column := range columns {
				f := corpus.Word(column)
				row = append(row, Entry{given.Text(e), explained.Text(f), float64(max(values[k]+table.Rest(e, f), ibm.Floor))})
			}
			slices.SortStableFunc(row, moreProbableFirst)
			for _, entry := range row {
				if !yield(entry) {
					return
				}
			}
		}
	}, nil
}

// NullLexicon lists NULL's entries in the Forward or Reverse direction, the most probable first.
// For a plain model they are those that Lexicon begins with. The default aligner has no parameters
// for NULL, so its entries are the relative frequencies of the words that stayed without a link.
func (m *Model) NullLexicon(d Direction) ([]Entry, error) {
	direction, err := m.single(d)
	if err != nil {
		return nil, err
	}
	var row []Entry
	if s := m.contents.Smoothed; s != nil {
		words, shares := s.Unlinked(direction.Explained())
		for f, share := range shares {
			if share > ibm.Floor {
				row = append(row, Entry{Word: words.Text(corpus.Word(f)), Probability: share})
			}
		}
		slices.SortStableFunc(row, moreProbableFirst)
		return row, nil
	}
	entries, err := m.Lexicon(d)
	if err != nil {
		return nil, err
	}
	for entry := range entries {
		if entry.Given != "" {
			break
		}
		row = append(row, entry)
	}
	return row, nil
}

func moreProbableFirst(a, b Entry) int { return cmp.Compare(b.Probability, a.Probability) }

// table returns the lexicon of a direction, and the vocabularies that number its words.
func (m *Model) table(d sides.Direction) (*lexicon.Table, sides.BySide[*corpus.Vocabulary]) {
	t := m.contents
	if t.Smoothed == nil {
		return m.directional(d).Table, t.Words
	}
	level := t.Smoothed.Words()
	return level.Counts.Table(d), sides.BySide[*corpus.Vocabulary]{Source: level.Source.Keys, Target: level.Target.Keys}
}
