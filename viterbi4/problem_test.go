package viterbi4_test

import (
	"math"
	"testing"

	"github.com/exalign/exalign/viterbi4"
)

func TestCostFollowsTheFormula(t *testing.T) {
	var p viterbi4.Problem
	p.Reset(4, 6, 3)
	p.SetNullCosts(0.1)
	for i := range 5 {
		for j := range 6 {
			p.LinkCosts(i)[j] = -math.Log(0.5)
		}
	}
	for i := 1; i <= 4; i++ {
		for k, n := range []float64{0.1, 0.4, 0.3, 0.2} {
			p.FertilityCosts(i)[k] = -math.Log(n)
		}
	}
	heads := map[[2]int]viterbi4.Jumps{
		{0, 20}:  {First: 1, P: []float32{0.125, 0.5, 0.25}},
		{11, 30}: {First: -5, P: []float32{0.125, 0.75}},
	}
	p.SetDistortion(viterbi4.Distortion{
		SourceClass: []int{0, 11, 12, 13, 14}, TargetClass: []int{30, 30, 20, 20, 20, 30},
		Head:    func(e, f int) viterbi4.Jumps { return heads[[2]int{e, f}] },
		Later:   func(f int) viterbi4.Jumps { return viterbi4.Jumps{First: 1, P: []float32{float32(f) / 32}} },
		Uniform: 0.2, Floor: 1e-5,
	})
	want := 5 * math.Pow(0.9, 4) * 0.1 * math.Pow(0.5, 6) * (0.3 * 0.1 * 0.3 * 0.4) *
		(0.2/11 + 0.8*0.25) * // word 1 has its head at 2, three after the start
		(0.2 / 5) * // and a later word three further, which the row does not list; its centre 3.5 is rounded up
		(0.2/11 + 0.8*0.75) * // word 2 is empty, so word 3 jumps from that centre by −4, with the class of word 1
		(0.2/5 + 0.8*30/32) *
		1e-5 // word 4 has no row
	if got := math.Exp(-p.Cost([]int{3, 3, 1, 0, 4, 1})); math.Abs(got/want-1) > 1e-12 {
		t.Errorf("got the probability %v, want %v", got, want)
	}
	if cost := p.Cost([]int{1, 1, 1, 1, 2, 3}); !math.IsInf(cost, 1) {
		t.Errorf("a fertility over the cap costs %v", cost)
	}
}
