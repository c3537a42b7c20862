package am

import (
	"slices"

	"github.com/exalign/exalign/corpus"
)

// An Entry of a dictionary is a source word and one of its translations.
type Entry struct {
	Source string `json:"source"`
	Target string `json:"target"`
}

// freePairs lists, for each target word of c, the source words that the dictionary pairs it with.
func freePairs(c *corpus.Corpus, dictionary []Entry) [][]corpus.Word {
	free := make([][]corpus.Word, c.Target().Len())
	for _, entry := range dictionary {
		e, knownSource := c.Source().Lookup(entry.Source)
		f, knownTarget := c.Target().Lookup(entry.Target)
		if knownSource && knownTarget {
			free[f] = append(free[f], e)
		}
	}
	for f := range free {
		slices.Sort(free[f])
		free[f] = slices.Compact(free[f])
	}
	return free
}

// Dictionary returns the entries whose words both occur in the corpus, each once.
func (p *Problem) Dictionary() []Entry {
	entries := []Entry{}
	for f, sources := range p.free {
		for _, e := range sources {
			entries = append(entries, Entry{p.corpus.Source().Text(e), p.corpus.Target().Text(corpus.Word(f))})
		}
	}
	return entries
}
