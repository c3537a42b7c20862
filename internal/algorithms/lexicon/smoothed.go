package lexicon

import (
	"cmp"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/sides"
)

// MaxLevels is the most levels that a Smoothed lexicon has.
const MaxLevels = 6

// Smoothed is the default aligner's lexicon. Both directions share one table of link counts for
// each level, from short affixes up to whole words. Each level is the Dirichlet prior of the next:
//
//	r(e,f) = ( c(e,f)/u(f) + Prior·r'(e,f) ) / ( c(e) + Prior )
//
// where e and f are the words' classes at that level, u is a class's relative frequency, and r'
// belongs to the level before, or is 1. At the last level, r is t(f|e)/u(f).
type Smoothed struct {
	Levels   []Level
	Spelling Spelling
	// RatePrior is the weight of each level's link rate as the prior of the next, or 0 for no use of link rates.
	RatePrior float32
}

// Spelling gives two words a link count for looking alike. It grows from 0 when the Dice
// coefficient of their letter pairs is Least, to Count when it is 1.
type Spelling struct {
	Least, Count float32
	// Romanised compares the words by their sounds in Latin letters.
	Romanised bool
}

// A Level counts the links between classes of words.
type Level struct {
	// Letters is the length of the folded prefix that makes a class, or 0 for the word as it is spelt.
	Letters int32
	// Suffix takes the last letters, and not the first.
	Suffix         bool
	Prior          float32
	Source, Target Classes
	Counts         *Counts
}

// Classes lists the classes of one language at one level, by falling frequency. Class 0 is unknown.
type Classes struct {
	Keys   *corpus.Vocabulary
	Rarity []float32 // 1/u; that of class 0 is the number of tokens, as if it had occurred once
}

// A Token is what the lexicon knows about one word.
type Token struct {
	class     [MaxLevels]int32
	signature signature
	size      int32 // the bits in the signature
}

func (l *Level) key(word, folded string) string {
	if l.Letters == 0 || folded == "" {
		return word
	}
	if l.Suffix {
		return suffix(folded, int(l.Letters))
	}
	return prefix(folded, int(l.Letters))
}

func (l *Level) classes(side sides.Side) *Classes {
	if side == sides.Target {
		return &l.Target
	}
	return &l.Source
}

// Classify sets the classes of one side at every level, from its words and their frequencies.
func (s *Smoothed) Classify(stats *Statistics, side sides.Side) error {
	words, frequency, tokens := stats.Words, stats.Frequency, stats.Tokens
	folded := make([]string, words.Len())
	for w := 1; w < words.Len(); w++ {
		folded[w] = fold(words.Text(corpus.Word(w)))
	}
	type class struct {
		key       string
		frequency int
	}
	for n := range s.Levels {
		level, seen := &s.Levels[n], make(map[string]int)
		var classes []class
		for w := 1; w < words.Len(); w++ {
			key := level.key(words.Text(corpus.Word(w)), folded[w])
			at, ok := seen[key]
			if !ok {
				at = len(classes)
				seen[key] = at
				classes = append(classes, class{key: key})
			}
			classes[at].frequency += frequency[w]
		}
		slices.SortStableFunc(classes, func(a, b class) int { return cmp.Compare(b.frequency, a.frequency) })
		keys, rarity := make([]string, len(classes)), []float32{float32(max(tokens, 1))}
		for k, c := range classes {
			keys[k] = c.key
			rarity = append(rarity, float32(tokens)/float32(max(c.frequency, 1)))
		}
		vocabulary, err := corpus.NewVocabulary(keys)
		if err != nil {
			return err
		}
		*level.classes(side) = Classes{vocabulary, rarity}
	}
	return nil
}

// Tokens describes each word of a vocabulary, whether the lexicon has seen it or not.
func (s *Smoothed) Tokens(words []string, side sides.Side) []Token {
	tokens := make([]Token, len(words))
	for w := 1; w < len(tokens); w++ {
		t, word := &tokens[w], words[w]
		folded := fold(word)
		t.signature = s.Spelling.signature(folded)
		t.size = int32(t.signature.shared(&t.signature))
		for n := range s.Levels {
			class, _ := s.Levels[n].classes(side).Keys.Lookup(s.Levels[n].key(word, folded))
			t.class[n] = int32(class)
		}
	}
	return tokens
}

// WordClass returns the class of the token's whole word, which is its rank by frequency, or 0 if it is unknown.
func (s *Smoothed) WordClass(t *Token) int32 { return t.class[len(s.Levels)-1] }

// Occurrences returns the number of times, at least 1, that a word was in the training text.
func (s *Smoothed) Occurrences(t *Token, side sides.Side) float32 {
	return max(s.TextSize(side)/s.Words().classes(side).Rarity[s.WordClass(t)], 1)
}

// TextSize returns the number of tokens on one side of the training text.
func (s *Smoothed) TextSize(side sides.Side) float32 { return s.Words().classes(side).Rarity[0] }

// Words returns the level of whole words.
func (s *Smoothed) Words() *Level { return &s.Levels[len(s.Levels)-1] }
