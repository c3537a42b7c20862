package train

import (
	"slices"

	"github.com/exalign/exalign/internal/algorithms/ibm"
)

// countUnit is the resolution of counts. They are summed as integers, which no order of summation can change.
const countUnit = 1.0 / (1 << 32)

func quantise(count float32) int64 { return int64(float64(count)/countUnit + 0.5) }

// A prior smooths each row of a family: p = (count + weight·base) / (total + weight).
type prior struct {
	weight float64
	// pooled makes the base the distribution of all rows together. Otherwise it is uniform.
	pooled bool
}

func defaultPriors() [ibm.Families]prior {
	return [ibm.Families]prior{
		ibm.Position:   {weight: 5},
		ibm.Jump:       {weight: 20, pooled: true},
		ibm.Distortion: {weight: 5},
		ibm.Fertility:  {weight: 4, pooled: true},
		ibm.Head:       {weight: 10, pooled: true},
		ibm.Tail:       {weight: 10, pooled: true},
	}
}

// A structure estimates all parameters of one direction but the lexicon, from the events that its models record.
type structure struct {
	params *ibm.Params
	priors [ibm.Families]prior
	counts []int64                 // of the last pass, indexed like params.P
	bases  [ibm.Families][]float64 // of the pooled families
	parts  [][]int64               // each worker's counts in this pass

	// For leave-one-out only: each pair's events in the last pass, and each worker's own parameters.
	own     [][]ibm.Event
	patches []patch
}

func newStructure(params *ibm.Params, workers int) *structure {
	s := &structure{params: params, priors: defaultPriors(), counts: make([]int64, len(params.P)), parts: make([][]int64, workers)}
	for id := range s.parts {
		s.parts[id] = make([]int64, len(params.P))
	}
	return s
}

// leaveOut makes each of n pairs see parameters that are estimated without it.
func (s *structure) leaveOut(n int) {
	s.own, s.patches = make([][]ibm.Event, n), make([]patch, len(s.parts))
}

func (s *structure) beginPass() {
	for id := range s.patches {
		s.patches[id].reset(s.params)
	}
}

// view returns the parameters for pair k. They hold until collect.
func (s *structure) view(w *worker, k int) *ibm.Params {
	if s.own == nil {
		return s.params
	}
	return s.patches[w.id].without(s, s.own[k])
}

// collect takes the events of pair k from a workspace.
func (s *structure) collect(w *worker, k int, space *ibm.Workspace) {
	events := space.Events
	if s.own != nil {
		s.patches[w.id].restore(s.params)
		events = s.patches[w.id].merge(events)
		s.own[k] = slices.Clone(events)
	}
	part := s.parts[w.id]
	for _, e := range events {
		part[e.Index] += quantise(e.Weight)
	}
	space.Events = space.Events[:0]
}

// update estimates again each family that had counts in this pass.
func (s *structure) update() {
	clear(s.counts)
	for _, part := range s.parts {
		for index, count := range part {
			s.counts[index] += count
		}
		clear(part)
	}
	for family := range ibm.Families {
		first, end := s.params.Rows(family)
		if !s.pool(family, first, end) {
			continue
		}
		for row := first; row < end; row++ {
			start, stop := s.params.Span(row)
			s.estimate(family, s.counts[start:stop], s.params.P[start:stop])
		}
	}
}

// pool sets the base of a pooled family, with one count added to each outcome. It reports whether the family has counts.
func (s *structure) pool(family ibm.Family, first, end int) bool {
	var base []float64
	total := 0.0
	for row := first; row < end; row++ {
		start, stop := s.params.Span(row)
		for column, count := range s.counts[start:stop] {
			if column == len(base) {
				base = append(base, 0)
			}
			base[column] += float64(count) * countUnit
			total += float64(count) * countUnit
		}
	}
	if total > 0 && s.priors[family].pooled {
		for column := range base {
			base[column] = (base[column] + 1) / (total + float64(len(base)))
		}
		s.bases[family] = base
	}
	return total > 0
}

func (s *structure) estimate(family ibm.Family, counts []int64, out []float32) {
	weight, total := s.priors[family].weight, int64(0)
	for _, count := range counts {
		total += count
	}
	scale, base := 1/(float64(total)*countUnit+weight), 1/float64(len(out))
	for column, count := range counts {
		if s.bases[family] != nil {
			base = s.bases[family][column]
		}
		out[column] = float32((float64(count)*countUnit + weight*base) * scale)
	}
}
