package giza

import (
	"math"

	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// Build fills a problem of the run's model with the costs of a pair, as GIZA++ scores it. Each value
// of the tables is raised to the run's floor, and so is each that they leave out.
func (r *Run) Build(pair *Pair, p exact.Problem) {
	switch p := p.(type) {
	case *exact.Model3:
		r.Build3(pair, &p.Problem)
	case *exact.Model4:
		r.Build4(pair, &p.Problem)
	}
}

// Build3 is Build for a run of Model 3.
func (r *Run) Build3(pair *Pair, p *viterbi3.Problem) {
	r.build(pair, p, func(costs []float64, i int) { r.distortion.fill(costs, i, len(pair.source)) })
}

// Build4 is Build for a run of Model 4.
func (r *Run) Build4(pair *Pair, p *viterbi4.Problem) {
	r.build(pair, &p.Problem, func(costs []float64, _ int) { clear(costs) })
	p.SetDistortion(r.distortionOf(pair))
}

// build sets the costs that the models share. The function place sets those of source position i's links, before t is added.
func (r *Run) build(pair *Pair, p *viterbi3.Problem, place func(costs []float64, i int)) {
	l, m := pair.Size()
	excess := r.excessFertilities(pair)
	p.Reset(l, m, max(r.MaxFertility(), largest(excess)))
	clear(p.LinkCosts(0))
	r.lexicon.add(p.LinkCosts(0), null, pair.target)
	for i, e := range pair.source {
		row := p.LinkCosts(i + 1)
		place(row, i+1)
		r.lexicon.add(row, e, pair.target)
		costs := p.FertilityCosts(i + 1)
		copy(costs, r.fertility.row(e, r.source.spelling(pair.source, pair.text.Source, i)))
		for k := r.config.maxFertility; k < len(costs); k++ {
			if costs[k] = math.Inf(1); k <= excess[i+1] {
				costs[k] = r.fertilityCost(k, 0)
			}
		}
	}
	p.SetNullCosts(r.p1)
	if d := r.config.deficientNull; d > 0 {
		// The binomial coefficient becomes (m−k)! / (m−2k)! / Q^k, so it grows by k! / Q^k.
		logQ, costs := math.Log(float64(max(2, m)/d)), p.FertilityCosts(0)
		for k := range costs {
			costs[k] += viterbi3.FertilityCost(k, 1) + float64(k)*logQ
		}
	}
}

// excessFertilities returns, by source position, the fertilities in a pair's alignment that are above the cap. Pegging can
// make those, and GIZA++ scores them with the floor. The search then allows that word as many, so that it covers the run's links.
func (r *Run) excessFertilities(pair *Pair) map[int]int {
	if r.final { // the run's links are only a start, which the climber repairs
		return nil
	}
	var small [128]int
	counts := append(small[:0], make([]int, len(pair.source)+1)...)
	var excess map[int]int
	for _, i := range pair.Alignment {
		if counts[i]++; i > 0 && counts[i] > r.MaxFertility() {
			if excess == nil {
				excess = map[int]int{}
			}
			excess[i] = counts[i]
		}
	}
	return excess
}

func largest(values map[int]int) int {
	most := 0
	for _, n := range values {
		most = max(most, n)
	}
	return most
}
