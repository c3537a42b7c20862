package ibm

import "slices"

// CountUnit is the resolution of counts. They are summed as integers, which no order of summation can change.
const CountUnit = 1.0 / (1 << 32)

// Quantise returns a count as a multiple of CountUnit.
func Quantise(count float32) int64 { return int64(float64(count)/CountUnit + 0.5) }

// A Dirichlet prior smooths each row of a family: p = (count + Weight·base) / (total + Weight).
type Dirichlet struct {
	Weight float64
	// Pooled makes the base the distribution of all rows together. Otherwise it is uniform.
	Pooled bool
}

// An Estimator is the M-step for all parameters of one direction but the lexicon. It sums the events
// that workers, numbered from 0, record in a pass over the corpus.
type Estimator struct {
	Params *Params
	Priors [Families]Dirichlet

	counts []int64             // of the last pass, indexed like Params.P
	bases  [Families][]float64 // of the pooled families
	parts  [][]int64           // each worker's counts in this pass

	// For leave-one-out only: each pair's events in the last pass, and each worker's own parameters.
	own     [][]Event
	leftOut []leaveOneOut
}

// NewEstimator returns an estimator that updates params in place.
func NewEstimator(params *Params, workers int) *Estimator {
	s := &Estimator{Params: params, counts: make([]int64, len(params.P)), parts: make([][]int64, workers)}
	s.Priors = [Families]Dirichlet{
		Position:   {Weight: 5},
		Jump:       {Weight: 20, Pooled: true},
		Distortion: {Weight: 5},
		Fertility:  {Weight: 4, Pooled: true},
		Head:       {Weight: 10, Pooled: true},
		Tail:       {Weight: 10, Pooled: true},
	}
	for worker := range s.parts {
		s.parts[worker] = make([]int64, len(params.P))
	}
	return s
}

// LeaveOut makes each of n pairs see parameters that are estimated without it.
func (s *Estimator) LeaveOut(n int) {
	s.own, s.leftOut = make([][]Event, n), make([]leaveOneOut, len(s.parts))
}

// BeginPass precedes the first call of ParamsFor in each pass.
func (s *Estimator) BeginPass() {
	for worker := range s.leftOut {
		s.leftOut[worker].reset(s.Params)
	}
}

// ParamsFor returns the parameters for pair k. They hold until Collect.
func (s *Estimator) ParamsFor(worker, k int) *Params {
	if s.own == nil {
		return s.Params
	}
	return s.leftOut[worker].without(s, s.own[k])
}

// Collect takes the events of pair k from a workspace.
func (s *Estimator) Collect(worker, k int, space *Workspace) {
	events := space.Events
	if s.own != nil {
		s.leftOut[worker].restore(s.Params)
		events = s.leftOut[worker].merge(events)
		s.own[k] = slices.Clone(events)
	}
	part := s.parts[worker]
	for _, e := range events {
		part[e.Index] += Quantise(e.Weight)
	}
	space.Events = space.Events[:0]
}

// Update estimates again each family that had counts in this pass.
func (s *Estimator) Update() {
	clear(s.counts)
	for _, part := range s.parts {
		for index, count := range part {
			s.counts[index] += count
		}
		clear(part)
	}
	for family := range Families {
		base, total := s.pool(family)
		if total == 0 {
			continue
		}
		if s.Priors[family].Pooled {
			s.bases[family] = base
		}
		first, end := s.Params.rows(family)
		for row := first; row < end; row++ {
			start, stop := s.Params.span(row)
			s.estimate(family, s.counts[start:stop], s.Params.P[start:stop])
		}
	}
}

// pool returns the distribution of all rows of a family together, with one count added to each outcome, and their total count.
func (s *Estimator) pool(family Family) (base []float64, total float64) {
	first, end := s.Params.rows(family)
	for row := first; row < end; row++ {
		start, stop := s.Params.span(row)
		for column, count := range s.counts[start:stop] {
			if column == len(base) {
				base = append(base, 0)
			}
			base[column] += float64(count) * CountUnit
			total += float64(count) * CountUnit
		}
	}
	for column := range base {
		base[column] = (base[column] + 1) / (total + float64(len(base)))
	}
	return base, total
}

func (s *Estimator) estimate(family Family, counts []int64, out []float32) {
	weight, total := s.Priors[family].Weight, int64(0)
	for _, count := range counts {
		total += count
	}
	scale, base := 1/(float64(total)*CountUnit+weight), 1/float64(len(out))
	for column, count := range counts {
		if s.bases[family] != nil {
			base = s.bases[family][column]
		}
		out[column] = float32((float64(count)*CountUnit + weight*base) * scale)
	}
}
