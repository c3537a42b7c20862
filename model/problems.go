package model

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/decode"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/sides"
)

// problems are the pairs of a corpus in one direction, as the sources of Models 3 and 4 hold them.
type problems struct {
	text      *decode.Text
	direction sides.Direction
}

// A builder is what the builders of Models 3 and 4 share.
type builder struct {
	problems
	workspace decode.Workspace
}

// A filler sets the costs of a search problem.
type filler func(*ibm.Params, corpus.Pair, *ibm.Grid)

// build fills the problem of pair k, and returns its alignment after a climb under the given model,
// or before any if that is ibm.None. For an empty pair it does nothing, and returns nil.
func (b *builder) build(k int, climb ibm.Kind, fill filler) []int {
	if b.text.Pair(k).Empty() {
		return nil
	}
	params, pair, space := b.workspace.LoadDirection(b.text, k, b.direction)
	fill(params, pair, &space.Emission)
	return space.Climb(params, climb, pair)
}
