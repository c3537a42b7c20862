package ilp

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/dev/tinycorpus"
	"github.com/exalign/exalign/internal/dev/tinycorpus/tinyproblem"
)

func newTestCorpus(t *testing.T, p *am.Problem) *Corpus {
	t.Helper()
	x, err := NewCorpus(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// checkEveryAlignment checks that each alignment is a solution, whose objective is its energy.
func checkEveryAlignment(t *testing.T, x *Corpus) {
	t.Helper()
	for a := range tinycorpus.Alignments(x.problem.Corpus()) {
		values, objective := x.Values(a), x.Offset
		for v, value := range values {
			objective += x.cost[v] * value
		}
		if s, err := x.problem.Evaluate(a); err != nil || math.Abs(objective-s.Energy) > 1e-9 || !cmp.Equal(x.Alignment(values), s.Alignment) {
			t.Fatalf("%v has the energy %v, but the objective %v and the links %v: %v", a, s.Energy, objective, x.Alignment(values), err)
		}
		for row := range x.rowEnd {
			sum := 0.0
			for n := x.rowStart(row); n < x.rowEnd[row]; n++ {
				sum += x.value[n] * values[x.index[n]]
			}
			if sum < x.rowLower[row] || sum > x.rowUpper[row] {
				t.Fatalf("%v breaks row %d", a, row)
			}
		}
	}
}

func TestCorpusObjectiveIsTheEnergy(t *testing.T) {
	for p := range tinyproblem.All(16, 500, am.IBM1, am.IBM2) {
		checkEveryAlignment(t, newTestCorpus(t, p))
	}
}

func solveTestCorpus(t *testing.T, x *Corpus, relax bool) Solution {
	t.Helper()
	s, err := x.Solve(t.Context(), Options{Relax: relax})
	if err != nil || s.Status != Optimal {
		t.Fatalf("the solve is %v: %v", s.Status, err)
	}
	return s
}

func TestCorpusCutsKeepEveryAlignmentAndMatchThePolynomialForm(t *testing.T) {
	testenv.NeedHiGHS(t, Available())
	raised := 0
	for p := range tinyproblem.All(16, 800, am.IBM1, am.IBM2) {
		x := newTestCorpus(t, p)
		if got, want := solveTestCorpus(t, x, false).Objective, tinyproblem.Optimum(p).Energy; math.Abs(got-want) > 1e-5 {
			t.Fatalf("the integer optimum is %v, but the least energy is %v", got, want)
		}
		root := solveTestCorpus(t, x, true)
		last := root
		for x.AddCuts(last.Values) > 0 {
			last = solveTestCorpus(t, x, true)
		}
		checkEveryAlignment(t, x)
		if last.Objective > root.Objective+0.01 {
			raised++
		}

		whole := newTestCorpus(t, p)
		for _, count := range whole.counts {
			columns, rows := count.Polynomial(len(whole.cost), cuts.Both)
			for range columns {
				whole.AddContinuous(0, 0, math.Inf(1))
			}
			whole.addCuts(rows)
		}
		if got := solveTestCorpus(t, whole, true).Objective; math.Abs(got-last.Objective) > 1e-4 {
			t.Fatalf("the polynomial form gives %v, and all cuts %v", got, last.Objective)
		}
	}
	if raised < 8 {
		t.Errorf("cuts raised only %d bounds", raised)
	}
}
