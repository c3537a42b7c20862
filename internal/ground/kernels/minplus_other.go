//go:build !amd64 || purego

package kernels

// These are never called: they let the dispatching code compile on every processor.
var (
	lowerAVX2, shiftAVX2        func(out, a *float64, n int, k float64)
	addMinAVX2, subtractMaxAVX2 func(out, a, b *float64, n int) float64
	belowAVX2                   func(out *int32, costs *float64, n int, limit float64) int
)
