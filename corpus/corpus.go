// Package corpus holds parallel text and word links: it reads them, symmetrises links and scores them.
//
// [Read] holds a whole text in memory with its words numbered, and a [Scanner] streams it. Both take
// every format, and find out which one a file has. [ReadLinks], [LinkScanner] and [ReadGold] do the
// same for links. [Symmetrize] combines the links of two directions, and [Evaluate] scores links.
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

// A Corpus is parallel text with numbered words. It has one pair for each line or record, in order.
// One with an empty or over-long side is kept as a pair with two empty sides.
// A Corpus does not change once made, and is safe for concurrent use.
type Corpus struct {
	source, target side
	form           form
	skipped        Skipped
	numbers        []sentenceNumber // that the files give the pairs; see setNumber
	header         bool             // the options said that the first line is a header
}

// A form says how text became tokens.
type form struct {
	lowercase, tokenize bool
	subwords            Subwords
}

func (o ReadOptions) form() form { return form{o.Lowercase, o.Tokenize, o.Subwords} }

// Skipped counts the pairs that keep their place but are not aligned.
type Skipped struct {
	Empty int // a side has no token
	Long  int // a side has more tokens than the limit
}

// side stores one language's sentences end to end.
type side struct {
	vocabulary *Vocabulary
	words      []Word
	starts     []int              // sentence k is words[starts[k]:starts[k+1]]
	written    []sentence[string] // with ReadOptions.Origins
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
func (c *Corpus) Lowercased() bool { return c.form.lowercase }

// Tokenized reports whether the text was split at word boundaries as it was read.
func (c *Corpus) Tokenized() bool { return c.form.tokenize }

// Subwords returns the kind of pieces that were joined into words as the text was read, if any.
func (c *Corpus) Subwords() Subwords { return c.form.subwords }

// Origin says where the tokens of pair k come from. Unless the corpus was read with
// ReadOptions.Origins, it has only the tokens that Text returns.
func (c *Corpus) Origin(k int) PairOrigin {
	if c.source.written == nil {
		return PairOrigin{Origin{Tokens: c.source.text(k)}, Origin{Tokens: c.target.text(k)}}
	}
	s := splitter{tokenize: c.form.tokenize, subwords: c.form.subwords}
	return PairOrigin{s.origin(c.source.written[k]), s.origin(c.target.written[k])}
}

// Skipped counts the pairs for which Empty is true, by cause.
func (c *Corpus) Skipped() Skipped { return c.skipped }
