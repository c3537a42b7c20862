package kernels

import "math"

func lowerPortable(out, a []float64, k float64) {
	for c, v := range a[:len(out)] {
		if v += k; v < out[c] {
			out[c] = v
		}
	}
}

func shiftPortable(out, a []float64, k float64) {
	for c, v := range a[:len(out)] {
		out[c] = v + k
	}
}

func addMinPortable(out, a, b []float64) float64 {
	least := math.Inf(1)
	for c := range out {
		out[c] = a[c] + b[c]
		if out[c] < least {
			least = out[c]
		}
	}
	return least
}

func subtractMaxPortable(out, a, b []float64) float64 {
	most := math.Inf(-1)
	for c := range out {
		out[c] = a[c] - b[c]
		if out[c] > most {
			most = out[c]
		}
	}
	return most
}

func belowPortable(out []int32, costs []float64, limit float64) []int32 {
	for c, cost := range costs {
		if cost < limit {
			out = append(out, int32(c))
		}
	}
	return out
}
