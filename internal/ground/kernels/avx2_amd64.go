//go:build !purego

package kernels

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2

// setBits lists the positions of the bits that are set in each byte.
var setBits [1 << Lanes][Lanes]uint8

func init() {
	for mask := range setBits {
		list := setBits[mask][:0]
		for bit := range uint8(Lanes) {
			if mask>>bit&1 == 1 {
				list = append(list, bit)
			}
		}
	}
}

//go:noescape
func vecMatAVX2(out *float32, n int, x *float32, xStride int, mat *float32, stride, rows int, start float32)

//go:noescape
func maxMatAVX2(out *float32, n int, x *float32, xStride int, mat *float32, stride, rows int, start float32)

//go:noescape
func dotAVX2(a, b *float32, n int) float32

//go:noescape
func productAVX2(out, a, b *float32, n int, k float32) float32

//go:noescape
func mixAVX2(out, a, b *float32, n int, ka, kb float32)

//go:noescape
func smoothAVX2(out, counts, a, b *float32, n int, ka, prior, kb float32)

//go:noescape
func aboveAVX2(out *int32, values *float32, n int, least float32) int

//go:noescape
func softMaxAVX2(out, x *float32, n int, scale float32, table *powerTable) (top, sum float32)

// countGreaterAVX2 counts, for each of n values, those that are greater. It reads and writes up to a multiple of 16.
//
//go:noescape
func countGreaterAVX2(out *int32, values *float32, n int)
