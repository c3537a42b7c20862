package ilp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
)

// An alignment must keep its fertilities when its own cost is the limit.
func TestExclusionKeepsWhatIsWithinTheLimit(t *testing.T) {
	rng, excluded := rand.New(rand.NewPCG(1, 2)), 0
	for _, kind := range testtables.Kinds() {
		for trial := range 500 {
			p := kind.Problem(rng, 1+rng.IntN(4), 1+rng.IntN(6))
			a := testtables.RandomAlignment(rng, p)
			cost := new(viterbi3.Climber).Climb(p, a, viterbi3.ClimbOptions{MaxSteps: trial % 4})
			if math.IsInf(cost, 1) {
				continue
			}
			for i, costs := range allowedFertilities(p, cost) {
				if k := len(slices.DeleteFunc(slices.Clone(a), func(other int) bool { return other != i })); math.IsInf(costs[k], 1) {
					t.Fatalf("%s, trial %d: position %d of %v loses its fertility", kind.Name, trial, i, a)
				}
				if !slices.Equal(costs, p.FertilityCosts(i)) {
					excluded++
				}
			}
		}
	}
	if excluded < 1000 {
		t.Errorf("only %d positions lost a fertility", excluded)
	}
}

func TestCutsRaiseTheRelaxationTowardsTheOptimum(t *testing.T) {
	testenv.NeedHiGHS(t, Available())
	const slack = 1e-5
	rng, raised := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 20 {
		p := testtables.Kinds()[trial%2].Problem(rng, 4, 7)
		plain, rounds, polynomial := newModel3(p, math.Inf(1)), newModel3(p, math.Inf(1)), newModel3(p, math.Inf(1))
		if err := rounds.addViolatedCuts(t.Context(), cuts.Both); err != nil {
			t.Fatal(err)
		}
		if err := polynomial.addPolynomialCuts(cuts.Both); err != nil {
			t.Fatal(err)
		}
		var bounds []float64
		for _, x := range []*model3{plain, rounds, polynomial} {
			relaxed, err := x.Solve(t.Context(), Options{Relax: true})
			if err != nil {
				t.Fatal(err)
			}
			bounds = append(bounds, relaxed.Bound)
		}
		if bounds = append(bounds, testtables.Optimum(p)); bounds[0] > bounds[1]+slack || bounds[1] > bounds[2]+slack || bounds[2] > bounds[3]+slack {
			t.Errorf("trial %d: the plain bound, those with cuts in rounds and all at once, and the optimum are %v", trial, bounds)
		}
		if bounds[1] > bounds[0]+0.01 {
			raised++
		}
	}
	if raised < 5 {
		t.Errorf("the cuts raised only %d bounds", raised)
	}
}
