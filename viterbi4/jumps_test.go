package viterbi4

import "testing"

func TestJumpTableStaysRightAndSmallWhenFull(t *testing.T) {
	const l, m = 9, 1000
	d := Distortion{
		TargetClass: make([]int, m), Uniform: 0.2,
		Head:  func(e, _ int) Jumps { return Jumps{First: e, P: []float32{0.5}} },
		Later: func(int) Jumps { return Jumps{} },
	}
	for i := range l + 1 {
		d.SourceClass = append(d.SourceClass, i)
	}
	var p Problem
	p.Reset(l, m, 1)
	p.SetDistortion(d)
	var table jumpTable
	table.reset(&p)
	for n := range (l + 2) * m { // more vectors than fit, and then the first ones again
		i, centre := n/m%(l+1), n%m
		j := min(centre+i, m-1)
		if got, want := table.headsAfter(p.Class(i), centre)[j], p.HeadCost(i, centre, j); got != want {
			t.Fatalf("the head %d after position %d and the centre %d costs %v, want %v", j, i, centre, got, want)
		}
	}
	if cap(table.heads) > maxCachedCosts {
		t.Errorf("the table holds %d costs", cap(table.heads))
	}
}
