// Package cuts strengthens linear programs in which a sum of binaries equals a count.
//
// Such a program has binaries y_1..y_K, and binaries z_c of which exactly one is 1, tied by
//
//	Σ_i y_i = Σ_c c·z_c.
//
// Its relaxation is weak: three y at 1 can be matched by a blend of z_0 and z_K. Schoenemann
// ("Probabilistic Word Alignment under the L0-norm", CoNLL 2011, section 5) adds, for each set S of the y,
//
//	forward:   Σ_{i∈S} y_i + Σ_{c<|S|} z_c   ≤ |S|   (if all of S are on, the count is at least |S|)
//	backward: −Σ_{i∈S} y_i + Σ_{c>K−|S|} z_c ≤ 0     (if all of S are off, it is at most K−|S|)
//
// The package finds violated cuts, and states all of them at once in polynomial size.
// It knows columns by number only, and solves nothing.
package cuts

import (
	"cmp"
	"slices"
)

// Absent stands in Count.Values for a count that has no column, because it cannot occur.
const Absent = -1

// MinViolation is the amount by which a point must break a cut for Separate to return it.
// It lies above the feasibility tolerance of LP solvers, so a cut is never returned twice.
const MinViolation = 1e-6

// A Count names the columns of one equation Σ y_i = Σ c·z_c. No column may occur twice in it.
type Count struct {
	// Items holds each y as a sum of columns, of which at most one is 1. Most often it is one column.
	Items [][]int
	// Values[c] is the column of z_c, or Absent. Counts past its end are absent too.
	Values []int
}

// A Row is the inequality Σ_n Coefficients[n]·x[Columns[n]] ≤ Upper.
type Row struct {
	Columns      []int
	Coefficients []float64
	Upper        float64
}

// A Family is a set of kinds of cut.
type Family uint8

// The kinds of cut.
const (
	Forward Family = 1 << iota
	Backward
	Both = Forward | Backward
)

// kinds lists the single kinds in f.
func (f Family) kinds() []Family {
	return slices.DeleteFunc([]Family{Forward, Backward}, func(kind Family) bool { return f&kind == 0 })
}

func (r *Row) add(coefficient float64, columns ...int) {
	for _, column := range columns {
		r.Columns = append(r.Columns, column)
		r.Coefficients = append(r.Coefficients, coefficient)
	}
}

// excluded returns the column of the count that a set of the given size is the first to rule out.
// A backward cut is a forward cut on the complements 1−y, whose count is K−c.
func (c Count) excluded(kind Family, size int) int {
	value := size - 1
	if kind == Backward {
		value = len(c.Items) - value
	}
	if value >= len(c.Values) {
		return Absent
	}
	return c.Values[value]
}

// countTerms starts the cut for a set of the given size: it has the z and the right-hand side.
func (c Count) countTerms(kind Family, size int) Row {
	var row Row
	for s := 1; s <= size; s++ {
		if column := c.excluded(kind, s); column != Absent {
			row.add(1, column)
		}
	}
	if kind == Forward {
		row.Upper = float64(size)
	}
	return row
}

// sign returns the coefficient of the y in a cut of one kind.
func (f Family) sign() float64 {
	if f == Backward {
		return -1
	}
	return 1
}

// Separate returns the most violated cut of each kind in family at the point x, where there is one.
//
// It is exact: among the sets of one size the k largest y give the most violated forward cut, and
// the k smallest the most violated backward cut. The cost is that of sorting the y.
func (c Count) Separate(x []float64, family Family) []Row {
	y := make([]float64, len(c.Items))
	order := make([]int, len(c.Items))
	for i, item := range c.Items {
		order[i] = i
		for _, column := range item {
			y[i] += x[column]
		}
	}
	var rows []Row
	for _, kind := range family.kinds() {
		sign := kind.sign()
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sign*y[b], sign*y[a]) })
		size := c.mostViolatedSize(kind, order, y, x)
		if size == 0 {
			continue
		}
		row := c.countTerms(kind, size)
		for _, i := range order[:size] {
			row.add(sign, c.Items[i]...)
		}
		rows = append(rows, row)
	}
	return rows
}

// mostViolatedSize returns the length of the prefix of order whose cut is most violated, or 0 if none is.
func (c Count) mostViolatedSize(kind Family, order []int, y, x []float64) int {
	best, worst, violation := 0, MinViolation, 0.0
	for n, i := range order {
		if kind == Forward {
			violation += y[i] - 1
		} else {
			violation -= y[i]
		}
		if column := c.excluded(kind, n+1); column != Absent {
			violation += x[column]
		}
		if violation > worst {
			best, worst = n+1, violation
		}
	}
	return best
}
