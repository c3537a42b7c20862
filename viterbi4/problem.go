// Package viterbi4 finds the most probable IBM Model 4 alignment of one sentence pair.
//
// It sees numbers only, and has the positions of package viterbi3: l source words at 1..l after NULL at 0,
// and m target words at 0..m-1. An alignment a gives each target position j a source position a[j].
// The target words of one source word, NULL apart, are its cept. The first of them is the cept's head,
// the others are its later words, and the mean of their positions, rounded up, is its centre.
// The cost of an alignment, its negative log probability, is
//
//	Σ_j link[a[j]][j] + Σ_i fertility[i][φ[i]]
//	+ for each head, the cost of the jump to it from the centre of the cept before
//	+ for each later word, the cost of the jump to it from the word before it in its cept
//
// where φ[i] is the number of j that have a[j] = i (Brown et al. 1993, section 4.5).
// A [Climber] finds a local minimum as GIZA++ does. A [Solver] finds the global minimum and proves it.
package viterbi4

import (
	"errors"
	"fmt"
	"math"

	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/viterbi3"
)

// maxCost is the largest magnitude of a finite cost, as in package viterbi3.
const maxCost = 1e6

var inf = math.Inf(1)

// A Problem holds the costs of one pair. To fill it, call Reset, set the costs of the links and
// the fertilities, and call [Problem.SetDistortion]. It takes O(lm) memory.
type Problem struct {
	// Problem has the costs that do not depend on word order. A link costs −ln t(f_j|e_i), and
	// the fertility k of a word costs −ln n(k|e_i), without Model 3's k!. NULL's costs are as in Model 3.
	viterbi3.Problem

	distortion distortion
}

// Cost returns the cost of an alignment, which is +Inf if it is forbidden.
// It panics unless a has m entries in 0..l.
func (p *Problem) Cost(a []int) float64 {
	cost := p.Problem.Cost(a)
	l, _ := p.Size()
	type extent struct{ size, sum, head, last int }
	var small [128]extent
	cepts := reuse.Resize(small[:], l+1)
	for j, i := range a {
		c := &cepts[i]
		if c.size == 0 {
			c.head = j
		} else if i > 0 {
			cost += p.LaterCost(c.last, j)
		}
		c.size, c.sum, c.last = c.size+1, c.sum+j, j
	}
	previous, centre := 0, firstCentre
	for i := 1; i <= l; i++ {
		if c := cepts[i]; c.size > 0 {
			cost += p.HeadCost(previous, centre, c.head)
			previous, centre = i, centreOf(c.sum, c.size)
		}
	}
	return cost
}

// firstCentre is the position from which the head of the first cept jumps.
const firstCentre = -1

// centreOf returns the centre of a cept from the sum of its positions and their number.
func centreOf(sum, size int) int { return (sum + size - 1) / size }

// Check returns an error if the problem is not filled, or has a cost that is NaN, −Inf or beyond ±1e6,
// or a probability outside 0..1.
func (p *Problem) Check() error {
	l, m := p.Size()
	if len(p.distortion.sourceClass) != l+1 || len(p.distortion.targetClass) != m {
		return errors.New("viterbi4: the problem has no distortion with a class for each of its words")
	}
	for i := range l + 1 {
		for j, cost := range p.LinkCosts(i) {
			if !validCost(cost) {
				return fmt.Errorf("viterbi4: the link of target word %d to position %d has the cost %v", j, i, cost)
			}
		}
		for k, cost := range p.FertilityCosts(i) {
			if !validCost(cost) {
				return fmt.Errorf("viterbi4: fertility %d of position %d has the cost %v", k, i, cost)
			}
		}
	}
	return p.distortion.err
}

func validCost(cost float64) bool { return cost >= -maxCost && cost <= maxCost || cost == inf }

func (p *Problem) checkAlignment(a []int) error {
	l, m := p.Size()
	if len(a) != m {
		return fmt.Errorf("viterbi4: an alignment of %d words for a target of %d", len(a), m)
	}
	for j, i := range a {
		if i < 0 || i > l {
			return fmt.Errorf("viterbi4: target word %d is linked to position %d, outside 0..%d", j, i, l)
		}
	}
	return nil
}

func fill[T any](s []T, value T) {
	for k := range s {
		s[k] = value
	}
}
