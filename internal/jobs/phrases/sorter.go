package phrases

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"slices"
)

const (
	// fanIn is the number of runs that are merged into one. It bounds the open files and their buffers.
	fanIn = 32
	// smallBuffer is enough for a small job, which then never takes the whole of its allowance.
	smallBuffer = 1 << 20
	// entrySize is the size of an entry in bytes.
	entrySize = 16
)

// A record has a key and its counts. Records with one key are merged by adding their count.
type record struct {
	key   []byte
	count int64
	// total is carried along. Records with one key have the same.
	total int64
}

// A sorter sorts records by key in bounded memory, by external merge sort (Knuth, The Art of
// Computer Programming, 5.4). When its buffer is full, it writes the records as a sorted run.
type sorter struct {
	ctx     context.Context
	memory  int
	buffer  []byte // each record's key, followed by its counts as varints
	entries []entry
	runs    []*run // in order of falling level
}

// An entry locates a key in the buffer.
type entry struct {
	digits        uint64 // the eight bytes of the key that are being compared
	start, length uint32
}

func (s *sorter) add(r record) error {
	bufferLimit, entryLimit := s.memory/4*3, s.memory/4/entrySize
	size := len(r.key) + 2*binary.MaxVarintLen64
	if len(s.entries) > 0 && (len(s.buffer)+size > bufferLimit || len(s.entries) >= entryLimit) {
		if err := s.spill(); err != nil {
			return err
		}
	}
	if len(s.buffer)+size > smallBuffer && cap(s.buffer) < bufferLimit { // at once, since growing by steps would leave garbage
		s.buffer = append(make([]byte, 0, bufferLimit), s.buffer...)
		s.entries = append(make([]entry, 0, entryLimit), s.entries...)
	}
	s.entries = append(s.entries, entry{start: uint32(len(s.buffer)), length: uint32(len(r.key))})
	s.buffer = binary.AppendVarint(binary.AppendVarint(append(s.buffer, r.key...), r.count), r.total)
	return nil
}

func (s *sorter) key(e entry) []byte { return s.buffer[e.start : e.start+e.length] }

// sort orders entries whose keys agree before a byte. It takes eight bytes at a time, so that most
// comparisons need not fetch the keys. No key has a zero byte, so padding with zeros keeps the order.
func (s *sorter) sort(entries []entry, from int) {
	const digitSize, few, deep = 8, 4, 512
	if len(entries) <= few || from >= deep {
		slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(s.key(a)[from:], s.key(b)[from:]) })
		return
	}
	for k, e := range entries {
		var digits [digitSize]byte
		copy(digits[:], s.key(e)[from:])
		entries[k].digits = binary.BigEndian.Uint64(digits[:])
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.digits, b.digits) })
	for len(entries) > 0 && s.ctx.Err() == nil {
		digits, n := entries[0].digits, 1
		for n < len(entries) && entries[n].digits == digits {
			n++
		}
		if n > 1 && byte(digits) != 0 {
			s.sort(entries[:n], from+digitSize)
		}
		entries = entries[n:]
	}
}

// spill writes the buffer as a run, and merges the last runs if there are enough of one level.
func (s *sorter) spill() error {
	s.sort(s.entries, 0)
	sources, level := []source{&bufferSource{s, s.entries}}, 0
	for {
		written, err := writeRun(newMerger(s.ctx, sources), level)
		if err != nil {
			return err
		}
		if level > 0 {
			s.dropRuns(len(s.runs) - fanIn)
		}
		s.runs = append(s.runs, written)
		if len(s.runs) < fanIn || s.runs[len(s.runs)-fanIn].level != level {
			break
		}
		sources, level = readRuns(s.runs[len(s.runs)-fanIn:]), level+1
	}
	s.buffer, s.entries = s.buffer[:0], s.entries[:0]
	return nil
}

// finish must follow the last add, and precede the first read.
func (s *sorter) finish() { s.sort(s.entries, 0) }

// read returns all the records in order. Several readings can go on at once.
func (s *sorter) read() *merger {
	return newMerger(s.ctx, append(readRuns(s.runs), &bufferSource{s, s.entries}))
}

func (s *sorter) dropRuns(from int) {
	for _, r := range s.runs[from:] {
		r.remove()
	}
	s.runs = s.runs[:from]
}

// close removes the temporary files and frees the buffer.
func (s *sorter) close() {
	s.dropRuns(0)
	s.buffer, s.entries = nil, nil
}

// A bufferSource reads the sorted buffer.
type bufferSource struct {
	sorter *sorter
	rest   []entry
}

func (b *bufferSource) next(r *record) (bool, error) {
	if len(b.rest) == 0 {
		return false, nil
	}
	e := b.rest[0]
	b.rest = b.rest[1:]
	counts := b.sorter.buffer[e.start+e.length:]
	count, size := binary.Varint(counts)
	total, _ := binary.Varint(counts[size:])
	*r = record{b.sorter.key(e), count, total}
	return true, nil
}
