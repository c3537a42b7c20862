//go:build !purego

package kernels

//go:noescape
func lowerAVX2(out, a *float64, n int, k float64)

//go:noescape
func shiftAVX2(out, a *float64, n int, k float64)

//go:noescape
func addMinAVX2(out, a, b *float64, n int) float64

//go:noescape
func subtractMaxAVX2(out, a, b *float64, n int) float64

//go:noescape
func belowAVX2(out *int32, costs *float64, n int, limit float64) int
