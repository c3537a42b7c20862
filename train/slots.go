package train

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// rowsPerJob is the number of source words that a worker takes at a time.
const rowsPerJob = 16

// slots numbers the word pairs that occur together, by source and then by target word, and keeps
// that number for every possible link of the corpus. No pass then searches a table.
type slots struct {
	c       *corpus.Corpus
	threads int
	starts  []uint32 // source word e has the slots starts[e]:starts[e+1]
	targets []int32  // each slot's target word
	offsets []int    // where each pair begins in cells
	cells   []uint32 // the slot of source position i and target word j is at offset + i·m + j
}

// place is a source token, or with position 0 a pair's NULL.
type place struct{ pair, position int32 }

func newSlots(ctx context.Context, c *corpus.Corpus, threads int) (*slots, error) {
	s := &slots{c: c, threads: threads, offsets: make([]int, c.Len()+1), starts: make([]uint32, c.Source().Len()+1)}
	places := make([][]place, c.Source().Len())
	for k := range c.Len() {
		pair := c.Pair(k)
		s.offsets[k+1] = s.offsets[k] + (len(pair.Source)+1)*len(pair.Target)
		places[corpus.Null] = append(places[corpus.Null], place{int32(k), 0})
		for i, e := range pair.Source {
			places[e] = append(places[e], place{int32(k), int32(i + 1)})
		}
	}
	marks := make([][]uint32, parallel.Workers(threads))
	for id := range marks {
		marks[id] = make([]uint32, c.Target().Len())
	}
	rows := make([][]int32, len(places))
	if err := s.eachRow(ctx, func(id, e int) { rows[e] = s.partners(places[e], marks[id]) }); err != nil {
		return nil, err
	}
	s.targets = slices.Concat(rows...)
	if uint64(len(s.targets)) > math.MaxUint32 {
		return nil, fmt.Errorf("the corpus has %d different word pairs, and the limit is %d", len(s.targets), uint32(math.MaxUint32))
	}
	for e, row := range rows {
		s.starts[e+1] = s.starts[e] + uint32(len(row))
	}
	s.cells = make([]uint32, s.offsets[c.Len()])
	return s, s.eachRow(ctx, func(id, e int) { s.resolve(e, places[e], marks[id]) })
}

// eachRow visits the source words, NULL included, in parallel.
func (s *slots) eachRow(ctx context.Context, visit func(worker, e int)) error {
	rows := len(s.starts) - 1
	jobs := (rows + rowsPerJob - 1) / rowsPerJob
	return parallel.For(ctx, s.threads, jobs, func(id, job int) error {
		for e := job; e < rows; e += jobs { // frequent words come early, so this spreads them
			visit(id, e)
		}
		return nil
	})
}

// partners returns the target words of the pairs that have the places, in order. It leaves seen at zero.
func (s *slots) partners(places []place, seen []uint32) []int32 {
	var row []int32
	for _, p := range places {
		for _, f := range s.c.Pair(int(p.pair)).Target {
			if seen[f] == 0 {
				seen[f] = 1
				row = append(row, int32(f))
			}
		}
	}
	for _, f := range row {
		seen[f] = 0
	}
	slices.Sort(row)
	return row
}

func (s *slots) resolve(e int, places []place, slotOf []uint32) {
	for slot := s.starts[e]; slot < s.starts[e+1]; slot++ {
		slotOf[s.targets[slot]] = slot
	}
	for _, p := range places {
		column := s.column(int(p.pair), int(p.position))
		for j, f := range s.c.Pair(int(p.pair)).Target {
			column[j] = slotOf[f]
		}
	}
}

// column returns the slots that join source position i of pair k to each target word.
func (s *slots) column(k, i int) []uint32 {
	m := len(s.c.Pair(k).Target)
	return s.cells[s.offsets[k]+i*m:][:m]
}

func (s *slots) span(e int) (start, end uint32) { return s.starts[e], s.starts[e+1] }
