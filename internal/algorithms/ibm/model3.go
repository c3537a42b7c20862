package ibm

import (
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/viterbi3"
)

// This file turns the tables into the costs of Model 3. The score of an alignment, its climb and
// its exact search are those of package viterbi3.

// Explains reports whether a fertility model can explain the pair: NULL takes at most half of
// the target words, and each source word at most MaxFertility.
func Explains(pair corpus.Pair) bool {
	return (len(pair.Target)+1)/2 <= MaxFertility*len(pair.Source)
}

// fertilityCap returns the most links that position i may have in a pair with m target words.
func fertilityCap(i, m int) int {
	if i == 0 {
		return m / 2
	}
	return MaxFertility
}

// fertility returns n(k | e).
func (p *Params) fertility(e corpus.Word, k int) float64 {
	return float64(max(p.P[p.start(Fertility, int(e))+k], Floor))
}

// link returns t · d(j | i, m), the factor of a link to a word in Model 3, from the row that distortionRow gave.
func (p *Params) link(t float32, row, j, m int) float64 {
	if row == noRow {
		return float64(t) * (1 / float64(m))
	}
	return float64(t) * float64(max(p.P[row+j], Floor))
}

// FillModel3 sets the Model 3 costs of a pair.
func FillModel3(problem *viterbi3.Problem, p *Params, pair corpus.Pair, emission *Grid) {
	m := len(pair.Target)
	fillNull(problem, p, emission)
	for k, e := range pair.Source {
		i := k + 1
		row, costs := p.distortionRow(i, m), problem.LinkCosts(i)
		for j := range costs {
			costs[j] = -math.Log(p.link(emission.Cells[j*emission.Stride+i], row, j, m))
		}
		for phi := range problem.FertilityCosts(i) {
			problem.FertilityCosts(i)[phi] = viterbi3.FertilityCost(phi, p.fertility(e, phi))
		}
	}
}

// fillNull sizes a problem and sets the costs of NULL, which Models 3 and 4 share.
func fillNull(problem *viterbi3.Problem, p *Params, emission *Grid) {
	problem.Reset(emission.L, emission.M, MaxFertility)
	problem.SetNullCosts(float64(p.P1))
	for j := range emission.M {
		problem.LinkCosts(0)[j] = -math.Log(float64(emission.Row(j)[0]))
	}
}
