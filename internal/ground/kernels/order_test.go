package kernels

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDescendingIsAStableSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var s Sorter
	for length := range 3 * shortList {
		values, want := make([]float32, length), make([]int32, length)
		for n := range values { // with ties, both signs, and few enough digits for a long list
			values[n], want[n] = float32(rng.IntN(400)-200)/8, int32(n)
		}
		slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(values[b], values[a]) })
		if got := s.Descending(values); !slices.Equal(got, want) {
			t.Fatalf("the order of %v is %v", values, got)
		}
		portable := make([]int32, length)
		insertionSort(portable, values)
		if !slices.Equal(portable, want) {
			t.Fatalf("by insertion, the order of %v is %v", values, portable)
		}
	}
}

func TestSoftMaxIsAccurateAndPortable(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for length := Lanes; length < 200; length += Lanes {
		x, out, portable := make([]float32, length), make([]float32, length), make([]float32, length)
		for c := range x {
			x[c] = float32(3 * rng.NormFloat64())
		}
		x[length-1] = Absent
		scale := float32(0.1 + 5*rng.Float64())
		top, sum := SoftMax(out, x, scale)
		portableTop, portableSum := softMaxPortable(portable, x, scale*math.Log2E)
		if top != slices.Max(x) || top != portableTop || sum != portableSum || !slices.Equal(out, portable) {
			t.Fatalf("the kernel gives %v, %v and %v, but the portable one %v, %v and %v", top, sum, out, portableTop, portableSum, portable)
		}
		total := 0.0
		for c := range x {
			want := max(0x1p-60, math.Exp(float64(x[c]-top)*float64(scale)))
			if math.Abs(float64(out[c])/want-1) > 1e-4 {
				t.Fatalf("got %v, want %v", out[c], want)
			}
			total += want
		}
		if math.Abs(float64(sum)/total-1) > 1e-4 {
			t.Fatalf("the sum is %v, want %v", sum, total)
		}
	}
}
