// Package ilp builds sparse linear and integer programmes, writes them as LP or MPS files, and solves them
// with HiGHS. It also holds the programmes of word alignment.
//
// HiGHS is loaded at run time, so all but solving works without it.
package ilp

import (
	"errors"
	"fmt"
	"math"
)

// A Var numbers a variable of a Model, from 0 in order of addition.
type Var int32

// A Term is a variable with its coefficient in a row.
type Term struct {
	Var         Var
	Coefficient float64
}

// A Model is the programme
//
//	minimise Offset + cost·x  subject to  lower ≤ A·x ≤ upper, bounds on x, and some x integer.
//
// An absent bound is ±Inf. The zero value is an empty model. A malformed variable or row,
// such as one with a NaN, is reported when the model is solved or written. So is a number that would make
// HiGHS solve another programme: a coefficient of size up to 1e-9 other than 0, or a finite bound of size 1e20 or more.
type Model struct {
	// Offset is the constant term of the objective.
	Offset float64

	cost, lower, upper []float64
	integer            []int32 // 1 for an integer variable

	rowLower, rowUpper []float64
	rowEnd             []int32 // the terms of row r end at rowEnd[r], where those of the next begin
	index              []int32
	value              []float64

	err error // the first fault
}

// The limits within which HiGHS takes a number as it is given.
const (
	// maxMagnitude bounds costs and coefficients. HiGHS refuses or misreads larger ones.
	maxMagnitude = 1e15
	// droppedCoefficient is the size up to which HiGHS leaves a coefficient out of its row.
	droppedCoefficient = 1e-9
	// infiniteBound is the size from which HiGHS takes a bound as absent.
	infiniteBound = 1e20
)

// AddContinuous adds a variable between two bounds, with a finite cost.
func (m *Model) AddContinuous(cost, lower, upper float64) Var { return m.addVar(cost, lower, upper, 0) }

// AddBinary adds a variable that is 0 or 1, with a finite cost.
func (m *Model) AddBinary(cost float64) Var { return m.addVar(cost, 0, 1, 1) }

func (m *Model) addVar(cost, lower, upper float64, integer int32) Var {
	v := Var(len(m.cost))
	if !(math.Abs(cost) < maxMagnitude) || !validBounds(lower, upper) {
		m.fail(fmt.Errorf("ilp: variable %d has the cost %g and the bounds %g and %g", v, cost, lower, upper))
	}
	m.checkFinite("variable", int(v), lower, upper)
	m.cost, m.integer = append(m.cost, cost), append(m.integer, integer)
	m.lower, m.upper = append(m.lower, lower), append(m.upper, upper)
	return v
}

// AddRow adds the constraint lower ≤ Σ terms ≤ upper, and returns its number, counted from 0.
// No variable may occur in it twice. The terms are copied.
func (m *Model) AddRow(lower, upper float64, terms ...Term) int {
	row := len(m.rowEnd)
	if !validBounds(lower, upper) || math.IsInf(lower, -1) && math.IsInf(upper, 1) {
		m.fail(fmt.Errorf("ilp: row %d has the bounds %g and %g", row, lower, upper))
	}
	m.checkFinite("row", row, lower, upper)
	if len(m.index)+len(terms) > math.MaxInt32 {
		m.fail(errors.New("ilp: the model has more than 2^31 terms"))
	}
	for _, t := range terms {
		if t.Var < 0 || int(t.Var) >= len(m.cost) || !(math.Abs(t.Coefficient) < maxMagnitude) {
			m.fail(fmt.Errorf("ilp: row %d has the term %g·x%d, in a model of %d variables", row, t.Coefficient, t.Var, len(m.cost)))
		}
		if t.Coefficient == 0 {
			continue
		}
		if math.Abs(t.Coefficient) <= droppedCoefficient {
			m.fail(fmt.Errorf("ilp: row %d has the term %g·x%d, and HiGHS drops coefficients of at most %g: scale the row or the variable",
				row, t.Coefficient, t.Var, droppedCoefficient))
		}
		m.index, m.value = append(m.index, int32(t.Var)), append(m.value, t.Coefficient)
	}
	m.rowLower, m.rowUpper = append(m.rowLower, lower), append(m.rowUpper, upper)
	m.rowEnd = append(m.rowEnd, int32(len(m.index)))
	return row
}

// Size returns the numbers of variables, rows and non-zero terms.
func (m *Model) Size() (vars, rows, terms int) { return len(m.cost), len(m.rowEnd), len(m.index) }

func validBounds(lower, upper float64) bool {
	return lower <= upper && !math.IsInf(lower, 1) && !math.IsInf(upper, -1)
}

// checkFinite refuses a finite bound of a variable or a row that HiGHS would take as absent.
func (m *Model) checkFinite(kind string, number int, lower, upper float64) {
	for _, bound := range [...]float64{lower, upper} {
		if math.Abs(bound) >= infiniteBound && !math.IsInf(bound, 0) {
			m.fail(fmt.Errorf("ilp: %s %d has the bound %g, and HiGHS takes those from %g as infinite: scale it, or use math.Inf",
				kind, number, bound, infiniteBound))
		}
	}
}

func (m *Model) fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

// check returns the first fault of the model.
func (m *Model) check() error {
	if m.err == nil && !(math.Abs(m.Offset) < maxMagnitude) {
		return fmt.Errorf("ilp: the offset is %g", m.Offset)
	}
	return m.err
}

// rowStart returns the offset of the first term of row r, which may be one past the last row.
func (m *Model) rowStart(r int) int32 {
	if r == 0 {
		return 0
	}
	return m.rowEnd[r-1]
}
