//go:build !amd64 || purego

package kernels

const useAVX2 = false

// These are never called: they let the dispatching code compile on every processor.
var (
	vecMatAVX2, maxMatAVX2 func(out *float32, n int, x *float32, xStride int, mat *float32, stride, rows int, start float32)

	dotAVX2     func(a, b *float32, n int) float32
	productAVX2 func(out, a, b *float32, n int, k float32) float32
	mixAVX2     func(out, a, b *float32, n int, ka, kb float32)
	aboveAVX2   func(out *int32, values *float32, n int, least float32) int
	smoothAVX2  func(out, counts, a, b *float32, n int, ka, prior, kb float32)

	softMaxAVX2      func(out, x *float32, n int, scale float32, table *powerTable) (top, sum float32)
	countGreaterAVX2 func(out *int32, values *float32, n int)
)
