package viterbi3_test

import (
	"math"
	"testing"

	"github.com/exalign/exalign/viterbi3"
)

func TestNullCostsAreTheBinomialTerm(t *testing.T) {
	for p1, want := range map[float64][]float64{ // for six words
		0.25: {math.Pow(0.75, 6), 5 * math.Pow(0.75, 4) * 0.25, 6 * 0.75 * 0.75 * 0.25 * 0.25, 0.25 * 0.25 * 0.25},
		0:    {1, 0, 0, 0},
		1:    {0, 0, 0, 1},
	} {
		var p viterbi3.Problem
		p.Reset(1, 6, 9)
		p.SetNullCosts(p1)
		if len(p.FertilityCosts(0)) != len(want) {
			t.Fatalf("NULL has the costs %v", p.FertilityCosts(0))
		}
		for k, cost := range p.FertilityCosts(0) {
			if !(math.Abs(math.Exp(-cost)-want[k]) < 1e-12) {
				t.Errorf("p1 = %v: %d links have the probability %v, want %v", p1, k, math.Exp(-cost), want[k])
			}
		}
	}
}

// Beyond the table of factorials, the ratio of two neighbouring terms still has its closed form.
func TestNullCostsOfALongPair(t *testing.T) {
	const m, p1 = 1000, 0.1
	var p viterbi3.Problem
	p.Reset(1, m, 9)
	p.SetNullCosts(p1)
	costs := p.FertilityCosts(0)
	for n := range len(costs) - 1 {
		k := float64(n)
		want := math.Log((m - 2*k) * (m - 2*k - 1) / ((m - k) * (k + 1)) * p1 / (1 - p1) / (1 - p1))
		if got := costs[n] - costs[n+1]; !(math.Abs(got-want) < 1e-9) {
			t.Fatalf("from %d links to one more the cost falls by %v, want %v", n, got, want)
		}
	}
}
