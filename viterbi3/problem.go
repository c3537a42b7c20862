// Package viterbi3 finds the most probable IBM Model 3 alignment of one sentence pair.
//
// It sees numbers only. A pair has l source words, at positions 1..l after NULL at 0, and m target
// words, at positions 0..m-1. An alignment a gives each target position j a source position a[j].
// With φ[i] the number of j that have a[j] = i, its cost, the negative log probability, is
//
//	Σ_j link[a[j]][j] + Σ_i fertility[i][φ[i]]
//
// (Brown et al. 1993; equation 2 of Ravi and Knight 2010). A [Climber] finds a local minimum
// as GIZA++ does. A [Solver] finds the global minimum and proves it.
package viterbi3

import (
	"fmt"
	"math"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// maxCost is the largest magnitude of a finite cost. It keeps rounding far below [Tolerance],
// and is no limit in practice: the smallest positive float64 has a cost of 745.
const maxCost = 1e6

var inf = math.Inf(1)

// A Problem holds the costs of one pair. A cost of +Inf forbids the link or the fertility.
// The zero value is ready for Reset.
type Problem struct {
	l, m      int
	width     int       // fertility costs for each source word
	links     []float64 // l+1 rows of m
	fertility []float64 // l rows of width
	null      []float64
}

// Reset sizes the problem for l source and m target words, and for source words with at most
// maxFertility links each. It reuses memory, so the caller must then set every cost.
func (p *Problem) Reset(l, m, maxFertility int) {
	p.l, p.m, p.width = l, m, maxFertility+1
	p.links = reuse.Resize(p.links, (l+1)*m)
	p.fertility = reuse.Resize(p.fertility, l*p.width)
	p.null = reuse.Resize(p.null, m/2+1)
}

// Size returns the numbers of source and target words. NULL is not counted.
func (p *Problem) Size() (l, m int) { return p.l, p.m }

// LinkCosts returns the m costs of linking source position i, to read or to set.
// In Model 3 they are −ln t(f_j|e_i) − ln d(j|i,l,m), without d for NULL.
func (p *Problem) LinkCosts(i int) []float64 {
	return p.links[i*p.m : (i+1)*p.m : (i+1)*p.m]
}

// FertilityCosts returns the costs of giving source position i 0, 1, 2, ... links, to read or to set.
// A larger fertility is forbidden. A word has maxFertility+1 costs (see [FertilityCost]),
// and NULL has m/2+1 (see [Problem.SetNullCosts]).
func (p *Problem) FertilityCosts(i int) []float64 {
	if i == 0 {
		return p.null
	}
	return p.fertility[(i-1)*p.width : i*p.width : i*p.width]
}

// FertilityCost returns −ln(k!·n), the cost of a fertility k that has the probability n.
func FertilityCost(k int, n float64) float64 { return -logFactorial(k) - math.Log(n) }

// SetNullCosts sets the cost of k NULL links to −ln(C(m−k, k) · (1−p1)^(m−2k) · p1^k).
func (p *Problem) SetNullCosts(p1 float64) {
	logP0, logP1 := math.Log1p(-p1), math.Log(p1)
	for k := range p.null {
		rest := p.m - 2*k
		cost := logFactorial(k) + logFactorial(rest) - logFactorial(p.m-k)
		if rest > 0 { // 0^0 is 1
			cost -= float64(rest) * logP0
		}
		if k > 0 {
			cost -= float64(k) * logP1
		}
		p.null[k] = cost
	}
}

// CapNull forbids more than limit NULL links, until the next Reset.
func (p *Problem) CapNull(limit int) { p.null = p.null[:min(len(p.null), max(limit, 0)+1)] }

// Cost returns the cost of an alignment, which is +Inf if it is forbidden.
// It panics unless a has m entries in 0..l.
func (p *Problem) Cost(a []int) float64 {
	if err := p.checkAlignment(a); err != nil {
		panic(err)
	}
	var small [128]int
	counts := reuse.Resize(small[:], p.l+1)
	cost := 0.0
	for j, i := range a {
		cost += p.links[i*p.m+j]
		counts[i]++
	}
	for i, k := range counts {
		g := p.FertilityCosts(i)
		if k >= len(g) {
			return inf
		}
		cost += g[k]
	}
	return cost
}

func (p *Problem) checkAlignment(a []int) error {
	if len(a) != p.m {
		return fmt.Errorf("viterbi3: an alignment of %d words for a target of %d", len(a), p.m)
	}
	for j, i := range a {
		if i < 0 || i > p.l {
			return fmt.Errorf("viterbi3: target word %d is linked to position %d, outside 0..%d", j, i, p.l)
		}
	}
	return nil
}

var logFactorials = func() (table [256]float64) {
	for k := range table {
		table[k], _ = math.Lgamma(float64(k + 1))
	}
	return table
}()

func logFactorial(k int) float64 {
	if k < len(logFactorials) {
		return logFactorials[k]
	}
	v, _ := math.Lgamma(float64(k + 1))
	return v
}
