// Package checker recomputes what a certificate claims: the energy of its links, and the lower bound
// that its multipliers prove. It holds every step from the claims and the corpus to the verdict, which
// is all that a reader has to trust. So it searches for nothing, and shares no code with the searches.
package checker

import (
	"math"

	"github.com/exalign/exalign/corpus"
)

// A Problem is the energy of IBM-1 or IBM-2 on a corpus.
type Problem struct {
	Corpus *corpus.Corpus
	IBM2   bool
	Lambda float64
	Free   map[WordPair]bool // the dictionary

	// forbidden counts the nodes of a tree that rule a link out. Bound then holds for the alignments that use no such link.
	forbidden map[link]int
}

// A WordPair is a source word, which may be NULL, and a target word.
type WordPair struct{ Source, Target corpus.Word }

func phi(n int) float64 {
	if n == 0 {
		return 0
	}
	return float64(n) * math.Log(float64(n))
}

func (p Problem) penalty(pair WordPair) float64 {
	if p.Free[pair] {
		return 0
	}
	return p.Lambda
}

// wordAt returns the source word at position i, where 0 is NULL.
func wordAt(pair corpus.Pair, i int) corpus.Word {
	if i == 0 {
		return corpus.Null
	}
	return pair.Source[i-1]
}

// Energy returns the energy of an alignment: links[k][j] is the position, from 0 to I, of target word j of pair k.
func (p Problem) Energy(links [][]int) float64 {
	type slot struct{ j, length int }
	type position struct {
		slot
		i int
	}
	words, wordPairs := map[corpus.Word]int{}, map[WordPair]int{}
	slots, positions := map[slot]int{}, map[position]int{}
	energy := 0.0
	for k, alignment := range links {
		pair := p.Corpus.Pair(k)
		for j, i := range alignment {
			linked := WordPair{wordAt(pair, i), pair.Target[j]}
			if wordPairs[linked] == 0 {
				energy += p.penalty(linked)
			}
			energy += count(words, linked.Source) - count(wordPairs, linked)
			if at := (slot{j, len(pair.Source)}); p.IBM2 {
				energy += count(slots, at) - count(positions, position{at, i})
			} else {
				energy += math.Log(float64(at.length + 1))
			}
		}
	}
	return energy
}

// count adds 1 to a count n, and returns the rise in φ(n).
func count[Key comparable](counts map[Key]int, key Key) float64 {
	n := counts[key]
	counts[key] = n + 1
	return phi(n+1) - phi(n)
}
