package giza

import (
	"context"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A word numbers the entries of a .vcb file in order. GIZA++'s own ids may have gaps of any size.
type word int32

const (
	null word = 0
	// ambiguous stands for a spelling that has two ids.
	ambiguous word = -1
)

type vocabulary struct {
	path   string
	texts  []string
	ids    []int // GIZA++'s id of each word
	byText map[string]word
	byID   map[int]word
	maxID  int
}

func (r *Run) readVocabulary(ctx context.Context, path string) (*vocabulary, error) {
	v := &vocabulary{path: path, texts: []string{""}, ids: []int{0}, byText: map[string]word{}, byID: map[int]word{0: null}}
	_, err := eachLine(ctx, path, r.options.Encoding, func(in *textio.Reader) error {
		var fields [3][]byte
		complete := split(in.Bytes(), fields[:])
		id, ok := parseCount(fields[0])
		if !complete || !ok {
			return malformed(in, "an id, a word and a count")
		}
		if _, taken := v.byID[id]; taken {
			return in.Errorf("the id %d is taken already (0 is NULL's)", id)
		}
		v.add(id, string(fields[1]))
		return nil
	})
	return v, err
}

func (v *vocabulary) add(id int, text string) {
	w := word(len(v.texts))
	v.texts, v.ids, v.maxID = append(v.texts, text), append(v.ids, id), max(v.maxID, id)
	v.byID[id] = w
	if _, taken := v.byText[text]; taken {
		w = ambiguous
	}
	v.byText[text] = w
}

// lookup returns the word that an A3 file spells out on the current line.
func (v *vocabulary) lookup(in *textio.Reader, text []byte) (word, error) {
	w, ok := v.byText[string(text)]
	if !ok {
		return 0, in.Errorf("the word %s is not in the vocabulary %s", textio.Quote(text), v.path)
	}
	if w == ambiguous {
		return 0, in.Errorf("the word %s has two ids in the vocabulary %s", textio.Quote(text), v.path)
	}
	return w, nil
}

func (v *vocabulary) unknownID(in *textio.Reader, id int) error {
	return in.Errorf("the id %d is not in the vocabulary %s, which is cut off or belongs to another run", id, v.path)
}

func (v *vocabulary) spell(words []word) []string {
	texts := make([]string, len(words))
	for k, w := range words {
		texts[k] = v.texts[w]
	}
	return texts
}
