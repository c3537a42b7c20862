package corpus

import "strings"

// A Builder makes a Corpus from pairs that come one at a time, and keeps only their words' numbers.
type Builder struct {
	// Until the end, corpus has only the pairs that are not empty, so that blank lines take no memory.
	corpus     *Corpus
	gaps       []gap
	lowercaser *lowercaser
	// These map each spelling to its word, if the text is lower-cased.
	sourceSpellings, targetSpellings map[string]Word
}

// A gap is a run of empty pairs, after some number of others.
type gap struct{ after, length int }

// NewBuilder starts a corpus. It lower-cases the pairs if o says so, and records the Tokenize and
// Subwords that they were read with. The other options have no effect.
func NewBuilder(o ReadOptions) *Builder {
	b := &Builder{corpus: &Corpus{source: newSide(), target: newSide(), form: o.form()}}
	if o.Lowercase {
		b.lowercaser, b.sourceSpellings, b.targetSpellings = newLowercaser(), map[string]Word{}, map[string]Word{}
	}
	return b
}

// Add adds a pair. It keeps none of the pair's memory.
func (b *Builder) Add(p TextPair) {
	if p.Empty() {
		if last := len(b.gaps) - 1; last < 0 || b.gaps[last].after < b.corpus.Len() {
			b.gaps = append(b.gaps, gap{after: b.corpus.Len()})
		}
		b.gaps[len(b.gaps)-1].length++
		b.corpus.skipped.Empty++
		return
	}
	b.add(&b.corpus.source, b.sourceSpellings, p.Source)
	b.add(&b.corpus.target, b.targetSpellings, p.Target)
}

// AddFrom adds a Scanner's current pair, with the number that its file gives it. Gold links go by those numbers.
func (b *Builder) AddFrom(s *Scanner) {
	b.corpus.numbers = setNumber(b.corpus.numbers, b.corpus.Len()+b.corpus.skipped.Empty, s.number)
	b.corpus.header = s.options.hasHeader()
	b.Add(s.Pair())
}

func (b *Builder) add(s *side, spellings map[string]Word, tokens []string) {
	if b.lowercaser == nil {
		spellings = s.vocabulary.ids
	}
	for _, token := range tokens {
		w, known := spellings[token]
		if !known {
			token = strings.Clone(token)
			if b.lowercaser == nil {
				w = s.vocabulary.add(token)
			} else {
				w = s.vocabulary.add(b.lowercaser.lower(token))
				spellings[token] = w
			}
		}
		s.words = append(s.words, w)
	}
	s.starts = append(s.starts, len(s.words))
}

// Corpus returns the pairs so far. The Builder must not be used afterwards.
func (b *Builder) Corpus() *Corpus {
	if c := b.corpus; len(b.gaps) > 0 {
		c.source.starts, c.target.starts = b.withGaps(c.source.starts), b.withGaps(c.target.starts)
		b.gaps = nil
	}
	return b.corpus
}

// withGaps returns the starts of the sentences with those of the empty ones among them.
func (b *Builder) withGaps(starts []int) []int {
	all := make([]int, 0, len(starts)+b.corpus.skipped.Empty)
	copied := 0
	for _, g := range b.gaps {
		all, copied = append(all, starts[copied:g.after]...), g.after
		for range g.length {
			all = append(all, starts[g.after])
		}
	}
	return append(all, starts[copied:]...)
}
