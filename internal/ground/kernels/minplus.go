package kernels

// These kernels serve shortest paths over costs in float64, which may be +Inf.
// The length of the first vector must be a positive multiple of CostLanes, and no other may be shorter.

// CostLanes is the number of costs that a kernel handles at once.
const CostLanes = 4

// Lower sets out[c] to the lesser of itself and a[c] + k.
func Lower(out, a []float64, k float64) {
	_ = a[lastCost(out)]
	if useAVX2 {
		lowerAVX2(&out[0], &a[0], len(out), k)
		return
	}
	lowerPortable(out, a, k)
}

// Shift sets out[c] = a[c] + k.
func Shift(out, a []float64, k float64) {
	_ = a[lastCost(out)]
	if useAVX2 {
		shiftAVX2(&out[0], &a[0], len(out), k)
		return
	}
	shiftPortable(out, a, k)
}

// AddMin sets out[c] = a[c] + b[c], and returns the least of them that is a number.
func AddMin(out, a, b []float64) float64 {
	_, _ = a[lastCost(out)], b[len(out)-1]
	if useAVX2 {
		return addMinAVX2(&out[0], &a[0], &b[0], len(out))
	}
	return addMinPortable(out, a, b)
}

// SubtractMax sets out[c] = a[c] − b[c], and returns the greatest of them that is a number.
func SubtractMax(out, a, b []float64) float64 {
	_, _ = a[lastCost(out)], b[len(out)-1]
	if useAVX2 {
		return subtractMaxAVX2(&out[0], &a[0], &b[0], len(out))
	}
	return subtractMaxPortable(out, a, b)
}

// Below returns the indexes of the costs below limit, in order, in the memory of out, which must have room for all.
func Below(out []int32, costs []float64, limit float64) []int32 {
	out = out[:lastCost(costs)+1]
	if useAVX2 {
		return out[:belowAVX2(&out[0], &costs[0], len(costs), limit)]
	}
	return belowPortable(out[:0], costs, limit)
}

// lastCost returns the index at which a kernel stops reading, which is beyond v if v is not padded.
func lastCost(v []float64) int {
	n := (len(v) - 1) | (CostLanes - 1)
	_ = v[n]
	return n
}
