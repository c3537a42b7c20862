package ibm

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestLeavingAPairOutMatchesCountsRebuiltWithoutIt(t *testing.T) {
	const pairs = 12
	r := rand.New(rand.NewPCG(1, 2))
	extent := Extent{Source: 3, Target: 3}
	shape := Shape{Position: extent, Distortion: extent, JumpRows: SharedJumpRows, FertilityRows: 4, SourceClasses: 2, TargetClasses: 2}
	s := NewEstimator(NewParams(shape, Settings{}), 1)
	s.LeaveOut(pairs)
	s.BeginPass()
	events := make([][]Event, pairs)
	for k := range events {
		for range 200 {
			events[k] = append(events[k], Event{r.Int32N(int32(shape.Size())), float32(1+r.IntN(8)) / 8})
		}
		s.ParamsFor(0, k)
		s.Collect(0, k, &Workspace{Events: slices.Clone(events[k])})
	}
	s.Update()
	s.BeginPass()
	for k := range pairs {
		counts, want := make([]int64, shape.Size()), make([]float32, shape.Size())
		for _, e := range slices.Concat(slices.Delete(slices.Clone(events), k, k+1)...) {
			counts[e.Index] += Quantise(e.Weight)
		}
		for family := range Families {
			for row, end := s.Params.rows(family); row < end; row++ {
				start, stop := s.Params.span(row)
				s.estimate(family, counts[start:stop], want[start:stop])
			}
		}
		if got := s.ParamsFor(0, k).P; !slices.Equal(got, want) || slices.Equal(got, s.Params.P) {
			t.Fatalf("pair %d: the tables are not those of the other pairs' counts", k)
		}
		s.Collect(0, k, &Workspace{})
	}
}
