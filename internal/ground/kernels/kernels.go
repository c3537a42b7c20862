// Package kernels has the vector loops that dominate training, aligning and bounding.
//
// Each has an AVX2 version, chosen at run time, and a portable one. The two do the same
// operations in the same order, without fused multiply-adds, so they give the same bits.
// The length of the first vector must be a positive multiple of Lanes, and no other may be shorter.
package kernels

import "slices"

// Lanes is the number of values that a kernel handles at once.
const Lanes = 8

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// VecMat sets out[c] = start + Σ x[r·xStride]·mat[r·stride+c] over r in [0, rows), for rows ≥ 1.
func VecMat(out, x []float32, xStride int, mat []float32, stride, rows int, start float32) {
	_, _ = x[(rows-1)*xStride], mat[(rows-1)*stride+last(out)]
	if useAVX2 {
		vecMatAVX2(&out[0], len(out), &x[0], xStride, &mat[0], stride, rows, start)
		return
	}
	vecMatPortable(out, x, xStride, mat, stride, rows, start)
}

// MaxMat is VecMat with the maximum in place of the sum.
func MaxMat(out, x []float32, xStride int, mat []float32, stride, rows int, start float32) {
	_, _ = x[(rows-1)*xStride], mat[(rows-1)*stride+last(out)]
	if useAVX2 {
		maxMatAVX2(&out[0], len(out), &x[0], xStride, &mat[0], stride, rows, start)
		return
	}
	maxMatPortable(out, x, xStride, mat, stride, rows, start)
}

// Dot returns Σ a[c]·b[c].
func Dot(a, b []float32) float32 {
	_ = b[last(a)]
	if useAVX2 {
		return dotAVX2(&a[0], &b[0], len(a))
	}
	return dotPortable(a, b)
}

// Product sets out[c] = a[c]·b[c]·k and returns the sum of out.
func Product(out, a, b []float32, k float32) float32 {
	_, _ = a[last(out)], b[len(out)-1]
	if useAVX2 {
		return productAVX2(&out[0], &a[0], &b[0], len(out), k)
	}
	return productPortable(out, a, b, k)
}

// Mix sets out[c] = a[c]·ka + b[c]·kb.
func Mix(out, a []float32, ka float32, b []float32, kb float32) {
	_, _ = a[last(out)], b[len(out)-1]
	if useAVX2 {
		mixAVX2(&out[0], &a[0], &b[0], len(out), ka, kb)
		return
	}
	mixPortable(out, a, ka, b, kb)
}

// Smooth sets out[c] = (counts[c]·a[c]·ka + out[c]·prior)·b[c]·kb.
func Smooth(out, counts, a []float32, ka, prior float32, b []float32, kb float32) {
	_, _, _ = counts[last(out)], a[len(out)-1], b[len(out)-1]
	if useAVX2 {
		smoothAVX2(&out[0], &counts[0], &a[0], &b[0], len(out), ka, prior, kb)
		return
	}
	smoothPortable(out, counts, a, ka, prior, b, kb)
}

// Above returns the indexes of the values that exceed least, in order, in the memory of out.
func Above(out []int32, values []float32, least float32) []int32 {
	out = slices.Grow(out[:0], last(values)+1)[:len(values)]
	if useAVX2 {
		return out[:aboveAVX2(&out[0], &values[0], len(values), least)]
	}
	return abovePortable(out[:0], values, least)
}

// last returns the index at which a kernel stops reading, which is beyond v if v is not padded.
func last(v []float32) int {
	n := Pad(len(v)) - 1
	_ = v[n]
	return n
}
