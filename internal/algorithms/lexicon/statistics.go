package lexicon

import (
	"errors"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/sides"
)

// Statistics describe one side of a corpus.
type Statistics struct {
	Words           *corpus.Vocabulary
	Frequency       []int // by word
	Tokens, Longest int
}

// Measure counts the words of a corpus. It is an error if no model can be trained on it.
func Measure(c *corpus.Corpus) (sides.BySide[Statistics], error) {
	stats := sides.BySide[Statistics]{
		Source: Statistics{Words: c.Source(), Frequency: make([]int, c.Source().Len())},
		Target: Statistics{Words: c.Target(), Frequency: make([]int, c.Target().Len())},
	}
	for k := range c.Len() {
		pair := c.Pair(k)
		if length := max(len(pair.Source), len(pair.Target)); length > MaxLength {
			return stats, fmt.Errorf("pair %d has a side of %d tokens, and the limit is %d", k+1, length, MaxLength)
		}
		stats.Source.add(pair.Source)
		stats.Target.add(pair.Target)
	}
	if stats.Source.Tokens == 0 {
		return stats, errors.New("the corpus has no pair with words on both sides")
	}
	return stats, nil
}

func (s *Statistics) add(sentence []corpus.Word) {
	s.Tokens += len(sentence)
	s.Longest = max(s.Longest, len(sentence))
	for _, w := range sentence {
		s.Frequency[w]++
	}
}

// Unigram returns the words' relative frequencies. An unknown word gets that of a word seen once.
func (s *Statistics) Unigram() []float32 {
	u := make([]float32, len(s.Frequency))
	for w, n := range s.Frequency {
		u[w] = float32(max(n, 1)) / float32(s.Tokens)
	}
	return u
}

// PossibleLinks returns the sum of l·m over the pairs.
func PossibleLinks(c *corpus.Corpus) (n int) {
	for k := range c.Len() {
		n += len(c.Pair(k).Source) * len(c.Pair(k).Target)
	}
	return n
}

// Spellings lists the words of a vocabulary by number.
func Spellings(v *corpus.Vocabulary) []string {
	words := make([]string, v.Len())
	for w := range words {
		words[w] = v.Text(corpus.Word(w))
	}
	return words
}

// Oriented returns a pair as a direction sees it, with the given words as its source.
func Oriented(pair corpus.Pair, d sides.Direction) corpus.Pair {
	if d == sides.Reverse {
		return corpus.Pair{Source: pair.Target, Target: pair.Source}
	}
	return pair
}
