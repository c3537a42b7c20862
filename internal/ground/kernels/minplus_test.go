package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCostKernelsMatchThePortableOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	cost := func() float64 {
		if rng.IntN(4) == 0 {
			return math.Inf(1)
		}
		return float64(rng.IntN(41)-20) / 3
	}
	same := func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
	}
	for range 500 {
		n := CostLanes * (1 + rng.IntN(6))
		a, b, got, k := make([]float64, n), make([]float64, n), make([]float64, n), cost()
		for c := range n {
			a[c], b[c], got[c] = cost(), cost(), cost()
		}
		want := slices.Clone(got)
		check := func(name string, gotValue, wantValue float64) {
			if !same(got, want) || gotValue != wantValue {
				t.Fatalf("%s of %v, %v, %v: got %v and %v, want %v and %v", name, a, b, k, got, gotValue, want, wantValue)
			}
		}
		Lower(got, a, k)
		lowerPortable(want, a, k)
		check("Lower", 0, 0)
		Shift(got, a, k)
		shiftPortable(want, a, k)
		check("Shift", 0, 0)
		check("AddMin", AddMin(got, a, b), addMinPortable(want, a, b))
		check("SubtractMax", SubtractMax(got, a, b), subtractMaxPortable(want, a, b))
		if got, want := Below(make([]int32, n), a, k), belowPortable(nil, a, k); !slices.Equal(got, want) {
			t.Fatalf("Below of %v, %v: got %v, want %v", a, k, got, want)
		}
	}
}
