package classifier

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A Word is what the classifier knows of a word apart from its pair. Each trait is about 0 to 1.
type Word struct {
	Clitic
	class       int32   // in the lexicon
	function    float32 // how far its frequency is that of a function word
	rare        float32 // 1/√occurrences
	punctuation float32
	length      float32 // in tens of characters
	rate        float32 // links per occurrence
}

// A word counts as a function word from the first log relative frequency, and fully from the second.
const (
	contentLogFrequency  = -8
	functionLogFrequency = -4
	// leastTokens keeps the words of a tiny corpus from all being frequent.
	leastTokens = 5000
	// longWord is the number of characters beyond which length makes no difference.
	longWord = 15
)

// Describe returns the traits of a word of the given side. It need not have been in the training text.
func (c *Classifier) Describe(s *lexicon.Smoothed, side sides.Side, spelling string, token *lexicon.Token) Word {
	occurrences := s.Occurrences(token, side)
	logFrequency := math.Log(float64(occurrences / max(s.TextSize(side), leastTokens)))
	w := Word{
		Clitic:   (*c.Clitics.Of(side))[s.WordClass(token)],
		class:    s.WordClass(token),
		function: clamp(float32((logFrequency-contentLogFrequency)/(functionLogFrequency-contentLogFrequency)), 0, 1),
		rare:     float32(1 / math.Sqrt(float64(occurrences))),
		length:   float32(min(utf8.RuneCountInString(spelling), longWord)) / 10,
		rate:     s.Rate(token, side),
	}
	if isPunctuation(spelling) {
		w.punctuation = 1
	}
	return w
}

func isPunctuation(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) })
}

// A Clitic says, from 0 to 1, how surely a word belongs with the word after it and with the word before it.
// An article or a preposition seldom ends a clause, and a postposition or an ending seldom begins one.
type Clitic struct{ ToNext, ToPrevious float32 }

const (
	// boundaryPrior is the weight, in occurrences, of the usual rate at which words stand at a boundary.
	boundaryPrior = 3
	// cliticRatio is the share of that rate at which a word is a clitic by one half.
	cliticRatio = 1.0 / 3
)

// FindClitics rates the source words of a corpus by how seldom they stand before, and after, a
// punctuation mark or an end of the sentence. The result is indexed by the lexicon's class of each word.
func FindClitics(c *corpus.Corpus, s *lexicon.Smoothed, tokens []lexicon.Token) []Clitic {
	boundary := make([]bool, len(tokens))
	for w := range boundary {
		boundary[w] = isPunctuation(c.Source().Text(corpus.Word(w)))
	}
	type tally struct{ occurrences, last, first float64 }
	tallies, all := make([]tally, len(tokens)), tally{}
	for k := range c.Len() {
		sentence := c.Pair(k).Source
		for i, w := range sentence {
			tallies[w].occurrences++
			all.occurrences++
			if i+1 == len(sentence) || boundary[sentence[i+1]] {
				tallies[w].last++
				all.last++
			}
			if i == 0 || boundary[sentence[i-1]] {
				tallies[w].first++
			}
		}
	}
	usual := all.last / all.occurrences
	avoids := func(atBoundary, occurrences float64) float32 {
		ratio := (atBoundary/usual + boundaryPrior) / (occurrences + boundaryPrior) / cliticRatio
		return float32(1 / (1 + ratio*ratio))
	}
	clitics := make([]Clitic, len(tokens))
	for w, t := range tallies {
		if !boundary[w] || corpus.Word(w) == corpus.Null {
			clitics[s.WordClass(&tokens[w])] = Clitic{avoids(t.last, t.occurrences), avoids(t.first, t.occurrences)}
		}
	}
	return clitics
}

func clamp(x, least, most float32) float32 { return min(max(x, least), most) }
