package train

import (
	"fmt"

	"github.com/exalign/exalign/corpus"
)

// Rough costs in bytes, from the peak memory on parliamentary text. Text with fewer repeated words needs more.
const (
	defaultBytesPerToken = 40
	// notableBytes is the need from which the user is told of it.
	notableBytes = 4e9
)

// possibleLinks returns the sum of l·m over the pairs.
func possibleLinks(c *corpus.Corpus) (n int) {
	for k := range c.Len() {
		n += len(c.Pair(k).Source) * len(c.Pair(k).Target)
	}
	return n
}

// warnOfMemory lets a user stop, or find a larger machine, before the long work starts. o is completed.
func warnOfMemory(c *corpus.Corpus, stats [2]statistics, o Options) {
	need := defaultBytesPerToken * float64(stats[0].tokens+stats[1].tokens)
	if o.Estimator != nil && o.Estimator.bytesPerLink() > 0 {
		need = o.Estimator.bytesPerLink() * float64(possibleLinks(c))
	}
	if need >= notableBytes {
		o.Warn(fmt.Sprintf("training on this corpus will need roughly %.0f GB of memory", need/1e9))
	}
}
