package certificate

import (
	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// Costs3 gives the checker the costs of a Model 3 problem, in the problem's own memory.
func Costs3(p *viterbi3.Problem) *checker.Problem {
	l, _ := p.Size()
	costs := &checker.Problem{Link: make([][]float64, l+1), Fertility: make([][]float64, l+1)}
	for i := range l + 1 {
		costs.Link[i], costs.Fertility[i] = p.LinkCosts(i), p.FertilityCosts(i)
	}
	return costs
}

// Costs4 is Costs3 for Model 4.
func Costs4(p *viterbi4.Problem) *checker.Problem {
	costs := Costs3(&p.Problem)
	costs.Head, costs.Later = p.HeadCost, p.LaterCost
	return costs
}
