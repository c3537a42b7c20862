package kernels

import "math"

// Absent pads the values of SoftMax. It is below every real value, and its products stay finite.
const Absent = -1e30

// SoftMax returns the largest value top of x, sets out[c] = exp((x[c] − top)·scale), and returns the sum of out.
// The scale is positive. Each result has a relative error below 1e-4, but none is under 2⁻⁶⁰.
func SoftMax(out, x []float32, scale float32) (top, sum float32) {
	_ = x[last(out)]
	if useAVX2 {
		return softMaxAVX2(&out[0], &x[0], len(out), scale*math.Log2E, &powerOfTwo)
	}
	return softMaxPortable(out, x, scale*math.Log2E)
}

// A powerTable has the constants with which 2^t is computed as 2^n·2^f, for a whole n and |f| ≤ ½.
type powerTable struct {
	least      float32    // the least t, which keeps later products clear of the slow subnormal numbers
	rounder    float32    // adding it rounds t, and leaves n in the low bits
	polynomial [5]float32 // Taylor's for 2^f, from the highest power down
}

var powerOfTwo = powerTable{-60, 0x1.8p23, [5]float32{
	math.Ln2 * math.Ln2 * math.Ln2 * math.Ln2 / 24, math.Ln2 * math.Ln2 * math.Ln2 / 6, math.Ln2 * math.Ln2 / 2, math.Ln2, 1,
}}

func softMaxPortable(out, x []float32, scale float32) (top, sum float32) {
	const exponentShift = 23
	top = x[0]
	for _, value := range x[:len(out)] {
		top = max(top, value)
	}
	var sums lanes
	for c := range out {
		t := max(float32((x[c]-top)*scale), powerOfTwo.least)
		rounded := t + powerOfTwo.rounder
		f, power := t-(rounded-powerOfTwo.rounder), powerOfTwo.polynomial[0]
		for _, coefficient := range powerOfTwo.polynomial[1:] {
			power = float32(power*f) + coefficient
		}
		out[c] = math.Float32frombits(math.Float32bits(power) + math.Float32bits(rounded)<<exponentShift)
		sums[c%Lanes] += out[c]
	}
	return top, sums.total()
}
