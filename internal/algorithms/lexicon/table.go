// Package lexicon holds the translation probabilities t(f|e), in two forms: a Table of one
// direction, and the Smoothed link counts that the default aligner shares between both.
package lexicon

import (
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
)

// Unknown stands in a sentence for a word that the model has not seen.
const Unknown = corpus.Null

// Rows is a sparse matrix in compressed rows. The columns of each row ascend, unless its owner says otherwise.
type Rows struct {
	Starts  []uint32 // row r is at Starts[r]:Starts[r+1]
	Columns []int32
	Values  []float32
}

// Len returns the number of rows.
func (m *Rows) Len() int { return len(m.Starts) - 1 }

// Row returns the columns and values of row r.
func (m *Rows) Row(r int) ([]int32, []float32) {
	start, end := m.Starts[r], m.Starts[r+1]
	return m.Columns[start:end], m.Values[start:end]
}

// A Table gives t(f|e) = max(Rows[e][f] + Backoff[e]·Base[f], ibm.Floor). Row 0 is NULL's.
// An unknown source word has a uniform distribution, so it attracts the words that nothing else explains.
type Table struct {
	Rows
	Backoff []float32 // by source word; empty if no estimator smoothed the table
	Base    []float32 // by target word; empty together with Backoff
	Unigram []float32 // each target word's relative frequency; entry 0 serves unknown words
}

// Emit fills the grid with the probabilities of a pair.
func (t *Table) Emit(pair corpus.Pair, g *ibm.Grid) {
	g.Reset(len(pair.Source), len(pair.Target))
	t.emitColumn(corpus.Null, 0, pair.Target, g)
	for k, e := range pair.Source {
		if e != Unknown {
			t.emitColumn(e, k+1, pair.Target, g)
			continue
		}
		for j := range pair.Target {
			g.Row(j)[k+1] = 1 / float32(len(t.Unigram))
		}
	}
}

func (t *Table) emitColumn(e corpus.Word, i int, target []corpus.Word, g *ibm.Grid) {
	columns, values := t.Row(int(e))
	for j, f := range target {
		p := t.Rest(e, f)
		if at, ok := slices.BinarySearch(columns, int32(f)); ok {
			p += values[at]
		}
		g.Cells[j*g.Stride+i] = max(p, ibm.Floor)
	}
}

// Rest returns the part of t(f|e) that is not in Rows.
func (t *Table) Rest(e, f corpus.Word) float32 {
	if len(t.Backoff) == 0 {
		return 0
	}
	return t.Backoff[e] * t.Base[f]
}
