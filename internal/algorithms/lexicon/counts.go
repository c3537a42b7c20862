package lexicon

import (
	"cmp"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/sides"
)

// Counts is a sparse matrix of link counts between source and target classes, laid out to read
// all l·m entries of a pair without a search. Classes are numbered from 1 by falling frequency.
// Entries between two frequent classes are in a dense block. Each other entry is in the row of
// its rarer class, which is short enough to scan. Class 0, the unknown one, has no entries.
type Counts struct {
	// Totals are the sums over each class.
	Totals sides.BySide[[]float32]

	size     int32     // classes below it are frequent
	dense    []float32 // dense[f·size+e]
	bySource Rows      // entries with e ≥ f; the columns are in no order
	byTarget Rows      // the others
}

type entry struct {
	row, column int32
	count       float32
}

// A Builder sums link counts. The result depends only on the order of the calls of Add.
type Builder struct {
	sources, targets   int
	size               int32
	dense              []float64
	bySource, byTarget []entry
}

// maxDense bounds the side of the dense block, which then takes 36 MB.
const maxDense = 3000

// NewBuilder returns a builder for the given numbers of classes, that expects about n calls of Add.
func NewBuilder(sources, targets, n int) *Builder {
	size := min(int(math.Sqrt(float64(n))/2)+1, maxDense, max(sources, targets))
	return &Builder{sources: sources, targets: targets, size: int32(size), dense: make([]float64, size*size)}
}

// Add adds a positive count to the entry of source class e and target class f.
func (b *Builder) Add(e, f int32, count float32) {
	switch {
	case max(e, f) < b.size:
		b.dense[f*b.size+e] += float64(count)
	case e >= f:
		b.bySource = append(b.bySource, entry{e, f, count})
	default:
		b.byTarget = append(b.byTarget, entry{f, e, count})
	}
}

// Counts returns the sums.
func (b *Builder) Counts() *Counts {
	c := &Counts{size: b.size, dense: make([]float32, len(b.dense))}
	for k, v := range b.dense {
		c.dense[k] = float32(v)
	}
	c.bySource, c.byTarget = sumRows(b.bySource, b.sources, b.targets), sumRows(b.byTarget, b.targets, b.sources)
	sources, targets := make([]float64, b.sources), make([]float64, b.targets)
	c.each(func(e, f int32, count float32) {
		sources[e] += float64(count)
		targets[f] += float64(count)
	})
	c.Totals.Source, c.Totals.Target = narrow(sources), narrow(targets)
	return c
}

func narrow(wide []float64) []float32 {
	out := make([]float32, len(wide))
	for k, v := range wide {
		out[k] = float32(v)
	}
	return out
}

// groupRows sorts entries by row, keeping their order within each.
func groupRows(entries []entry, rows int) Rows {
	m := Rows{Starts: make([]uint32, rows+2), Columns: make([]int32, len(entries)), Values: make([]float32, len(entries))}
	for _, e := range entries {
		m.Starts[e.row+2]++
	}
	for r := range rows {
		m.Starts[r+2] += m.Starts[r+1]
	}
	for _, e := range entries {
		at := m.Starts[e.row+1]
		m.Columns[at], m.Values[at] = e.column, e.count
		m.Starts[e.row+1]++
	}
	m.Starts = m.Starts[:rows+1]
	return m
}

// sumRows groups entries by row and adds up those in the same column.
func sumRows(entries []entry, rows, columns int) Rows {
	m := groupRows(entries, rows)
	sums, starts, n := make([]float64, columns), make([]uint32, rows+1), uint32(0)
	for r := range rows {
		rowColumns, values := m.Row(r)
		for k, column := range rowColumns {
			if sums[column] == 0 {
				m.Columns[n] = column
				n++
			}
			sums[column] += float64(values[k])
		}
		for at := starts[r]; at < n; at++ {
			m.Values[at], sums[m.Columns[at]] = float32(sums[m.Columns[at]]), 0
		}
		starts[r+1] = n
	}
	return Rows{starts, slices.Clone(m.Columns[:n]), slices.Clone(m.Values[:n])}
}

func (c *Counts) each(visit func(e, f int32, count float32)) {
	for f := range c.size {
		for e, count := range c.dense[f*c.size:][:c.size] {
			if count > 0 {
				visit(int32(e), f, count)
			}
		}
	}
	for e := range c.bySource.Len() {
		columns, values := c.bySource.Row(e)
		for k, f := range columns {
			visit(int32(e), f, values[k])
		}
	}
	for f := range c.byTarget.Len() {
		columns, values := c.byTarget.Row(f)
		for k, e := range columns {
			visit(e, int32(f), values[k])
		}
	}
}

// Entries returns the number of entries that are not zero.
func (c *Counts) Entries() int {
	n := 0
	c.each(func(int32, int32, float32) { n++ })
	return n
}

// Rows returns the entries by the class that a direction is given.
func (c *Counts) Rows(d sides.Direction) Rows {
	var entries []entry
	c.each(func(e, f int32, count float32) { entries = append(entries, entry{e, f, count}) })
	if d == sides.Reverse {
		for k, e := range entries {
			entries[k].row, entries[k].column = e.column, e.row
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	return groupRows(entries, len(*c.Totals.Of(d.Given())))
}

// gather writes the counts between the first occurrences of the classes of a pair. Positions count
// from 1 on both sides, and row 0 and column 0 of the grid take the entries that are not wanted.
func (c *Counts) gather(source, target *Occurrences, g *ibm.Grid) {
	frequent := source.frequent[:0]
	for _, o := range source.distinct {
		if o.class < c.size {
			frequent = append(frequent, o)
			continue
		}
		columns, values := c.bySource.Row(int(o.class))
		cells := g.Cells[o.position:]
		for k, f := range columns {
			cells[int(target.position[f])*g.Stride] = values[k]
		}
	}
	source.frequent = frequent
	for _, o := range target.distinct {
		row := g.Row(int(o.position))
		if o.class < c.size {
			dense := c.dense[o.class*c.size:][:c.size]
			for _, e := range frequent {
				row[e.position] = dense[e.class]
			}
			continue
		}
		columns, values := c.byTarget.Row(int(o.class))
		for k, e := range columns {
			row[source.position[e]] = values[k]
		}
	}
}

// CountsOf is the inverse of Rows(sides.Forward).
func CountsOf(rows Rows, targets int) *Counts {
	b := NewBuilder(rows.Len(), targets, entriesPerSum*len(rows.Values))
	for e := range rows.Len() {
		columns, values := rows.Row(e)
		for k, f := range columns {
			b.Add(int32(e), f, values[k])
		}
	}
	return b.Counts()
}

// entriesPerSum is about how many links of a corpus make one entry. It only sizes the dense block.
const entriesPerSum = 8

// Table returns the relative frequencies of a direction.
func (c *Counts) Table(d sides.Direction) *Table {
	rows := c.Rows(d)
	for r, total := range *c.Totals.Of(d.Given()) {
		_, values := rows.Row(r)
		for k := range values {
			values[k] /= total
		}
	}
	return &Table{Rows: rows}
}
