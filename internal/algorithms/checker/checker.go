// Package checker checks the proof that an alignment of one pair is the best under IBM Model 3 or 4.
//
// It is the part of the program that a reader must trust, so it is short and does no search. It shares no code with
// viterbi3 or viterbi4, and takes from package proof only the type of a node, whose meaning is defined there.
// It believes the costs of a Problem, and nothing in a Claim or a tree.
package checker

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/proof"
)

const (
	// Tolerance is how far, in nats, a leaf's bound may fall short of the claim. It is wider than the
	// searches' own, which leaves room for multipliers that were rounded to be stored.
	Tolerance = 1e-5
	// maxMagnitude limits the finite costs and the multipliers, so that no sum can overflow.
	maxMagnitude = 1e12
	// maxDepth limits the stack. Real trees are a few dozen levels deep.
	maxDepth = 10_000
	// nodeSteps is the work of a node, apart from its bound.
	nodeSteps = 500
)

var inf = math.Inf(1)

// ErrWork says that a check was given up, so that nothing is known about the claim.
var ErrWork = errors.New("the proof takes more work to check than the limit allows")

// A Claim says that no alignment costs less than Bound.
type Claim struct {
	// Alignment is the best one known, or nil if there is none, and Cost is its cost, or +Inf.
	Alignment []int
	Cost      float64
	// Bound equals Cost if the alignment is claimed to be the best, or the pair to have none. Otherwise it is lower.
	Bound float64
}

// A Checker reuses its memory from pair to pair, and serves one goroutine at a time. The zero value is ready.
type Checker struct {
	// WorkLimit, if positive, limits the steps of one check. A core takes about a billion a second.
	WorkLimit int64
	// Work counts the steps of the last check.
	Work int64

	ctx    context.Context
	next   func() (proof.Node, error)
	target float64 // what each leaf must reach

	// The problem, with +Inf for each link and fertility that the branches above the current node forbid.
	Problem
	survey
	forced []int // the source position that a branch gives each target word, or free

	reduced, sums, row []float64
	path               path
}

// free marks a target word whose link no branch has forced.
const free = -1

// Check returns nil if the tree proves the claim, whose cost it replaces by its own figure. It reads the tree from next,
// in preorder, and stops at its last node. It changes the costs of p as it goes, and restores them.
func (c *Checker) Check(ctx context.Context, p *Problem, claim *Claim, next func() (proof.Node, error)) error {
	c.ctx, c.next, c.Problem, c.Work = ctx, next, *p, 0
	if err := c.surveyCosts(ctx, p); err != nil {
		return err
	}
	cost := inf
	if claim.Alignment != nil {
		var err error
		if cost, err = p.Cost(claim.Alignment); err != nil {
			return err
		}
	}
	switch {
	case cost != claim.Cost && !(math.Abs(cost-claim.Cost) <= Tolerance):
		return fmt.Errorf("its links cost %.6f under these tables, not %.6f", cost, claim.Cost)
	case claim.Bound == claim.Cost:
		claim.Bound = cost
	case !(claim.Bound < claim.Cost):
		return fmt.Errorf("its bound %g is not below its cost %g", claim.Bound, claim.Cost)
	}
	claim.Cost, c.target = cost, claim.Bound
	c.forced = filled(c.forced, len(p.Link[0]), free)
	return c.walk(0)
}

// walk checks the next subtree.
func (c *Checker) walk(depth int) error {
	c.Work += nodeSteps
	node, err := c.next()
	switch {
	case err != nil:
		return err
	case depth > maxDepth:
		return fmt.Errorf("its tree is more than %d levels deep", maxDepth)
	case node.Kind == proof.Leaf:
		return c.leaf(node.Multipliers)
	case node.Source < 0 || node.Source >= len(c.Link):
		return fmt.Errorf("a branch names the source position %d, outside 0..%d", node.Source, len(c.Link)-1)
	case node.Kind == proof.Link:
		return c.splitLink(node.Source, node.Target, depth)
	case node.Kind == proof.Fertility:
		return c.splitFertility(node.Source, node.Fertility, depth)
	}
	return fmt.Errorf("a node has the unknown kind %d", node.Kind)
}

// splitLink checks the alignments that link i and j, and then the others.
func (c *Checker) splitLink(i, j, depth int) error {
	if j < 0 || j >= len(c.forced) || c.forced[j] != free || c.Link[i][j] == inf {
		return fmt.Errorf("a branch is on the link from %d to %d, which is decided already or does not exist", i, j)
	}
	c.forced[j] = i
	if err := c.walk(depth + 1); err != nil {
		return err
	}
	c.forced[j] = free
	return c.walkWithout(c.Link[i][j:j+1], depth)
}

// splitFertility checks the alignments in which i has at most k links, and then the others.
func (c *Checker) splitFertility(i, k, depth int) error {
	g := c.Fertility[i]
	if k < 0 || k >= len(g)-1 {
		return fmt.Errorf("a branch splits the fertilities of position %d after %d, outside 0..%d", i, k, len(g)-2)
	}
	if err := c.walkWithout(g[k+1:], depth); err != nil {
		return err
	}
	return c.walkWithout(g[:k+1], depth)
}

// walkWithout checks the next subtree while these costs are +Inf.
func (c *Checker) walkWithout(costs []float64, depth int) error {
	saved := slices.Clone(costs)
	filled(costs, len(costs), inf)
	err := c.walk(depth + 1)
	copy(costs, saved)
	return err
}

// leaf checks that L(u) reaches the target, or shows that no alignment is left.
func (c *Checker) leaf(u []float64) error {
	if len(u) != len(c.forced) {
		return fmt.Errorf("a leaf has %d multipliers for %d target words", len(u), len(c.forced))
	}
	sum, largest := 0.0, c.largest
	for _, x := range u {
		if !(math.Abs(x) <= maxMagnitude) {
			return fmt.Errorf("a leaf has the multiplier %g", x)
		}
		sum += x
		largest = max(largest, math.Abs(x))
	}
	relaxations := []func(u []float64) (least, peak float64, err error){c.model3Unbalanced, c.model3}
	if c.Head != nil {
		relaxations = append(relaxations[:0], c.model4)
	}
	var bound float64
	for _, relax := range relaxations {
		least, peak, err := relax(u)
		if err != nil {
			return err
		}
		bound = sum + least - c.rounding(largest, peak)
		if bound >= c.target-Tolerance || bound > c.ceiling {
			return nil
		}
	}
	if c.hasWordWithoutLinks() {
		return nil
	}
	if c.target == inf {
		return errors.New("a leaf does not show that its alignments are impossible")
	}
	return fmt.Errorf("a leaf proves the bound %.6f, not %.6f", bound, c.target)
}

// rounding returns more than rounding can have added to a bound or taken from a cost or the ceiling, given the
// largest magnitude of a link, jump or multiplier, and that of a running total that may hold a word many times.
//
// One addition is off by at most 2^−53 of its result, and taking a minimum adds nothing to an error.
// So the whole error is at most that share of the largest result, times the additions that lead to one candidate.
// Huge multipliers that cancel therefore prove less, never more.
func (c *Checker) rounding(largest, peak float64) float64 {
	l, m := len(c.Link), len(c.forced) // with NULL
	cept := 3*c.widest + 4             // a link, a multiplier and a jump for each word, and the fertility
	additions, terms := 8*m+2*l*cept, 3*m+2*cept
	return 0x1p-53 * float64(additions) * (float64(terms)*largest + 2*c.fertilities + peak)
}

func (c *Checker) hasWordWithoutLinks() bool {
	for j := range c.forced {
		if !slices.ContainsFunc(c.Link, func(row []float64) bool { return row[j] < inf }) {
			return true
		}
	}
	return false
}

// spend counts steps, and returns an error if the check must end.
func (c *Checker) spend(steps int) error {
	c.Work += int64(steps)
	if c.WorkLimit > 0 && c.Work > c.WorkLimit {
		return ErrWork
	}
	return c.ctx.Err()
}

// filled returns n copies of x, in the memory of s if they fit.
func filled[T int | float64](s []T, n int, x T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for k := range s {
		s[k] = x
	}
	return s
}
