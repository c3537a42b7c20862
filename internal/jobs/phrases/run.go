package phrases

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
)

const runBufferSize = 64 << 10

// A source yields records in the order of their keys.
type source interface {
	// next fills in the next record, and reports whether there is one. It may reuse the memory of r's key.
	next(r *record) (bool, error)
}

// A run is a temporary file of sorted records. Each has the number of bytes that its key shares with
// the one before, the number of further bytes, its counts, and those bytes.
type run struct {
	file  *os.File
	level int // the number of merges that its records have been through
}

func temporaryError(err error) error {
	return fmt.Errorf("cannot sort the phrase pairs in a temporary file (the variable TMPDIR names the folder): %w", err)
}

func writeRun(records *merger, level int) (*run, error) {
	file, err := os.CreateTemp("", "exalign-phrases-*")
	if err != nil {
		return nil, temporaryError(err)
	}
	_ = os.Remove(file.Name()) // where an open file can be removed, not even a kill then leaves it behind
	r := &run{file, level}
	w := bufio.NewWriterSize(file, runBufferSize)
	var previous, encoded []byte
	for err == nil && records.next() {
		key, shared := records.key, 0
		for shared < min(len(key), len(previous)) && key[shared] == previous[shared] {
			shared++
		}
		encoded = encoded[:0]
		for _, n := range [...]int64{int64(shared), int64(len(key) - shared), records.count, records.total} {
			encoded = binary.AppendUvarint(encoded, uint64(n))
		}
		encoded, previous = append(encoded, key[shared:]...), append(previous[:shared], key[shared:]...)
		_, err = w.Write(encoded)
	}
	if err = w.Flush(); err != nil { // Flush repeats an error of Write
		err = temporaryError(err)
	}
	if err = errors.Join(records.err, err); err != nil {
		r.remove()
		return nil, err
	}
	return r, nil
}

func (r *run) remove() {
	_ = r.file.Close() // its content is no longer needed
	_ = os.Remove(r.file.Name())
}

func readRuns(runs []*run) []source {
	sources := make([]source, len(runs))
	for k, r := range runs {
		sources[k] = runSource{bufio.NewReaderSize(io.NewSectionReader(r.file, 0, math.MaxInt64), runBufferSize)}
	}
	return sources
}

type runSource struct{ in *bufio.Reader }

// next needs r to hold the record before.
func (s runSource) next(r *record) (bool, error) {
	var numbers [4]uint64
	for k := range numbers {
		var err error
		if numbers[k], err = binary.ReadUvarint(s.in); errors.Is(err, io.EOF) && k == 0 {
			return false, nil
		} else if err != nil {
			return false, temporaryError(err)
		}
	}
	shared, further := int(numbers[0]), int(numbers[1])
	*r = record{slices.Grow(r.key[:shared], further)[:shared+further], int64(numbers[2]), int64(numbers[3])}
	if _, err := io.ReadFull(s.in, r.key[shared:]); err != nil {
		return false, temporaryError(err)
	}
	return true, nil
}

// A merger yields the records of several sources in order, with those of one key added up.
type merger struct {
	record // the current one
	ctx    context.Context
	heads  heads
	err    error
}

type head struct {
	record
	source source
}

// heads are the sources that have a record left, as a heap.
type heads []*head

func newMerger(ctx context.Context, sources []source) *merger {
	m := &merger{ctx: ctx}
	for _, s := range sources {
		h := &head{source: s}
		if more, err := s.next(&h.record); more {
			m.heads = append(m.heads, h)
		} else if err != nil {
			m.err = err
		}
	}
	slices.SortFunc(m.heads, func(a, b *head) int { return bytes.Compare(a.key, b.key) })
	return m
}

// next advances to the next key. It returns false at the end, or after an error.
func (m *merger) next() bool {
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if len(m.heads) == 0 || m.err != nil {
		return false
	}
	m.record = record{append(m.key[:0], m.heads[0].key...), 0, m.heads[0].total}
	for m.err == nil && len(m.heads) > 0 && bytes.Equal(m.heads[0].key, m.key) {
		first := m.heads[0]
		m.count += first.count
		var more bool
		if more, m.err = first.source.next(&first.record); !more {
			m.heads[0] = m.heads[len(m.heads)-1]
			m.heads = m.heads[:len(m.heads)-1]
		}
		m.heads.sink()
	}
	return m.err == nil
}

// sink restores the heap after its first head has changed.
func (h heads) sink() {
	for k := 0; ; {
		least := k
		for child := 2*k + 1; child < min(len(h), 2*k+3); child++ {
			if bytes.Compare(h[child].key, h[least].key) < 0 {
				least = child
			}
		}
		if least == k {
			return
		}
		h[k], h[least] = h[least], h[k]
		k = least
	}
}
