package knowledge

import (
	"cmp"
	"math"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/sides"
)

// entryOdds is what an entry adds to the factor on a link, if its words are in no other entry.
const entryOdds = 20

// entryWeight returns the log weight of an entry whose words are in the given numbers of entries.
// A word with many translations, as function words have, says little about each.
func entryWeight(ofSource, ofTarget int) float32 {
	return float32(math.Log1p(entryOdds / (float64(ofSource) * float64(ofTarget))))
}

// A Dictionary lists word pairs that are likely translations. The zero value is empty.
type Dictionary struct {
	entries      []am.Entry // sorted, each once
	words        sides.BySide[map[string]int32]
	translations [][]int32 // the numbers of the target words, ascending, by number of source word
	sources      []int     // the count of entries, by number of target word
}

// NewDictionary returns the dictionary with the given entries, in any order.
func NewDictionary(entries []am.Entry) Dictionary {
	sorted := slices.SortedFunc(slices.Values(entries), func(a, b am.Entry) int {
		return cmp.Or(cmp.Compare(a.Target, b.Target), cmp.Compare(a.Source, b.Source))
	})
	d := Dictionary{entries: slices.Compact(sorted), translations: make([][]int32, len(sorted)+1), sources: make([]int, len(sorted)+1)}
	d.words.Source, d.words.Target = map[string]int32{}, map[string]int32{}
	for _, entry := range d.entries {
		e := number(d.words.Source, entry.Source)
		f := number(d.words.Target, entry.Target)
		d.translations[e] = append(d.translations[e], f)
		d.sources[f]++
	}
	return d
}

// number numbers words from 1, as they come.
func number(words map[string]int32, word string) int32 {
	if words[word] == 0 {
		words[word] = int32(len(words) + 1)
	}
	return words[word]
}

// Entries returns the entries, each once. The caller must not change them.
func (d *Dictionary) Entries() []am.Entry { return d.entries }

// lookUp returns the dictionary's number for each word of a side, or 0.
func (d *Dictionary) lookUp(words []string, side sides.Side) []int32 {
	numbers := make([]int32, len(words))
	for w, word := range words {
		numbers[w] = (*d.words.Of(side))[word]
	}
	return numbers
}

// Unmatched counts the entries of which a word is not in the vocabulary of its side.
func Unmatched(entries []am.Entry, source, target *corpus.Vocabulary) (n int) {
	for _, entry := range entries {
		_, hasSource := source.Lookup(entry.Source)
		_, hasTarget := target.Lookup(entry.Target)
		if !hasSource || !hasTarget {
			n++
		}
	}
	return n
}
