// Package corpus holds parallel text and word links: it reads them, symmetrises links and scores them.
package corpus

// A Pair is one sentence and its translation. Neither side contains Null.
type Pair struct {
	Source, Target []Word
}

// Empty reports whether the pair has nothing to align.
func (p Pair) Empty() bool { return len(p.Source) == 0 || len(p.Target) == 0 }

// A TextPair is a sentence pair as tokens.
type TextPair struct {
	Source, Target []string
}

// Empty reports whether the pair has nothing to align.
func (p TextPair) Empty() bool { return len(p.Source) == 0 || len(p.Target) == 0 }

// A Corpus is parallel text with numbered words. It has one pair for each input line, in order.
// A line with an empty or over-long side is kept as a pair with two empty sides.
// A Corpus does not change once made, and is safe for concurrent use.
type Corpus struct {
	source, target side
	lowercase      bool
	skipped        Skipped
}

// Skipped counts the pairs that keep their place but are not aligned.
type Skipped struct {
	Empty int // a side has no token
	Long  int // a side has more tokens than the limit
}

// side stores one language's sentences end to end.
type side struct {
	vocabulary *Vocabulary
	words      []Word
	starts     []int // sentence k is words[starts[k]:starts[k+1]]
}

func newSide() side { return side{vocabulary: emptyVocabulary(), starts: []int{0}} }

func (s *side) sentence(k int) []Word {
	return s.words[s.starts[k]:s.starts[k+1]:s.starts[k+1]]
}

func (s *side) add(tokens []string) {
	for _, token := range tokens {
		s.words = append(s.words, s.vocabulary.add(token))
	}
	s.starts = append(s.starts, len(s.words))
}

// New makes a corpus from tokenised pairs.
func New(pairs []TextPair) *Corpus {
	c := &Corpus{source: newSide(), target: newSide()}
	for _, p := range pairs {
		if p.Empty() {
			p = TextPair{}
			c.skipped.Empty++
		}
		c.source.add(p.Source)
		c.target.add(p.Target)
	}
	return c
}

// Len returns the number of pairs, empty ones included.
func (c *Corpus) Len() int { return len(c.source.starts) - 1 }

// Pair returns pair k, counted from 0. The caller must not change its words.
func (c *Corpus) Pair(k int) Pair { return Pair{c.source.sentence(k), c.target.sentence(k)} }

// Text returns the tokens of pair k.
func (c *Corpus) Text(k int) TextPair { return TextPair{c.source.text(k), c.target.text(k)} }

func (s *side) text(k int) []string {
	words := s.sentence(k)
	tokens := make([]string, len(words))
	for n, w := range words {
		tokens[n] = s.vocabulary.Text(w)
	}
	return tokens
}

// Source returns the vocabulary of the source side.
func (c *Corpus) Source() *Vocabulary { return c.source.vocabulary }

// Target returns the vocabulary of the target side.
func (c *Corpus) Target() *Vocabulary { return c.target.vocabulary }

// Reversed returns the corpus with its sides exchanged. The two share their memory.
func (c *Corpus) Reversed() *Corpus {
	reversed := *c
	reversed.source, reversed.target = c.target, c.source
	return &reversed
}

// Lowercased reports whether the text was lower-cased as it was read.
func (c *Corpus) Lowercased() bool { return c.lowercase }

// Skipped counts the pairs for which Empty is true, by cause.
func (c *Corpus) Skipped() Skipped { return c.skipped }
