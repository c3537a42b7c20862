package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomVector(r *rand.Rand, n int) []float32 {
	v := make([]float32, n)
	for c := range v {
		v[c] = float32(math.Exp(-12 * r.Float64()))
	}
	return v
}

func TestKernelsGiveTheBitsOfThePortableVersions(t *testing.T) {
	if !useAVX2 {
		t.Skip("the portable versions are the only ones on this processor")
	}
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		n, rows, xStride := Lanes*(1+trial%12), 1+r.IntN(40), 1+r.IntN(3)
		stride := n + r.IntN(9)
		a, b, c, k := randomVector(r, n), randomVector(r, n), randomVector(r, n), randomVector(r, 3)
		x, mat := randomVector(r, rows*xStride), randomVector(r, rows*stride)
		// The vectors have a tail that no kernel may touch.
		fast := randomVector(r, n+Lanes)
		slow := slices.Clone(fast)
		check := func(name string, got, want float32) {
			if got != want || !slices.Equal(fast, slow) {
				t.Fatalf("%s, length %d: got %v %v, want %v %v", name, n, got, fast, want, slow)
			}
		}
		VecMat(fast[:n], x, xStride, mat, stride, rows, k[0])
		vecMatPortable(slow[:n], x, xStride, mat, stride, rows, k[0])
		check("VecMat", 0, 0)
		MaxMat(fast[:n], x, xStride, mat, stride, rows, k[0])
		maxMatPortable(slow[:n], x, xStride, mat, stride, rows, k[0])
		check("MaxMat", 0, 0)
		check("Dot", Dot(a, b), dotPortable(a, b))
		check("Product", Product(fast[:n], a, b, k[0]), productPortable(slow[:n], a, b, k[0]))
		Mix(fast[:n], a, k[0], b, k[1])
		mixPortable(slow[:n], a, k[0], b, k[1])
		check("Mix", 0, 0)
		Smooth(fast[:n], c, a, k[0], k[1], b, k[2])
		smoothPortable(slow[:n], c, a, k[0], k[1], b, k[2])
		check("Smooth", 0, 0)
		if got, want := Above(nil, a, a[trial%n]), abovePortable(nil, a, a[trial%n]); !slices.Equal(got, want) {
			t.Fatalf("Above, length %d: got %v, want %v", n, got, want)
		}
	}
}

func TestAVectorThatIsNotPaddedIsRefused(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("Dot read beyond its vectors")
		}
	}()
	Dot(make([]float32, Lanes+1), make([]float32, 2*Lanes))
}
