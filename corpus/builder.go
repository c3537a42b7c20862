package corpus

import "strings"

// A Builder makes a Corpus from pairs that come one at a time, and keeps only their words' numbers.
type Builder struct {
	corpus     *Corpus
	lowercaser *lowercaser
	// These map each spelling to its word, if the text is lower-cased.
	sourceSpellings, targetSpellings map[string]Word
}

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
		p = TextPair{}
		b.corpus.skipped.Empty++
	}
	b.add(&b.corpus.source, b.sourceSpellings, p.Source)
	b.add(&b.corpus.target, b.targetSpellings, p.Target)
}

// AddFrom adds a Scanner's current pair, with the number that its file gives it. Gold links go by those numbers.
func (b *Builder) AddFrom(s *Scanner) {
	b.corpus.numbers = setNumber(b.corpus.numbers, b.corpus.Len(), s.number)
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
func (b *Builder) Corpus() *Corpus { return b.corpus }
