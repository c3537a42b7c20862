package ilp_test

import (
	"context"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/ground/highs"
)

func term(c float64, v ilp.Var) ilp.Term { return ilp.Term{Var: v, Coefficient: c} }

// knapsack has the integer optimum 10−8 at (0,1,1), and the linear optimum 10−9.25 at (0.25,1,1).
func knapsack() (*ilp.Model, [3]ilp.Var) {
	m := &ilp.Model{Offset: 10}
	x := [3]ilp.Var{m.AddBinary(-5), m.AddBinary(-4), m.AddBinary(-4)}
	m.AddRow(math.Inf(-1), 5, term(4, x[0]), term(2, x[1]), term(2, x[2]))
	return m, x
}

func checkSolve(t *testing.T, s *ilp.Solver, options ilp.Options, want ilp.Solution) {
	t.Helper()
	got, err := s.Solve(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-7)); diff != "" {
		t.Errorf("with %+v (-want +got):\n%s", options, diff)
	}
}

func TestSolverFollowsAGrowingModel(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	m, x := knapsack()
	s, err := ilp.NewSolver(m)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	linear := ilp.Solution{Status: ilp.Optimal, Values: []float64{0.25, 1, 1}, Objective: 0.75, Bound: 0.75, Duals: []float64{-1.25}}
	checkSolve(t, s, ilp.Options{Relax: true}, linear)
	checkSolve(t, s, ilp.Options{Start: []float64{1, 0, 0}}, ilp.Solution{Status: ilp.Optimal, Values: []float64{0, 1, 1}, Objective: 2, Bound: 2})

	slack := m.AddContinuous(1, 0.5, 3)
	m.AddRow(1.5, math.Inf(1), term(1, x[0]), term(1, slack))
	checkSolve(t, s, ilp.Options{}, ilp.Solution{Status: ilp.Optimal, Values: []float64{0, 1, 1, 1.5}, Objective: 3.5, Bound: 3.5})

	m.AddRow(3, 3, term(1, x[0]), term(1, x[1]), term(1, x[2]))
	checkSolve(t, s, ilp.Options{}, ilp.Solution{Status: ilp.Infeasible, Objective: math.Inf(1), Bound: math.Inf(1)})
}

// marketSplit is a small programme that takes branch and bound hours. All zeros, with full slacks, is feasible.
func marketSplit() (m *ilp.Model, start []float64) {
	rng := rand.New(rand.NewPCG(1, 1))
	m = new(ilp.Model)
	for range 60 {
		m.AddBinary(0)
		start = append(start, 0)
	}
	for range 7 {
		var terms []ilp.Term
		for v := range ilp.Var(60) {
			terms = append(terms, term(float64(rng.IntN(100)), v))
		}
		m.AddRow(1500, 1500, append(terms, term(1, m.AddContinuous(1, 0, 1500)))...)
		start = append(start, 1500)
	}
	return m, start
}

func TestSolveStopsWithWhatItHas(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	m, start := marketSplit()
	cancelled, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(200*time.Millisecond, cancel).Stop()
	for _, c := range []struct {
		ctx   context.Context
		limit time.Duration
	}{{cancelled, 0}, {t.Context(), 200 * time.Millisecond}} {
		got, err := m.Solve(c.ctx, ilp.Options{TimeLimit: c.limit, Start: start})
		if err != nil || got.Status != ilp.Stopped || got.Bound >= got.Objective {
			t.Errorf("with the limit %v: got %+v, %v; want to be stopped with a gap", c.limit, got, err)
		}
	}
}

func TestMalformedModelsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*ilp.Model){
		"the cost NaN":       func(m *ilp.Model) { m.AddBinary(math.NaN()) },
		"the cost +Inf":      func(m *ilp.Model) { m.AddBinary(math.Inf(1)) },
		"the bounds 2 and 1": func(m *ilp.Model) { m.AddRow(2, 1) },
		"the term 1·x7":      func(m *ilp.Model) { m.AddRow(0, 1, term(1, 7)) },
		"the offset is NaN":  func(m *ilp.Model) { m.Offset = math.NaN() },
	} {
		m, _ := knapsack()
		spoil(m)
		for _, err := range []error{m.WriteLP(io.Discard), m.WriteMPS(io.Discard)} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want an error about %s", err, want)
			}
		}
	}
}

// checkExports has HiGHS read the model from both file formats, and expects the given optimum.
func checkExports(t *testing.T, m *ilp.Model, want float64) {
	t.Helper()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for name, write := range map[string]func(io.Writer) error{"model.lp": m.WriteLP, "model.mps": m.WriteMPS} {
		var text strings.Builder
		if err := write(&text); err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
		h, err := highs.New()
		if err != nil {
			t.Fatal(err)
		}
		h.SetFloat("mip_rel_gap", 0)
		h.ReadModel(path)
		got, err := h.Run()
		h.Close()
		if err != nil || got.Status != highs.Optimal || math.Abs(got.Objective-want) > 1e-5 {
			t.Errorf("%s: got %+v, %v; want the optimum %v of\n%s", name, got, err, want, text.String())
		}
	}
}

func TestHiGHSReadsEveryKindOfRowAndBound(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	m, x := knapsack() // 2
	free := m.AddContinuous(1, math.Inf(-1), math.Inf(1))
	m.AddRow(-3, 7, term(1, free)) // −3
	ranged := m.AddContinuous(-1, 0, math.Inf(1))
	m.AddRow(1, 2.5, term(1, ranged), term(0, x[0])) // −2.5
	m.AddContinuous(-1, math.Inf(-1), -4)            // +4
	m.AddContinuous(1e-3, -2000, -1)                 // −2
	m.AddRow(1, math.Inf(1), term(1, m.AddBinary(0.25)))
	m.AddRow(2, 2, term(4, m.AddContinuous(1, 0, 1))) // +0.5
	m.AddRow(0, 0)
	checkExports(t, m, 2-3-2.5+4-2+0.25+0.5)
}

// At its limits HiGHS would solve another programme, so the model is refused. Just inside them it is solved as it stands.
func TestNumbersThatHiGHSWouldChangeAreRefused(t *testing.T) {
	// Each programme minimises −x, and has the optimum −1/coefficient or −bound.
	byCoefficient := func(coefficient float64) *ilp.Model {
		m := &ilp.Model{}
		m.AddRow(0, 1, term(coefficient, m.AddContinuous(-1, 0, 1e12)))
		return m
	}
	byBounds := func(variable, row float64) *ilp.Model {
		m := &ilp.Model{}
		m.AddRow(0, row, term(1, m.AddContinuous(-1, 0, variable)))
		return m
	}
	for want, m := range map[string]*ilp.Model{
		"row 0 has the term 1e-09":       byCoefficient(1e-9),
		"row 0 has the term -1e-12":      byCoefficient(-1e-12),
		"variable 0 has the bound 1e+20": byBounds(1e20, math.Inf(1)),
		"row 0 has the bound 1e+30":      byBounds(math.Inf(1), 1e30),
	} {
		if err := m.WriteLP(io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
	testenv.NeedHiGHS(t, ilp.Available())
	for want, m := range map[float64]*ilp.Model{-5e8: byCoefficient(2e-9), -9e19: byBounds(9e19, math.Inf(1))} {
		if got, err := m.Solve(t.Context(), ilp.Options{}); err != nil || math.Abs(got.Objective/want-1) > 1e-9 {
			t.Errorf("the optimum is %v, but got %+v: %v", want, got, err)
		}
	}
	if _, err := byCoefficient(1e-9).Solve(t.Context(), ilp.Options{}); err == nil {
		t.Error("a model with a coefficient that HiGHS drops was solved")
	}
}
