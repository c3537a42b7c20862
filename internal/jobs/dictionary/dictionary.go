// Package dictionary reads a user's list of word pairs, and tells how well it fits a corpus.
package dictionary

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

// separator may stand between the two words of a line.
const separator = "|||"

// Read returns the entries of a file in their order, repeats included. Each line that is not blank
// has a source word and a target word, with blanks or "|||" between them.
func Read(ctx context.Context, path string, o textio.Options) ([]am.Entry, error) {
	lines, err := textio.Open(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer lines.Close()
	var entries []am.Entry
	for lines.Scan() {
		words := strings.FieldsFunc(lines.Text(), func(r rune) bool { return r == ' ' || r == '\t' })
		if len(words) == 0 {
			continue
		}
		if len(words) == 3 && words[1] == separator {
			words = slices.Delete(words, 1, 2)
		}
		if len(words) != 2 || slices.Contains(words, separator) {
			return nil, lines.Errorf("a line of a dictionary has one source word and one target word, but this is %s", textio.Quote(lines.Text()))
		}
		entries = append(entries, am.Entry{Source: words[0], Target: words[1]})
	}
	return entries, lines.Err()
}

// Lowercase returns the entries in lower case, by the rules of corpus.ReadOptions.
func Lowercase(entries []am.Entry) []am.Entry {
	lower, lowered := cases.Lower(language.Und), make([]am.Entry, len(entries))
	for n, entry := range entries {
		lowered[n] = am.Entry{Source: lower.String(entry.Source), Target: lower.String(entry.Target)}
	}
	return lowered
}

// A Fit counts the entries of a dictionary.
type Fit struct {
	Entries  int
	Forward  int // those whose source word and target word both occur in the corpus
	Backward int // those that would if their words were exchanged
}

// FitTo looks the entries up in the vocabularies of a corpus.
func FitTo(source, target *corpus.Vocabulary, entries []am.Entry) Fit {
	known := func(sourceWord, targetWord string) bool {
		_, hasSource := source.Lookup(sourceWord)
		_, hasTarget := target.Lookup(targetWord)
		return hasSource && hasTarget
	}
	fit := Fit{Entries: len(entries)}
	for _, entry := range entries {
		if known(entry.Source, entry.Target) {
			fit.Forward++
		}
		if known(entry.Target, entry.Source) {
			fit.Backward++
		}
	}
	return fit
}

// Warning says why the named dictionary seems not to be meant for the corpus. It is empty if nothing suggests that.
func (f Fit) Warning(name string) string {
	switch {
	case f.Backward > f.Forward:
		return fmt.Sprintf("%s: the source word must come first; of its %d entries %d fit the corpus, and %d would the other way round",
			name, f.Entries, f.Forward, f.Backward)
	case f.Forward == 0:
		return fmt.Sprintf("%s: none of its %d entries has both words in the corpus", name, f.Entries)
	}
	return ""
}
