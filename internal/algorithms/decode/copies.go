package decode

import (
	"strings"
	"unicode"
)

// copyCounter measures how much of a pair is the same on both sides.
type copyCounter struct{ unmatched map[string]int }

// share returns the Dice coefficient of the two sides' words, as multisets and without case. Numbers
// and punctuation are the same in a translation, so words without a letter count only if there are no others.
func (c *copyCounter) share(t *Text, k int) float64 {
	shared, words := c.count(t, k, func(word string) bool { return strings.ContainsFunc(word, unicode.IsLetter) })
	if words == 0 {
		shared, words = c.count(t, k, func(string) bool { return true })
	}
	return float64(shared) / float64(words)
}

// count returns the number of words that have a partner on the other side, and of all words that count.
func (c *copyCounter) count(t *Text, k int, counts func(word string) bool) (shared, words int) {
	if c.unmatched == nil {
		c.unmatched = map[string]int{}
	}
	clear(c.unmatched)
	for _, e := range t.Pair(k).Source {
		if word := t.spellings.Source[e]; counts(word) {
			words++
			c.unmatched[strings.ToLower(word)]++
		}
	}
	for _, f := range t.Pair(k).Target {
		word := strings.ToLower(t.spellings.Target[f])
		if counts(word) {
			words++
		}
		if c.unmatched[word] > 0 {
			c.unmatched[word]--
			shared += 2
		}
	}
	return shared, words
}
