package ibm

import (
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// A Grid holds one number for each possible link of a pair. Row j belongs to target word j,
// counted from 0. Column i belongs to source word i, counted from 1, and column 0 to NULL.
// Rows are padded with zeros for the vector kernels.
type Grid struct {
	L, M   int // source and target words
	Stride int
	Cells  []float32
}

// Reset sizes the grid for l source and m target words, and fills it with zeros.
func (g *Grid) Reset(l, m int) {
	g.resize(l, m)
	clear(g.Cells)
}

// resize is Reset for callers that write every cell.
func (g *Grid) resize(l, m int) {
	g.L, g.M, g.Stride = l, m, kernels.Pad(l+1)
	g.Cells = reuse.Resize(g.Cells, m*g.Stride)
}

// Row returns the row of target word j, with its padding.
func (g *Grid) Row(j int) []float32 { return g.Cells[j*g.Stride:][:g.Stride] }

// Copy makes g a copy of another grid.
func (g *Grid) Copy(from *Grid) {
	g.resize(from.L, from.M)
	copy(g.Cells, from.Cells)
}

// Transpose makes g the grid of the reversed pair. NULL's column is left at zero.
func (g *Grid) Transpose(from *Grid) {
	g.Reset(from.M, from.L)
	for j := range from.M {
		cells, at := g.Cells, j+1
		for _, v := range from.Row(j)[1 : from.L+1] {
			cells[at] = v
			at += g.Stride
		}
	}
}
