package viterbi4_test

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// slack is the most by which two sums of the same costs differ, plus the solver's tolerance.
const slack = 2 * viterbi3.Tolerance

func forEachKind(t *testing.T, seed uint64, test func(*testing.T, testtables.Kind, *rand.Rand)) {
	for _, kind := range testtables.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			test(t, kind, rand.New(rand.NewPCG(seed, 4)))
		})
	}
}

func checkOptimal(t *testing.T, p *viterbi4.Problem, got viterbi3.Result, err error, want float64) {
	t.Helper()
	right := got.Status == viterbi3.Infeasible && got.Alignment == nil
	if !math.IsInf(want, 1) {
		right = got.Status == viterbi3.Proven && math.Abs(got.Cost-want) < slack && p.Cost(got.Alignment) == got.Cost
	}
	if err != nil || !right || got.Bound != got.Cost {
		t.Fatalf("got %+v, %v; want the cost %v", got, err, want)
	}
}

func TestSolveMatchesEnumeration(t *testing.T) {
	forEachKind(t, 1, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var solver viterbi4.Solver
		for range 100 {
			p := kind.Model4(rng, rng.IntN(5), rng.IntN(6))
			want := testtables.Enumerate(p)
			if bySubsets := testtables.Optimum4(p); bySubsets != want && !(math.Abs(bySubsets-want) < slack) {
				t.Fatalf("subsets give %v, and enumeration %v", bySubsets, want)
			}
			for _, start := range [][]int{nil, testtables.RandomAlignment(rng, &p.Problem)} {
				got, err := solver.Solve(t.Context(), p, start, viterbi3.Limits{})
				checkOptimal(t, p, got, err, want)
			}
		}
	})
}

// plainBound returns L by trying every set of target words for each source position.
func plainBound(p *viterbi4.Problem, u []float64) float64 {
	l, m := p.Size()
	type end struct{ i, centre int } // of the last cept
	costs, null, total := map[end]float64{{0, -1}: 0}, math.Inf(1), 0.0
	for i := range l + 1 {
		next := map[end]float64{}
		record := func(e end, cost float64) {
			if known, ok := next[e]; !ok || cost < known {
				next[e] = cost
			}
		}
		for set := range 1 << m {
			own, words, sum := 0.0, []int{}, 0
			for j := range m {
				if set>>j&1 == 0 {
					continue
				}
				own += p.LinkCosts(i)[j] - u[j]
				if i > 0 && len(words) > 0 {
					own += p.LaterCost(words[len(words)-1], j)
				}
				words, sum = append(words, j), sum+j
			}
			if len(words) >= len(p.FertilityCosts(i)) {
				continue
			}
			own += p.FertilityCosts(i)[len(words)]
			for e, cost := range costs {
				switch {
				case i == 0:
					null = min(null, own)
					record(e, cost)
				case len(words) == 0:
					record(e, cost+own)
				default:
					centre := int(math.Ceil(float64(sum) / float64(len(words))))
					record(end{i, centre}, cost+own+p.HeadCost(e.i, e.centre, words[0]))
				}
			}
		}
		costs = next
	}
	for _, v := range u {
		total += v
	}
	return total + null + slices.Min(slices.Collect(maps.Values(costs)))
}

// The search's guesses are so good that a bound which is too high would seldom change its result, so the bound has its own test.
func TestBoundMatchesItsDefinition(t *testing.T) {
	forEachKind(t, 4, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var solver viterbi4.Solver
		for range 12 {
			m := 1 + rng.IntN(8)
			p := kind.Model4(rng, 1+rng.IntN(4), m)
			bound := solver.Relax(p)
			for _, scale := range []float64{0, 4, 12, 12, 30} { // each evaluation finds the pools of those before
				u := make([]float64, m)
				for j := range u {
					u[j] = scale * rng.Float64()
				}
				if got, want := bound(u), plainBound(p, u); got > want || got < want-1e-8 {
					t.Fatalf("at %v: got %v, want %v", u, got, want)
				}
			}
		}
	})
}

func TestSolveBranchesToTheOptimum(t *testing.T) {
	forEachKind(t, 2, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var solver viterbi4.Solver
		branched := 0
		for range 20 {
			p := kind.Model4(rng, 2+rng.IntN(6), 7+rng.IntN(3))
			got, err := solver.Solve(t.Context(), p, nil, viterbi3.Limits{})
			checkOptimal(t, p, got, err, testtables.Optimum4(p))
			branched += min(got.Nodes-1, 1)
		}
		if branched < 3 {
			t.Errorf("only %d problems branched", branched)
		}
	})
}

func TestStoppedSearchesGiveValidBounds(t *testing.T) {
	forEachKind(t, 3, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var solver viterbi4.Solver
		stopped := 0
		for range 10 {
			p := kind.Model4(rng, 3+rng.IntN(2), 6)
			want := testtables.Optimum4(p)
			for work := int64(1); ; work *= 3 {
				got, err := solver.Solve(t.Context(), p, nil, viterbi3.Limits{Work: work})
				if got.Status != viterbi3.Stopped {
					checkOptimal(t, p, got, err, want)
					break
				}
				stopped++
				if err != nil || !(got.Bound <= want+slack && got.Cost >= want-slack) || got.Alignment != nil && p.Cost(got.Alignment) != got.Cost {
					t.Fatalf("after the work %d: got %+v, %v; the optimum is %v", work, got, err, want)
				}
			}
		}
		if stopped == 0 {
			t.Error("no search stopped")
		}
	})
}

func TestSolveFindsInfeasibility(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	rough := testtables.Kinds()[1]
	tooLong := rough.Model4(rng, 2, 40) // two words take 18, and NULL 20
	noLink := rough.Model4(rng, 12, 12)
	for i := range 13 {
		noLink.LinkCosts(i)[5] = math.Inf(1)
	}
	for _, p := range []*viterbi4.Problem{tooLong, noLink} {
		got, err := new(viterbi4.Solver).Solve(t.Context(), p, nil, viterbi3.Limits{Work: 1e8})
		checkOptimal(t, p, got, err, math.Inf(1))
	}
}

func TestSolveKeepsAnOptimalStartAndIsRepeatable(t *testing.T) {
	forEachKind(t, 7, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var used viterbi4.Solver
		for range 10 {
			p := kind.Model4(rng, 1+rng.IntN(6), 1+rng.IntN(8))
			first, _ := new(viterbi4.Solver).Solve(t.Context(), p, nil, viterbi3.Limits{})
			for _, start := range [][]int{nil, first.Alignment} {
				again, err := used.Solve(t.Context(), p, start, viterbi3.Limits{})
				if err != nil || !slices.Equal(again.Alignment, first.Alignment) || start == nil && again.Nodes != first.Nodes {
					t.Fatalf("from %v: got %+v, %v; at first %+v", start, again, err, first)
				}
			}
		}
	})
}

func TestSolveEndsWithItsTimeOrContext(t *testing.T) {
	p := testtables.Kinds()[0].Model4(rand.New(rand.NewPCG(8, 9)), 150, 150)
	var solver viterbi4.Solver
	got, err := solver.Solve(t.Context(), p, nil, viterbi3.Limits{Time: 20 * time.Millisecond})
	if err != nil || got.Status != viterbi3.Stopped || !(got.Bound < got.Cost) || math.IsInf(got.Bound, 0) {
		t.Errorf("got %+v, %v", got, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := solver.Solve(ctx, p, nil, viterbi3.Limits{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got the error %v", err)
	}
}

func TestProveMakesTheSameSearch(t *testing.T) {
	forEachKind(t, 8, func(t *testing.T, kind testtables.Kind, rng *rand.Rand) {
		var solver viterbi4.Solver
		for range 5 {
			p := kind.Model4(rng, 5, 7)
			want, _ := new(viterbi4.Solver).Solve(t.Context(), p, nil, viterbi3.Limits{})
			got, tree, err := solver.Prove(t.Context(), p, nil, viterbi3.Limits{})
			if err != nil || !reflect.DeepEqual(got, want) || len(tree) != got.Nodes {
				t.Fatalf("got %+v, %v and %d nodes; want %+v", got, err, len(tree), want)
			}
		}
	})
}

func TestSolverSoonAllocatesNothing(t *testing.T) {
	p := testtables.Kinds()[0].Model4(rand.New(rand.NewPCG(2, 3)), 10, 12)
	var solver viterbi4.Solver
	solve := func() {
		if r, err := solver.Solve(context.Background(), p, nil, viterbi3.Limits{}); err != nil || r.Nodes == 1 {
			t.Fatalf("got %+v, %v; want a search that branches", r, err)
		}
	}
	for range 40 { // the pools pass from one word and depth to another, and each has to grow
		solve()
	}
	if n := testing.AllocsPerRun(5, solve); n > 2 {
		t.Errorf("a search makes %v allocations", n)
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	distort := func(p *viterbi4.Problem, probability float32, floor float64) {
		row := viterbi4.Jumps{First: 1, P: []float32{0.5, probability}}
		p.SetDistortion(viterbi4.Distortion{
			SourceClass: make([]int, 3), TargetClass: make([]int, 3), Floor: floor,
			Head: func(_, _ int) viterbi4.Jumps { return row }, Later: func(int) viterbi4.Jumps { return row },
		})
	}
	for _, c := range []struct {
		spoil func(*viterbi4.Problem)
		start []int
		want  string
	}{
		{func(p *viterbi4.Problem) { p.LinkCosts(1)[2] = math.NaN() }, nil, "target word 2 to position 1 has the cost NaN"},
		{func(p *viterbi4.Problem) { p.FertilityCosts(2)[1] = math.Inf(-1) }, nil, "fertility 1 of position 2"},
		{func(p *viterbi4.Problem) { p.Reset(3, 3, 9) }, nil, "no distortion"},
		{func(p *viterbi4.Problem) { distort(p, -0.25, 0) }, nil, "probability -0.25"},
		{func(p *viterbi4.Problem) { distort(p, 2, 0) }, nil, "probability 2"},
		{func(p *viterbi4.Problem) { distort(p, float32(math.NaN()), 0) }, nil, "probability NaN"},
		{func(p *viterbi4.Problem) { distort(p, 0.5, -1) }, nil, "floor -1"},
		{func(*viterbi4.Problem) {}, []int{1, 2}, "alignment of 2 words"},
		{func(*viterbi4.Problem) {}, []int{1, 2, 3}, "outside 0..2"},
	} {
		p := testtables.Kinds()[0].Model4(rand.New(rand.NewPCG(1, 1)), 2, 3)
		c.spoil(p)
		if _, err := new(viterbi4.Solver).Solve(t.Context(), p, c.start, viterbi3.Limits{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want one with %q", err, c.want)
		}
	}
}
