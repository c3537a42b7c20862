package ilp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/viterbi3"
)

const (
	// rescoreTolerance is the most by which HiGHS's bound may differ from the cost that its
	// alignment has in Go, for the alignment to count as proven. Integrality is only met to 1e-6.
	rescoreTolerance = 2e-5
	// model3CutRounds bounds the rounds of separation before the integer solve.
	model3CutRounds = 20
)

// Model3Options strengthen the Model 3 programme. The zero value is the programme as published.
type Model3Options struct {
	// Cuts are the count cuts to add, if any.
	Cuts cuts.Family
	// Polynomial states all of those cuts at once. Otherwise the violated ones are added in rounds.
	Polynomial bool
	// ExcludeFertilities leaves out the fertilities that cannot match the cost of a known alignment.
	ExcludeFertilities bool
	// TimeLimit applies if it is positive.
	TimeLimit time.Duration
}

// A model3 is the programme of Ravi and Knight ("Does GIZA++ Make Search Errors?", 2010, section 3).
// It has a binary for each link and for each fertility, and three kinds of row:
//
//	Σ_i link[i][j] = 1,   Σ_k fert[i][k] = 1,   Σ_j link[i][j] = Σ_k k·fert[i][k]
//
// What is forbidden has no variable.
type model3 struct {
	Model
	links  []model3Link // by variable: the links come first
	counts []cuts.Count // the third row of each source position
}

type model3Link struct{ i, j int }

// Model3 returns Ravi and Knight's integer programme for a pair. Its optimum is the least cost of an
// alignment. The first variables are the allowed links, by source and then by target position.
// The allowed fertilities follow in the same way.
func Model3(p *viterbi3.Problem) *Model { return &newModel3(p, math.Inf(1)).Model }

// newModel3 leaves out the fertilities that no alignment within the given cost has.
func newModel3(p *viterbi3.Problem, costLimit float64) *model3 {
	l, m := p.Size()
	x := &model3{counts: make([]cuts.Count, l+1)}
	ofTarget, ofSource := make([][]Term, m), make([][]Term, l+1)
	for i := range l + 1 {
		for j, cost := range p.LinkCosts(i) {
			if !math.IsInf(cost, 1) {
				v := x.AddBinary(cost)
				x.links = append(x.links, model3Link{i, j})
				x.counts[i].Items = append(x.counts[i].Items, []int{int(v)})
				ofTarget[j], ofSource[i] = append(ofTarget[j], Term{v, 1}), append(ofSource[i], Term{v, 1})
			}
		}
	}
	for _, terms := range ofTarget {
		x.AddRow(1, 1, terms...)
	}
	for i, costs := range allowedFertilities(p, costLimit) {
		var one []Term
		count := &x.counts[i]
		count.Values = slices.Repeat([]int{cuts.Absent}, min(len(costs), len(count.Items)+1))
		for k, cost := range costs[:len(count.Values)] {
			if !math.IsInf(cost, 1) {
				v := x.AddBinary(cost)
				count.Values[k] = int(v)
				one, ofSource[i] = append(one, Term{v, 1}), append(ofSource[i], Term{v, -float64(k)})
			}
		}
		x.AddRow(1, 1, one...)
		x.AddRow(0, 0, ofSource[i]...)
	}
	return x
}

// allowedFertilities returns the fertility costs, with +Inf for each that the exclusion of Schoenemann
// ("Probabilistic Word Alignment under the L0-norm", 2011, section 5.4) rules out. The cheapest link of each
// target word and the cheapest fertility of each position sum to a lower bound. The fertility k adds its own
// excess to that, and the excess of at least k links. It is excluded if the total passes costLimit.
func allowedFertilities(p *viterbi3.Problem, costLimit float64) [][]float64 {
	l, m := p.Size()
	allowed, cheapest := make([][]float64, l+1), slices.Clone(p.LinkCosts(0))
	slack := costLimit + viterbi3.Tolerance
	for i := range allowed {
		allowed[i] = slices.Clone(p.FertilityCosts(i))
		slack -= slices.Min(allowed[i])
		for j, cost := range p.LinkCosts(i) {
			cheapest[j] = min(cheapest[j], cost)
		}
	}
	if math.IsInf(costLimit, 1) {
		return allowed
	}
	for _, cost := range cheapest {
		slack -= cost
	}
	excess := make([]float64, m)
	for i, costs := range allowed {
		for j, cost := range p.LinkCosts(i) {
			excess[j] = cost - cheapest[j]
		}
		slices.Sort(excess)
		limit := slack + slices.Min(costs)
		for k := range costs[:min(len(costs), m+1)] {
			if k > 0 {
				limit -= excess[k-1]
			}
			if costs[k] > limit {
				costs[k] = math.Inf(1)
			}
		}
	}
	return allowed
}

// SolveModel3 finds the cheapest alignment of a pair with HiGHS, and scores it again in Go.
//
// The known alignment may be nil. HiGHS is not given it, so the result is an independent check: it serves only
// to exclude fertilities if that is asked for, and as the answer unless HiGHS finds a cheaper one.
// It must have m entries in 0..l. The result's Nodes is not set. The end of ctx is an error.
func SolveModel3(ctx context.Context, p *viterbi3.Problem, known []int, o Model3Options) (viterbi3.Result, error) {
	return solvePair(ctx, p, known, o.TimeLimit, func(ctx context.Context, knownCost float64) (*model3, Solution, error) {
		if !o.ExcludeFertilities {
			knownCost = math.Inf(1)
		}
		x := newModel3(p, knownCost)
		solution, err := x.solve(ctx, o)
		return x, solution, err
	})
}

// A pairProblem is the problem of one pair, under Model 3 or 4.
type pairProblem interface {
	Size() (l, m int)
	Cost(a []int) float64
}

// solvePair has a programme of the pair built and solved within the time limit, and holds its solution
// against the pair's own score and the known alignment.
func solvePair(ctx context.Context, p pairProblem, known []int, timeLimit time.Duration,
	solve func(ctx context.Context, knownCost float64) (*model3, Solution, error),
) (viterbi3.Result, error) {
	r := viterbi3.Result{Cost: math.Inf(1)}
	if known != nil && p.Cost(known) < r.Cost {
		r.Alignment, r.Cost = slices.Clone(known), p.Cost(known)
	}
	limited := ctx
	if timeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, timeLimit)
		defer cancel()
	}
	x, solution, err := solve(limited, r.Cost)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return viterbi3.Result{}, err
	}
	if solution.Values != nil {
		if a := x.alignment(p, solution.Values); p.Cost(a) < r.Cost-viterbi3.Tolerance {
			r.Alignment, r.Cost = a, p.Cost(a)
		}
	}
	switch {
	case solution.Status == Infeasible && r.Alignment == nil:
		r.Status, r.Bound = viterbi3.Infeasible, r.Cost
	case solution.Bound > r.Cost+rescoreTolerance: // an alignment in hand refutes HiGHS
		r.Status, r.Bound = viterbi3.Stopped, math.Inf(-1)
	case solution.Status == Optimal && solution.Bound >= r.Cost-rescoreTolerance:
		r.Status, r.Bound = viterbi3.Proven, r.Cost
	default:
		r.Status, r.Bound = viterbi3.Stopped, min(solution.Bound, r.Cost)
	}
	return r, nil
}

func (x *model3) alignment(p pairProblem, values []float64) []int {
	_, m := p.Size()
	a := make([]int, m)
	for v, link := range x.links {
		if values[v] > 0.5 {
			a[link.j] = link.i
		}
	}
	return a
}

func (x *model3) solve(ctx context.Context, o Model3Options) (Solution, error) {
	var err error
	switch {
	case o.Cuts != 0 && o.Polynomial:
		err = x.addPolynomialCuts(o.Cuts)
	case o.Cuts != 0:
		err = x.addViolatedCuts(ctx, o.Cuts)
	}
	if err != nil {
		return Solution{}, err
	}
	return x.Solve(ctx, Options{})
}

// maxPolynomialLinks bounds (l+1)·m², with which the polynomial form grows. At the limit it has some million rows.
const maxPolynomialLinks = 2_000_000

func (x *model3) addPolynomialCuts(family cuts.Family) error {
	size := 0
	for _, count := range x.counts {
		size += len(count.Items) * len(count.Items)
	}
	if size > maxPolynomialLinks {
		return fmt.Errorf("ilp: the polynomial form of the cuts would need some %d rows for this pair; add them in rounds instead", size)
	}
	for _, count := range x.counts {
		vars, _, _ := x.Size()
		columns, rows := count.Polynomial(vars, family)
		for range columns {
			x.AddContinuous(0, 0, math.Inf(1))
		}
		x.addCuts(rows)
	}
	return nil
}

// addViolatedCuts solves the relaxation and adds the cuts that it breaks, until there are none.
func (x *model3) addViolatedCuts(ctx context.Context, family cuts.Family) error {
	s, err := NewSolver(&x.Model)
	if err != nil {
		return err
	}
	defer s.Close()
	for range model3CutRounds {
		relaxed, err := s.Solve(ctx, Options{Relax: true})
		if err != nil || relaxed.Status != Optimal {
			return err
		}
		var rows []cuts.Row
		for _, count := range x.counts {
			rows = append(rows, count.Separate(relaxed.Values, family)...)
		}
		if len(rows) == 0 {
			break
		}
		x.addCuts(rows)
	}
	return nil
}

// addCuts adds rows of the package cuts to the model.
func (m *Model) addCuts(rows []cuts.Row) {
	var terms []Term
	for _, row := range rows {
		terms = terms[:0]
		for n, column := range row.Columns {
			terms = append(terms, Term{Var(column), row.Coefficients[n]})
		}
		m.AddRow(math.Inf(-1), row.Upper, terms...)
	}
}
