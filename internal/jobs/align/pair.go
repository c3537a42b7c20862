// Package align carries sentence pairs to an aligner and its results to a file. It reads priors and
// known links beside the text, draws a sample to train on, and streams the pairs in batches.
package align

import (
	"github.com/exalign/exalign/corpus"
)

// A Pair is one record of the input, with what the user knows about it.
type Pair struct {
	// Text has the tokens to align, before any lower-casing. A skipped pair has none.
	Text corpus.TextPair
	// Origin has the tokens as they were written, if the reading options ask for it.
	Origin corpus.PairOrigin
	Prior  corpus.Prior
}

// size measures the memory and the work that p takes, in tokens.
func (p *Pair) size() int {
	return len(p.Text.Source) + len(p.Text.Target) + len(p.Prior.Weights)/weightsPerToken
}

// A Source yields pairs in the order of the corpus.
type Source interface {
	// Next sets p to the next pair, whose memory the caller may keep. It returns io.EOF after the last.
	Next(p *Pair) error
	// Ready reports whether Next would return without waiting for another process.
	Ready() bool
}
