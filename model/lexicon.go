package model

import (
	"cmp"
	"iter"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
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
	t, n := m.open(), 0
	if t.Smoothed != nil {
		return t.Smoothed.Words().Counts.Entries()
	}
	for _, side := range t.Sides {
		if side != nil {
			n += len(side.Table.Values)
		}
	}
	return n
}

// Lexicon lists the entries of the Forward or Reverse direction, those of each given word together
// and the most probable first. For the default aligner they are the relative frequencies of the
// expected links, before any back-off.
func (m *Model) Lexicon(d Direction) (iter.Seq[Entry], error) {
	side, err := m.side(d)
	if err != nil {
		return nil, err
	}
	table, words := m.table(side)
	return func(yield func(Entry) bool) {
		var row []Entry
		for e := range corpus.Word(table.Len()) {
			row = row[:0]
			columns, values := table.Row(int(e))
			for k, column := range columns {
				f := corpus.Word(column)
				row = append(row, Entry{words[side].Text(e), words[1-side].Text(f), float64(max(values[k]+table.Rest(e, f), ibm.Floor))})
			}
			slices.SortStableFunc(row, func(a, b Entry) int { return cmp.Compare(b.Probability, a.Probability) })
			for _, entry := range row {
				if !yield(entry) {
					return
				}
			}
		}
	}, nil
}

// table returns the lexicon of a side, and the source and target vocabularies that number its words.
func (m *Model) table(side int) (*lexicon.Table, [2]*corpus.Vocabulary) {
	t := m.open()
	if t.Smoothed == nil {
		return t.Sides[side].Table, [2]*corpus.Vocabulary{t.Source, t.Target}
	}
	level := t.Smoothed.Words()
	return level.Counts.Table(side == trained.Reverse), [2]*corpus.Vocabulary{level.Source.Keys, level.Target.Keys}
}
