package ibm

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/viterbi3"
)

// exactWork limits an exact search to about a second. A limit on work, not on time, keeps training repeatable.
const exactWork = 300_000_000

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

// repair moves each link that exceeds a fertility cap to the best translation that has room.
// The fertility model must explain the pair.
func repair(emission *Grid, a []int) {
	fertility := make([]int, emission.L+1)
	var excess []int
	for j, i := range a {
		if fertility[i] == fertilityCap(i, len(a)) {
			excess = append(excess, j)
			continue
		}
		fertility[i]++
	}
	for _, j := range excess {
		top := float32(-1)
		for i, t := range emission.Row(j)[:emission.L+1] {
			if t > top && fertility[i] < fertilityCap(i, len(a)) {
				a[j], top = i, t
			}
		}
		fertility[a[j]]++
	}
}

func (p *Params) fertility(e corpus.Word, k int) float64 {
	return float64(max(p.P[p.start(Fertility, int(e))+k], Floor))
}

// distortion returns d(j | i, m) from the row that distortionRow gave.
func (p *Params) distortion(row, j, m int) float64 {
	if row == noRow {
		return 1 / float64(m)
	}
	return float64(max(p.P[row+j], Floor))
}

// FillProblem sets the Model 3 costs of a pair.
func FillProblem(problem *viterbi3.Problem, p *Params, pair corpus.Pair, emission *Grid) {
	m := len(pair.Target)
	problem.Reset(len(pair.Source), m, MaxFertility)
	problem.SetNullCosts(float64(p.P1))
	for j := range m {
		problem.LinkCosts(0)[j] = -math.Log(float64(emission.Row(j)[0]))
	}
	for k, e := range pair.Source {
		i := k + 1
		row, costs := p.distortionRow(i, m), problem.LinkCosts(i)
		for j := range costs {
			costs[j] = -math.Log(float64(emission.Cells[j*emission.Stride+i]) * p.distortion(row, j, m))
		}
		for phi := range problem.FertilityCosts(i) {
			problem.FertilityCosts(i)[phi] = viterbi3.FertilityCost(phi, p.fertility(e, phi))
		}
	}
}

// search finds Model 3 alignments.
type search struct {
	problem viterbi3.Problem
	climber viterbi3.Climber
	solver  viterbi3.Solver
}

// model3 improves a in place, to a local optimum or, if p.Exact is set, to the global one.
func (s *search) model3(p *Params, pair corpus.Pair, emission *Grid, a []int) Outcome {
	FillProblem(&s.problem, p, pair, emission)
	repair(emission, a)
	outcome := Outcome{LogProb: -s.climber.Climb(&s.problem, a, viterbi3.ClimbOptions{})}
	if !p.Exact {
		return outcome
	}
	result, err := s.solver.Solve(context.Background(), &s.problem, slices.Clone(a), viterbi3.Limits{Work: exactWork})
	outcome.Unproven = err != nil || result.Status != viterbi3.Proven
	if err == nil && result.Alignment != nil {
		copy(a, result.Alignment)
		outcome.LogProb = -result.Cost
	}
	return outcome
}
