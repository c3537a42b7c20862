package trained

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
)

// The building blocks of the model file. Numbers take four bytes, little-endian, and a list is its length and then its items.

type encoder struct{ data []byte }

func (e *encoder) number(n int) { e.data = binary.LittleEndian.AppendUint32(e.data, uint32(n)) }

func (e *encoder) real(x float32) {
	e.data = binary.LittleEndian.AppendUint32(e.data, math.Float32bits(x))
}

func (e *encoder) flag(set bool) {
	if set {
		e.number(1)
	} else {
		e.number(0)
	}
}

func (e *encoder) bytes(b []byte) {
	e.number(len(b))
	e.data = append(e.data, b...)
}

func (e *encoder) text(s string) { e.bytes([]byte(s)) }

func (e *encoder) reals(values []float32) {
	e.number(len(values))
	for _, x := range values {
		e.real(x)
	}
}

func (e *encoder) vocabulary(v *corpus.Vocabulary) {
	e.number(v.Len() - 1)
	for w := 1; w < v.Len(); w++ {
		e.text(v.Text(corpus.Word(w)))
	}
}

func (e *encoder) rows(m lexicon.Rows) {
	e.reals(m.Values)
	for r := range m.Len() {
		columns, _ := m.Row(r)
		e.number(len(columns))
		for _, column := range columns {
			e.number(int(column))
		}
	}
}

// A decoder keeps its first error, and yields zeros after it. It checks each length against the
// bytes that remain, so it allocates in proportion to its input.
type decoder struct {
	data []byte
	err  error
}

func (d *decoder) require(ok bool, what string) {
	if !ok && d.err == nil {
		d.err, d.data = fmt.Errorf("the model file is malformed: its %s is not valid", what), nil
	}
}

func (d *decoder) word(what string) uint32 {
	d.require(len(d.data) >= 4, what)
	if d.err != nil {
		return 0
	}
	n := binary.LittleEndian.Uint32(d.data)
	d.data = d.data[4:]
	return n
}

// number reads a number from 0 to most.
func (d *decoder) number(most int, what string) int {
	n := int64(d.word(what))
	d.require(n <= int64(most), what)
	if d.err != nil {
		return 0
	}
	return int(n)
}

// length reads the length of a list whose items take at least size bytes each.
func (d *decoder) length(size int, what string) int { return d.number((len(d.data)-4)/size, what) }

func (d *decoder) flag(what string) bool { return d.number(1, what) == 1 }

func (d *decoder) real(least, most float32, what string) float32 {
	x := math.Float32frombits(d.word(what))
	d.require(x >= least && x <= most, what)
	return x
}

func (d *decoder) bytes(what string) []byte {
	n := d.length(1, what)
	b := append([]byte(nil), d.data[:n]...)
	d.data = d.data[n:]
	return b
}

func (d *decoder) text(what string) string { return string(d.bytes(what)) }

func (d *decoder) reals(least, most float32, what string) []float32 {
	values := make([]float32, d.length(4, what))
	for k := range values {
		values[k] = d.real(least, most, what)
	}
	return values
}

// vocabulary never returns nil.
func (d *decoder) vocabulary(what string) *corpus.Vocabulary {
	words := make([]string, d.length(5, what))
	for k := range words {
		words[k] = d.text(what)
	}
	v, err := corpus.NewVocabulary(words)
	d.require(err == nil, what)
	if err != nil {
		return corpus.New(nil).Source()
	}
	return v
}

// rows reads a matrix whose column 0 is empty.
func (d *decoder) rows(rows, columns int, least, most float32, what string) lexicon.Rows {
	m := lexicon.Rows{Values: d.reals(least, most, what), Starts: make([]uint32, 1, rows+1)}
	m.Columns = make([]int32, 0, len(m.Values))
	for range rows {
		previous := 0
		for range d.number(len(m.Values)-len(m.Columns), what) {
			column := d.number(columns-1, what)
			d.require(column > previous, what)
			m.Columns = append(m.Columns, int32(column))
			previous = column
		}
		m.Starts = append(m.Starts, uint32(len(m.Columns)))
	}
	d.require(len(m.Columns) == len(m.Values), what)
	return m
}
