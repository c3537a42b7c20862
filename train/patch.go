package train

import (
	"slices"

	"github.com/exalign/exalign/internal/algorithms/ibm"
)

// A patch is one worker's copy of the parameters, in which it leaves one pair's events out of the
// rows that they touch (Wang et al. 2015, equations 5 and 14 to 17).
type patch struct {
	params  ibm.Params
	rows    []int // the rows that differ from the shared parameters
	counts  []int64
	weights []float32 // zero between calls of merge
}

func (p *patch) reset(shared *ibm.Params) {
	private := append(p.params.P[:0], shared.P...)
	p.params = *shared
	p.params.P = private
	if p.weights == nil {
		p.weights = make([]float32, len(private))
	}
}

// without returns the parameters as estimated without some events, which are sorted by index.
func (p *patch) without(s *structure, events []ibm.Event) *ibm.Params {
	for len(events) > 0 {
		row, family := p.params.RowOf(events[0].Index)
		start, end := p.params.Span(row)
		p.counts = append(p.counts[:0], s.counts[start:end]...)
		for ; len(events) > 0 && int(events[0].Index) < end; events = events[1:] {
			p.counts[int(events[0].Index)-start] -= quantise(events[0].Weight)
		}
		s.estimate(family, p.counts, p.params.P[start:end])
		p.rows = append(p.rows, row)
	}
	return &p.params
}

func (p *patch) restore(shared *ibm.Params) {
	for _, row := range p.rows {
		start, end := shared.Span(row)
		copy(p.params.P[start:end], shared.P[start:end])
	}
	p.rows = p.rows[:0]
}

// merge sums the events of each parameter, in place, and sorts them by index.
func (p *patch) merge(events []ibm.Event) []ibm.Event {
	merged := events[:0]
	for _, e := range events {
		if p.weights[e.Index] == 0 {
			merged = append(merged, e)
		}
		p.weights[e.Index] += e.Weight
	}
	for n, e := range merged {
		merged[n].Weight, p.weights[e.Index] = p.weights[e.Index], 0
	}
	slices.SortFunc(merged, func(a, b ibm.Event) int { return int(a.Index - b.Index) })
	return merged
}
