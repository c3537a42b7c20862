package giza

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A side is the source or the target, as messages, options and files name it.
type side struct {
	name, option string
	// trainingSuffix ends the name of the vocabulary that a run writes. It leaves out the words that training did not count.
	trainingSuffix string
}

var (
	sourceSide = side{"source", "Source", ".trn.src.vcb"}
	targetSide = side{"target", "Target", ".trn.trg.vcb"}
)

// A word numbers the entries of a .vcb file in order. GIZA++'s own ids may have gaps of any size.
type word int32

const (
	null word = 0
	// unseen stands for every word that the vocabulary lacks. No table has an entry for it.
	unseen word = 1
	// ambiguous stands for a spelling that has two ids in use.
	ambiguous word = -1
)

type vocabulary struct {
	side
	path    string
	partial bool // the run wrote it, so the tables and the alignments may have other words too
	texts   []string
	ids     []int     // GIZA++'s id of each word
	counts  []float64 // in the corpus
	byText  map[string]word
	byID    map[int]word
	maxID   int
}

func (r *Run) readVocabulary(ctx context.Context, path string, s side) (*vocabulary, error) {
	v := &vocabulary{
		side: s, path: path, partial: strings.HasSuffix(strings.TrimSuffix(path, ".gz"), s.trainingSuffix),
		texts: make([]string, unseen+1), ids: make([]int, unseen+1), counts: make([]float64, unseen+1),
		byText: map[string]word{}, byID: map[int]word{0: null},
	}
	_, err := eachLine(ctx, path, r.options.Encoding, func(in *textio.Reader) error {
		var fields [3][]byte
		complete := split(in.Bytes(), fields[:])
		id, idOK := parseCount(fields[0])
		count, countOK := parseNumber(fields[2], math.MaxFloat32)
		if !complete || !idOK || !countOK {
			return malformed(in, "an id, a word and a count")
		}
		if _, taken := v.byID[id]; taken {
			return in.Errorf("the id %d is taken already (0 is NULL's)", id)
		}
		v.add(id, string(fields[1]), count)
		return nil
	})
	return v, err
}

// add adds an entry. Of two with one spelling, one that never occurs gives way: Moses lists "UNK" with a count of 0.
func (v *vocabulary) add(id int, text string, count float64) {
	w := word(len(v.texts))
	v.texts, v.ids, v.counts = append(v.texts, text), append(v.ids, id), append(v.counts, count)
	v.byID[id], v.maxID = w, max(v.maxID, id)
	switch earlier, taken := v.byText[text]; {
	case !taken || earlier != ambiguous && v.counts[earlier] == 0:
		v.byText[text] = w
	case count > 0:
		v.byText[text] = ambiguous
	}
}

// word returns the word with one of GIZA++'s ids, and whether a table may have that id.
func (v *vocabulary) word(id int) (word, bool) {
	if w, ok := v.byID[id]; ok {
		return w, true
	}
	return unseen, v.partial
}

// lookup returns the words that an A3 file spells out. If any is unseen, it also returns the spellings of those, in their places.
func (v *vocabulary) lookup(written [][]byte) (words []word, texts []string, err error) {
	words = make([]word, len(written))
	for k, text := range written {
		switch w, ok := v.byText[string(text)]; {
		case w == ambiguous:
			return nil, nil, fmt.Errorf("the word %s has two ids in the vocabulary %s", textio.Quote(text), v.path)
		case ok:
			words[k] = w
		case v.partial:
			texts = append(texts, make([]string, len(written)-len(texts))...)
			words[k], texts[k] = unseen, string(text)
		default:
			return nil, nil, fmt.Errorf("the word %s is not in the vocabulary %s", textio.Quote(text), v.path)
		}
	}
	return words, texts, nil
}

// find returns the words of new text.
func (v *vocabulary) find(texts []string) []word {
	words := make([]word, len(texts))
	for k, text := range texts {
		words[k] = max(v.byText[text], unseen)
	}
	return words
}

func (v *vocabulary) unknownID(in *textio.Reader, id int) error {
	return in.Errorf("the id %d is not in the vocabulary %s, which is cut off or belongs to another run", id, v.path)
}

// spell returns the spellings of words. Those of the unseen ones come from the same places of others.
func (v *vocabulary) spell(words []word, others []string) []string {
	texts := make([]string, len(words))
	for k := range words {
		texts[k] = v.spelling(words, others, k)
	}
	return texts
}

func (v *vocabulary) spelling(words []word, others []string, k int) string {
	if words[k] == unseen {
		return others[k]
	}
	return v.texts[words[k]]
}

// shared counts the spellings that another vocabulary has too.
func (v *vocabulary) shared(other *vocabulary) int {
	n := 0
	for text := range v.byText {
		if _, ok := other.byText[text]; ok {
			n++
		}
	}
	return n
}
