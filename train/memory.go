package train

import (
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// Rough costs in bytes, from the peak memory on parliamentary text. Text with fewer repeated words needs more.
const (
	defaultBytesPerToken = 40
	// notableBytes is the need from which the user is told of it.
	notableBytes = 4e9
)

// warnOfMemory lets a user stop, or find a larger machine, before the long work starts. o is completed.
func warnOfMemory(c *corpus.Corpus, stats sides.BySide[lexicon.Statistics], o Options) {
	need := defaultBytesPerToken * float64(stats.Source.Tokens+stats.Target.Tokens)
	if o.Estimator != nil && o.Estimator.bytesPerLink() > 0 {
		need = o.Estimator.bytesPerLink() * float64(lexicon.PossibleLinks(c))
	}
	if need >= notableBytes {
		o.Warn(fmt.Sprintf("training on this corpus will need roughly %.0f GB of memory", need/1e9))
	}
}
