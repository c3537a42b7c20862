package lexicon

import (
	"math"
	"slices"

	"github.com/exalign/exalign/internal/ground/sides"
)

// A Listing passes link counts to add, which are positive and may repeat. It lists the same ones in the same order each time.
type Listing func(add func(e, f int32, count float32))

// maxDense bounds the side of the dense block, which then takes 36 MB.
const maxDense = 3000

// Sum adds up the counts between the given numbers of classes. They stem from about n links, which
// sizes the dense block. It reads the listing twice, first for the lengths of the rows.
func Sum(sources, targets, n int, list Listing) *Counts {
	size := int32(min(int(math.Sqrt(float64(n))/2)+1, maxDense, max(sources, targets)))
	bySource, byTarget := newRowBuilder(sources), newRowBuilder(targets)
	dense := make([]float64, size*size)
	list(func(e, f int32, count float32) {
		switch {
		case max(e, f) < size:
			dense[f*size+e] += float64(count)
		case e >= f:
			bySource.expect(e)
		default:
			byTarget.expect(f)
		}
	})
	c := &Counts{size: size, dense: narrow(dense)}
	bySource.allocate()
	byTarget.allocate()
	list(func(e, f int32, count float32) {
		switch {
		case max(e, f) < size:
		case e >= f:
			bySource.add(e, f, count)
		default:
			byTarget.add(f, e, count)
		}
	})
	c.bySource = mergeRepeats(bySource.rows(), targets)
	c.byTarget = mergeRepeats(byTarget.rows(), sources)
	sourceTotals, targetTotals := make([]float64, sources), make([]float64, targets)
	c.each(func(e, f int32, count float32) {
		sourceTotals[e] += float64(count)
		targetTotals[f] += float64(count)
	})
	c.Totals.Source, c.Totals.Target = narrow(sourceTotals), narrow(targetTotals)
	return c
}

// SumLevel sets the counts of a level from those of the whole words, which stem from about n links.
// The tokens are those of all the words that the lexicon has.
func (s *Smoothed) SumLevel(level int, tokens *sides.BySide[[]Token], n int) {
	var classOf sides.BySide[[]int32]
	for _, side := range sides.All() {
		classes := make([]int32, len(*tokens.Of(side)))
		for _, token := range *tokens.Of(side) {
			classes[s.WordClass(&token)] = token.class[level]
		}
		*classOf.Of(side) = classes
	}
	l := &s.Levels[level]
	l.Counts = Sum(l.Source.Keys.Len(), l.Target.Keys.Len(), n, func(add func(e, f int32, count float32)) {
		s.Words().Counts.each(func(e, f int32, count float32) { add(classOf.Source[e], classOf.Target[f], count) })
	})
}

func narrow(wide []float64) []float32 {
	out := make([]float32, len(wide))
	for k, v := range wide {
		out[k] = float32(v)
	}
	return out
}

// A rowBuilder is a counting sort of entries by row. Each is announced by expect, and added after allocate.
type rowBuilder struct{ m Rows }

func newRowBuilder(rows int) *rowBuilder { return &rowBuilder{Rows{Starts: make([]uint32, rows+2)}} }

func (b *rowBuilder) expect(row int32) { b.m.Starts[row+2]++ }

// allocate makes Starts[r+1] the place of the next entry of row r, and so in the end the start of row r+1.
func (b *rowBuilder) allocate() {
	for r := 2; r < len(b.m.Starts); r++ {
		b.m.Starts[r] += b.m.Starts[r-1]
	}
	entries := b.m.Starts[len(b.m.Starts)-1]
	b.m.Columns, b.m.Values = make([]int32, entries), make([]float32, entries)
}

func (b *rowBuilder) add(row, column int32, value float32) {
	at := b.m.Starts[row+1]
	b.m.Columns[at], b.m.Values[at] = column, value
	b.m.Starts[row+1]++
}

func (b *rowBuilder) rows() Rows {
	return Rows{b.m.Starts[:len(b.m.Starts)-1], b.m.Columns, b.m.Values}
}

// mergeRepeats adds up the entries of each row that have the same column. It overwrites m.
func mergeRepeats(m Rows, columns int) Rows {
	sums, starts, n := make([]float64, columns), make([]uint32, len(m.Starts)), uint32(0)
	for r := range m.Len() {
		rowColumns, values := m.Row(r)
		for k, column := range rowColumns {
			if sums[column] == 0 {
				m.Columns[n] = column
				n++
			}
			sums[column] += float64(values[k])
		}
		for at := starts[r]; at < n; at++ {
			m.Values[at] = float32(sums[m.Columns[at]])
			sums[m.Columns[at]] = 0
		}
		starts[r+1] = n
	}
	if int(n) == len(m.Values) {
		return m
	}
	return Rows{starts, slices.Clone(m.Columns[:n]), slices.Clone(m.Values[:n])}
}

// transposed exchanges the rows and the columns. In the result the columns of each row ascend.
func (m *Rows) transposed(columns int) Rows {
	b := newRowBuilder(columns)
	for _, column := range m.Columns {
		b.expect(column)
	}
	b.allocate()
	for r := range m.Len() {
		rowColumns, values := m.Row(r)
		for k, column := range rowColumns {
			b.add(column, int32(r), values[k])
		}
	}
	return b.rows()
}
