package ibm

import "slices"

// A leaveOneOut is one worker's copy of the parameters, in which it leaves one pair's events out of the
// rows that they touch (Wang et al. 2015, equations 5 and 14 to 17).
type leaveOneOut struct {
	params  Params
	rows    []int // the rows that differ from the shared parameters
	counts  []int64
	weights []float32 // zero between calls of merge
}

func (p *leaveOneOut) reset(shared *Params) {
	private := append(p.params.P[:0], shared.P...)
	p.params = *shared
	p.params.P = private
	if p.weights == nil {
		p.weights = make([]float32, len(private))
	}
}

// without returns the parameters as estimated without some events, which are sorted by index.
func (p *leaveOneOut) without(s *Estimator, events []Event) *Params {
	for len(events) > 0 {
		row, family := p.params.rowOf(events[0].Index)
		start, end := p.params.span(row)
		p.counts = append(p.counts[:0], s.counts[start:end]...)
		for ; len(events) > 0 && int(events[0].Index) < end; events = events[1:] {
			p.counts[int(events[0].Index)-start] -= Quantise(events[0].Weight)
		}
		s.estimate(family, p.counts, p.params.P[start:end])
		p.rows = append(p.rows, row)
	}
	return &p.params
}

func (p *leaveOneOut) restore(shared *Params) {
	for _, row := range p.rows {
		start, end := shared.span(row)
		copy(p.params.P[start:end], shared.P[start:end])
	}
	p.rows = p.rows[:0]
}

// merge sums the events of each parameter, in place, and sorts them by index.
func (p *leaveOneOut) merge(events []Event) []Event {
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
	slices.SortFunc(merged, func(a, b Event) int { return int(a.Index - b.Index) })
	return merged
}
