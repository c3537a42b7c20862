package ilp

import (
	"bufio"
	"fmt"
	"io"
	"math"
)

// termsPerLine keeps the lines of an LP file below the 255 characters that old readers allow.
const termsPerLine = 5

// WriteLP writes the model in the CPLEX LP format. Variable v is named xv and row r is named rr.
// The format has no ranges, so a row with two different finite bounds becomes rr and rr_upper.
func (m *Model) WriteLP(w io.Writer) error {
	if err := m.check(); err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	fmt.Fprint(out, "Minimize\n obj:")
	for v, cost := range m.cost {
		writeTerm(out, v, cost, int32(v))
	}
	if m.Offset != 0 {
		fmt.Fprintf(out, " %+g", m.Offset)
	}
	fmt.Fprint(out, "\nSubject To\n")
	for r, lower := range m.rowLower {
		switch upper := m.rowUpper[r]; {
		case lower == upper:
			m.writeLPRow(out, r, "", "=", lower)
		case math.IsInf(lower, -1):
			m.writeLPRow(out, r, "", "<=", upper)
		default:
			m.writeLPRow(out, r, "", ">=", lower)
			if !math.IsInf(upper, 1) {
				m.writeLPRow(out, r, "_upper", "<=", upper)
			}
		}
	}
	fmt.Fprint(out, "Bounds\n")
	for v, integer := range m.integer {
		if integer == 0 {
			fmt.Fprintf(out, " %g <= x%d <= %g\n", m.lower[v], v, m.upper[v])
		}
	}
	fmt.Fprint(out, "Binary\n")
	for v, integer := range m.integer {
		if integer != 0 {
			fmt.Fprintf(out, " x%d\n", v)
		}
	}
	fmt.Fprint(out, "End\n")
	return out.Flush()
}

func (m *Model) writeLPRow(out *bufio.Writer, r int, suffix, sense string, bound float64) {
	fmt.Fprintf(out, " r%d%s:", r, suffix)
	start := m.rowStart(r)
	for n, v := range m.index[start:m.rowEnd[r]] {
		writeTerm(out, n, m.value[int(start)+n], v)
	}
	if start == m.rowEnd[r] {
		fmt.Fprint(out, " 0 x0") // the format has no empty rows
	}
	fmt.Fprintf(out, " %s %g\n", sense, bound)
}

func writeTerm(out *bufio.Writer, n int, coefficient float64, v int32) {
	if n > 0 && n%termsPerLine == 0 {
		fmt.Fprint(out, "\n  ")
	}
	fmt.Fprintf(out, " %+g x%d", coefficient, v)
}

// WriteMPS writes the model in the free MPS format. Variable v is named xv and row r is named rr.
func (m *Model) WriteMPS(w io.Writer) error {
	if err := m.check(); err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	fmt.Fprint(out, "NAME exalign\nROWS\n N obj\n")
	for r := range m.rowEnd {
		kind, _ := m.mpsRow(r)
		fmt.Fprintf(out, " %c r%d\n", kind, r)
	}
	m.writeMPSColumns(out)
	fmt.Fprint(out, "RHS\n")
	if m.Offset != 0 {
		fmt.Fprintf(out, " rhs obj %g\n", -m.Offset)
	}
	for r := range m.rowEnd {
		if _, side := m.mpsRow(r); side != 0 {
			fmt.Fprintf(out, " rhs r%d %g\n", r, side)
		}
	}
	fmt.Fprint(out, "RANGES\n")
	for r := range m.rowEnd {
		if width := m.rowUpper[r] - m.rowLower[r]; width > 0 && !math.IsInf(width, 1) {
			fmt.Fprintf(out, " range r%d %g\n", r, width)
		}
	}
	m.writeMPSBounds(out)
	fmt.Fprint(out, "ENDATA\n")
	return out.Flush()
}

// mpsRow returns the type and the right-hand side of row r.
func (m *Model) mpsRow(r int) (kind byte, side float64) {
	switch lower, upper := m.rowLower[r], m.rowUpper[r]; {
	case lower == upper:
		return 'E', lower
	case math.IsInf(lower, -1):
		return 'L', upper
	default:
		return 'G', lower
	}
}

func (m *Model) writeMPSColumns(out *bufio.Writer) {
	type entry struct {
		row   int
		value float64
	}
	columns := make([][]entry, len(m.cost))
	for r, end := range m.rowEnd {
		for n := m.rowStart(r); n < end; n++ {
			columns[m.index[n]] = append(columns[m.index[n]], entry{r, m.value[n]})
		}
	}
	fmt.Fprint(out, "COLUMNS\n")
	for v, column := range columns {
		if m.integer[v] != 0 && (v == 0 || m.integer[v-1] == 0) {
			fmt.Fprint(out, " marker 'MARKER' 'INTORG'\n")
		}
		fmt.Fprintf(out, " x%d obj %g\n", v, m.cost[v])
		for _, e := range column {
			fmt.Fprintf(out, " x%d r%d %g\n", v, e.row, e.value)
		}
		if m.integer[v] != 0 && (v+1 == len(columns) || m.integer[v+1] == 0) {
			fmt.Fprint(out, " marker 'MARKER' 'INTEND'\n")
		}
	}
}

func (m *Model) writeMPSBounds(out *bufio.Writer) {
	fmt.Fprint(out, "BOUNDS\n")
	for v, lower := range m.lower {
		if math.IsInf(lower, -1) {
			fmt.Fprintf(out, " MI bound x%d\n", v)
		} else if lower != 0 {
			fmt.Fprintf(out, " LO bound x%d %g\n", v, lower)
		}
		if !math.IsInf(m.upper[v], 1) {
			fmt.Fprintf(out, " UP bound x%d %g\n", v, m.upper[v])
		}
	}
}
