package kernels

// The conversions to float32 round each product, which keeps the compiler from fusing it with a sum.

func vecMatPortable(out, x []float32, xStride int, mat []float32, stride, rows int, start float32) {
	for c := range out {
		out[c] = start
	}
	for r := range rows {
		k := x[r*xStride]
		for c, v := range mat[r*stride:][:len(out)] {
			out[c] += float32(k * v)
		}
	}
}

func maxMatPortable(out, x []float32, xStride int, mat []float32, stride, rows int, start float32) {
	for c := range out {
		out[c] = start
	}
	for r := range rows {
		k := x[r*xStride]
		for c, v := range mat[r*stride:][:len(out)] {
			out[c] = max(out[c], k*v)
		}
	}
}

// lanes holds one running sum for each lane of a vector register.
type lanes [Lanes]float32

func (s *lanes) total() float32 {
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

func dotPortable(a, b []float32) float32 {
	var sums lanes
	for c, v := range a {
		sums[c%Lanes] += float32(v * b[c])
	}
	return sums.total()
}

func productPortable(out, a, b []float32, k float32) float32 {
	var sums lanes
	for c := range out {
		out[c] = float32(a[c] * b[c] * k)
		sums[c%Lanes] += out[c]
	}
	return sums.total()
}

func mixPortable(out, a []float32, ka float32, b []float32, kb float32) {
	for c := range out {
		out[c] = float32(a[c]*ka) + float32(b[c]*kb)
	}
}

func smoothPortable(out, counts, a []float32, ka, prior float32, b []float32, kb float32) {
	for c := range out {
		out[c] = (float32(counts[c]*a[c]*ka) + float32(out[c]*prior)) * b[c] * kb
	}
}

func abovePortable(out []int32, values []float32, least float32) []int32 {
	for c, v := range values {
		if v > least {
			out = append(out, int32(c))
		}
	}
	return out
}
