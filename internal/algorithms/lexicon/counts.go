package lexicon

import (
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
	b := newRowBuilder(len(*c.Totals.Of(d.Explained())))
	each := c.each
	if d == sides.Reverse {
		each = func(visit func(given, explained int32, count float32)) {
			c.each(func(e, f int32, count float32) { visit(f, e, count) })
		}
	}
	each(func(_, explained int32, _ float32) { b.expect(explained) })
	b.allocate()
	each(func(given, explained int32, count float32) { b.add(explained, given, count) })
	unsorted := b.rows()
	return unsorted.transposed(len(*c.Totals.Of(d.Given())))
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
	return Sum(rows.Len(), targets, entriesPerSum*len(rows.Values), func(add func(e, f int32, count float32)) {
		for e := range rows.Len() {
			columns, values := rows.Row(e)
			for k, f := range columns {
				add(int32(e), f, values[k])
			}
		}
	})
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
