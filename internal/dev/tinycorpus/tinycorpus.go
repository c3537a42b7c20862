// Package tinycorpus makes random corpora that are small enough for tests to enumerate their alignments.
package tinycorpus

import (
	"iter"
	"math/rand/v2"

	"github.com/exalign/exalign/corpus"
)

// Lambdas are the penalties that tests try.
func Lambdas() []float64 { return []float64{0, 0.5, 2, 5} }

// Random returns a corpus with at most the given number of alignments. Its few words repeat, within
// sentences too, and some of its pairs are empty. Source words are a, b, c; target words x, y, z.
func Random(rng *rand.Rand, alignments int) *corpus.Corpus {
	sentence := func(letters string, longest int) []string {
		words := make([]string, 1+rng.IntN(longest))
		for n := range words {
			words[n] = string(letters[rng.IntN(len(letters))])
		}
		return words
	}
	var pairs []corpus.TextPair
	for size, misses := 1, 0; misses < 5; {
		pair := corpus.TextPair{Source: sentence("abc", 3), Target: sentence("xyz", 4)}
		grown := size
		for range pair.Target {
			grown *= len(pair.Source) + 1
		}
		if grown > alignments {
			misses++
			continue
		}
		size, pairs = grown, append(pairs, pair)
		if rng.IntN(8) == 0 {
			pairs = append(pairs, corpus.TextPair{})
		}
	}
	return corpus.New(pairs)
}

// Alignments yields every alignment of c, always in the same memory.
func Alignments(c *corpus.Corpus) iter.Seq[[][]uint16] {
	return func(yield func([][]uint16) bool) {
		a := make([][]uint16, c.Len())
		for k := range a {
			a[k] = make([]uint16, len(c.Pair(k).Target))
		}
		for more := true; more; {
			more = yield(a) && advance(c, a)
		}
	}
}

// advance counts a up by one, and reports false when it has come round to the start.
func advance(c *corpus.Corpus, a [][]uint16) bool {
	for k := range a {
		for j := range a[k] {
			if int(a[k][j]) < len(c.Pair(k).Source) {
				a[k][j]++
				return true
			}
			a[k][j] = 0
		}
	}
	return false
}
