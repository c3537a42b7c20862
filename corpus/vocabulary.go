package corpus

import "fmt"

// Word numbers a word within one Vocabulary.
type Word int32

// Null is the empty word, which explains the target words that have no link.
// It is entry 0 of every vocabulary and never occurs in a sentence.
const Null Word = 0

// A Vocabulary numbers the words of one language from 1, in order of first appearance.
type Vocabulary struct {
	texts []string // texts[Null] is ""
	ids   map[string]Word
}

// NewVocabulary numbers the given words from 1. They must be distinct and not empty.
func NewVocabulary(words []string) (*Vocabulary, error) {
	v := &Vocabulary{texts: make([]string, 1, len(words)+1), ids: make(map[string]Word, len(words))}
	for k, text := range words {
		if text == "" {
			return nil, fmt.Errorf("word %d is empty", k+1)
		}
		if v.add(text) != Word(k+1) {
			return nil, fmt.Errorf("the word %q is listed twice", text)
		}
	}
	return v, nil
}

func emptyVocabulary() *Vocabulary {
	return &Vocabulary{texts: []string{""}, ids: map[string]Word{}}
}

// Len returns the number of entries, Null included.
func (v *Vocabulary) Len() int { return len(v.texts) }

// Text returns the spelling of w. That of Null is empty.
func (v *Vocabulary) Text(w Word) string { return v.texts[w] }

// Lookup returns the number of a word, and whether the vocabulary has it.
func (v *Vocabulary) Lookup(text string) (Word, bool) {
	w, ok := v.ids[text]
	return w, ok
}

func (v *Vocabulary) add(text string) Word {
	w, ok := v.ids[text]
	if !ok {
		w = Word(len(v.texts))
		v.texts = append(v.texts, text)
		v.ids[text] = w
	}
	return w
}
