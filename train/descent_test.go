package train

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
)

func randomDescent(r *rand.Rand, n int) *descent {
	d := &descent{prior: L0{Alpha: 20 * r.Float64(), Beta: 0.01 + r.Float64()/2}}
	for range n {
		d.counts, d.theta = append(d.counts, 10*math.Exp(-6*r.Float64())), append(d.theta, 0.05+r.Float64())
	}
	floats.Scale(1/floats.Sum(d.theta), d.theta)
	return d
}

func TestTheGradientMatchesFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		d := randomDescent(r, 1+r.IntN(10))
		d.differentiate()
		if want := fd.Gradient(nil, d.objective, d.theta, &fd.Settings{Formula: fd.Central, Step: 1e-7}); !floats.EqualApprox(d.gradient, want, 1e-5) {
			t.Fatalf("got %v, want %v", d.gradient, want)
		}
	}
}

// A point x of the simplex is the nearest to u if and only if u − x is the same wherever x is positive, and no larger elsewhere.
func TestTheProjectionMeetsItsOptimalityConditions(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 500 {
		u, scale := make([]float64, 1+r.IntN(12)), math.Pow(10, float64(trial%7-3))
		for f := range u {
			u[f] = scale * math.Round(4*r.NormFloat64()) // with ties
		}
		x := slices.Clone(u)
		project(x, nil)
		top := floats.MaxIdx(x)
		eta := u[top] - x[top]
		for f := range x {
			if gap := u[f] - x[f] - eta; x[f] < 0 || gap > 1e-9 || x[f] > 0 && gap < -1e-9 || math.Abs(floats.Sum(x)-1) > 1e-9 {
				t.Fatalf("%v is not the projection of %v", x, u)
			}
		}
	}
}

func TestTheDescentEndsNearALocalMinimum(t *testing.T) {
	const slack = 0.01 // nats; the number of steps is limited
	r := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		d := randomDescent(r, 2+r.IntN(8))
		start := d.objective(d.theta)
		theta := d.minimise()
		end := d.objective(theta)
		if !(end <= start) || math.Abs(floats.Sum(theta)-1) > 1e-9 || floats.Min(theta) <= 0 {
			t.Fatalf("F goes from %g to %g, at %v", start, end, theta)
		}
		for from := range theta {
			for to := range theta {
				moved, step := slices.Clone(theta), min(theta[from], theta[to])/100
				moved[from] -= step
				moved[to] += step
				if value := d.objective(moved); value < end-slack {
					t.Fatalf("a small move lowers F from %g to %g", end, value)
				}
			}
		}
	}
}

func TestThePriorShrinksTheLexicon(t *testing.T) {
	var entries []int
	for _, e := range []Estimator{EM{}, L0{Alpha: 0, Beta: 1}, L0{}} {
		result, err := Train(t.Context(), toyCorpus(7, 100), Options{Schedule: Schedule{{Model1, 6}}, Estimator: e})
		check(t, err)
		entries = append(entries, result.Model.Entries())
	}
	if em, none, l0 := entries[0], entries[1], entries[2]; none < em*99/100 || none > em*101/100 || l0 > em*7/10 {
		t.Errorf("em has %d entries, l0 without a prior %d, and l0 %d", em, none, l0)
	}
}
