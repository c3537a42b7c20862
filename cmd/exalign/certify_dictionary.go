package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/textio"
)

// readDictionary reads the file of --dictionary, if there is one. Each line that is not blank has
// a source word and a target word, with blanks or "|||" between them.
func readDictionary(c *cli.Context) ([]am.Entry, error) {
	if !c.IsSet("dictionary") {
		return nil, nil
	}
	lines, err := textio.Open(c.Context, c.String("dictionary"), textio.Options{Encoding: c.String("dictionary-encoding"), Warn: warner(c)})
	if err != nil {
		return nil, err
	}
	defer lines.Close()
	var entries []am.Entry
	lower := cases.Lower(language.Und)
	for lines.Scan() {
		words := strings.FieldsFunc(lines.Text(), func(r rune) bool { return r == ' ' || r == '\t' })
		if len(words) == 3 && words[1] == "|||" {
			words = slices.Delete(words, 1, 2)
		}
		switch {
		case len(words) == 0:
		case len(words) != 2 || slices.Contains(words, "|||"):
			return nil, lines.Errorf("a line of a dictionary has one source word and one target word, but this is %s", textio.Quote(lines.Text()))
		case c.Bool("lowercase"):
			entries = append(entries, am.Entry{Source: lower.String(words[0]), Target: lower.String(words[1])})
		default:
			entries = append(entries, am.Entry{Source: words[0], Target: words[1]})
		}
	}
	return entries, lines.Err()
}

// warnOfUnusedDictionary says so if a dictionary seems not to be meant for the corpus.
func warnOfUnusedDictionary(c *cli.Context, p *am.Problem, dictionary []am.Entry) {
	known := func(source, target string) bool {
		_, hasSource := p.Corpus().Source().Lookup(source)
		_, hasTarget := p.Corpus().Target().Lookup(target)
		return hasSource && hasTarget
	}
	forward, backward := 0, 0
	for _, entry := range dictionary {
		if known(entry.Source, entry.Target) {
			forward++
		}
		if known(entry.Target, entry.Source) {
			backward++
		}
	}
	switch name := textio.Name(c.String("dictionary")); {
	case backward > forward:
		warnf(c, "%s: the source word must come first; of its %d entries %d fit the corpus, and %d would the other way round", name, len(dictionary), forward, backward)
	case forward == 0 && c.IsSet("dictionary"):
		warnf(c, "%s: none of its %d entries has both words in the corpus", name, len(dictionary))
	}
}
