package decode

import (
	"strings"
	"unicode"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A form is a word without its case. Equal forms have one number, whichever side they are on.
type form struct {
	number    int32
	hasLetter bool
}

// A formTable has the form of each word of a text.
type formTable struct {
	words sides.BySide[[]form]
	count int // of distinct forms
}

func newFormTable(spellings sides.BySide[[]string]) *formTable {
	table, numbers := &formTable{}, make(map[string]int32, len(spellings.Source)+len(spellings.Target))
	for _, side := range sides.All() {
		forms := make([]form, len(*spellings.Of(side)))
		for w, spelling := range *spellings.Of(side) {
			lower := strings.ToLower(spelling)
			number, seen := numbers[lower]
			if !seen {
				number = int32(len(numbers))
				numbers[lower] = number
			}
			forms[w] = form{number, strings.ContainsFunc(lower, unicode.IsLetter)}
		}
		*table.words.Of(side) = forms
	}
	table.count = len(numbers)
	return table
}

// copyCounter measures how much of a pair is the same on both sides.
type copyCounter struct {
	unmatched []int32 // by form; only the entries of the pair in hand mean anything
}

// share returns the Dice coefficient of the two sides' words, as multisets and without case. Numbers
// and punctuation are the same in a translation, so words without a letter count only if there are no others.
func (c *copyCounter) share(t *Text, k int) float64 {
	shared, words := c.count(t.forms(), t.Pair(k), true)
	if words == 0 {
		shared, words = c.count(t.forms(), t.Pair(k), false)
	}
	return float64(shared) / float64(words)
}

// count returns the number of words that have a partner on the other side, and of all words that count.
func (c *copyCounter) count(table *formTable, pair corpus.Pair, needLetter bool) (shared, words int) {
	c.unmatched = reuse.Resize(c.unmatched, table.count)
	for _, f := range pair.Target {
		c.unmatched[table.words.Target[f].number] = 0
	}
	for _, e := range pair.Source {
		if word := table.words.Source[e]; word.hasLetter || !needLetter {
			words++
			c.unmatched[word.number]++
		}
	}
	for _, f := range pair.Target {
		word := table.words.Target[f]
		if word.hasLetter || !needLetter {
			words++
		}
		if c.unmatched[word.number] > 0 {
			c.unmatched[word.number]--
			shared += 2
		}
	}
	return shared, words
}
