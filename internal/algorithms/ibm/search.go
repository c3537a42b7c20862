package ibm

import (
	"context"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// exactWork limits an exact search to about a second. A limit on work, not on time, keeps training repeatable.
const exactWork = 300_000_000

// search is the memory for finding alignments under Models 3 and 4.
type search struct {
	model3  viterbi3.Problem
	model4  viterbi4.Problem
	climber viterbi3.Climber
	solver3 viterbi3.Solver
	solver4 viterbi4.Solver
}

// Climb returns the alignment that Best would, if the model in use were kind and its search were not exact.
// The parameters must have the tables of that fertility model. With None, it is the sequence model's alignment.
func (w *Workspace) Climb(p *Params, kind Kind, pair corpus.Pair) []int {
	view := *p
	view.FertilityModel, view.Exact = kind, false
	a, _ := w.Best(&view, pair)
	return a
}

// improve takes a, the sequence model's alignment, to a local optimum of the fertility model or, if p.Exact is set,
// to the global one. Unlike GIZA++, it repairs a start that exceeds a cap, and limits NULL only to half of the words.
func (w *Workspace) improve(p *Params, pair corpus.Pair, a []int) (outcome Outcome) {
	s := &w.search
	repair(&w.Emission, a)
	if p.FertilityModel == Model3 {
		FillModel3(&s.model3, p, pair, &w.Emission)
		outcome.LogProb = -s.climber.Climb(&s.model3, a, viterbi3.ClimbOptions{})
	} else {
		w.around.reset(p, pair, &w.Emission, a)
		outcome.LogProb = w.around.climbModel4()
	}
	if !p.Exact {
		return outcome
	}
	result, err := s.solve(p, pair, &w.Emission, a)
	outcome.Unproven = err != nil || result.Status != viterbi3.Proven
	if err == nil && result.Alignment != nil {
		copy(a, result.Alignment)
		outcome.LogProb = -result.Cost
	}
	return outcome
}

// solve runs the exact search from the end of a climb.
func (s *search) solve(p *Params, pair corpus.Pair, emission *Grid, start []int) (viterbi3.Result, error) {
	limits := viterbi3.Limits{Work: exactWork}
	if p.FertilityModel == Model3 {
		return s.solver3.Solve(context.Background(), &s.model3, start, limits) // the climb has filled the problem
	}
	FillModel4(&s.model4, p, pair, emission)
	return s.solver4.Solve(context.Background(), &s.model4, start, limits)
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
