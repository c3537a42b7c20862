package corpus

import (
	"strings"
	"unicode"
)

// spaceless are the scripts that put no spaces between words.
var spaceless = []*unicode.RangeTable{unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan}

// Tokenised Chinese and Japanese have under two letters to a token, and Thai about three. Each has
// about as many tokens as its translation.
const (
	// A side with longTokens letters to a token is not tokenised if the other has moreTokens times as many tokens.
	longTokens, moreTokens = 3, 2.5
	// A side with hugeTokens letters to a token is not tokenised, whatever the other has.
	hugeTokens = 12
)

// A tokenSurvey looks at the first pairs for a side whose tokens are not its words.
type tokenSurvey struct {
	pairs          int
	source, target sideSurvey
	finished       bool
}

type sideSurvey struct {
	tokens, spacelessLetters int
	withFullStop             int // the sentences in which 。 is joined to a word
}

// full reports whether enough pairs have been seen.
func (s *tokenSurvey) full() bool { return s.pairs >= sampleLines }

func (s *tokenSurvey) add(p TextPair) {
	if !p.Empty() {
		s.pairs++
		s.source.add(p.Source)
		s.target.add(p.Target)
	}
}

func (s *sideSurvey) add(tokens []string) {
	s.tokens += len(tokens)
	fullStop := 0
	for _, token := range tokens {
		letters := 0
		for _, c := range token {
			if c > unicode.MaxLatin1 && unicode.IsLetter(c) && unicode.In(c, spaceless...) {
				letters++
			}
		}
		s.spacelessLetters += letters
		if letters > 1 && strings.Contains(token, "。") {
			fullStop = 1
		}
	}
	s.withFullStop += fullStop
}

// finish warns, the first time that it is called.
func (s *tokenSurvey) finish(name string, o ReadOptions) {
	if s.finished || s.pairs == 0 || o.Tokenize {
		s.finished = true
		return
	}
	s.finished = true
	check := func(label string, side, other sideSurvey) {
		perToken := float64(side.spacelessLetters) / float64(side.tokens)
		if perToken >= hugeTokens || perToken >= longTokens && (float64(other.tokens) >= moreTokens*float64(side.tokens) || 2*side.withFullStop > s.pairs) {
			warnf(o.Warn, "%s: the %s side is not tokenised: its script has no spaces, so whole clauses are read as words; option Tokenize splits it", name, label)
		}
	}
	check("source", s.source, s.target)
	check("target", s.target, s.source)
}

// checkMarks warns if a sentence that should be in SentencePiece's form has no mark, which would make it one word.
func (f *textFile) checkMarks(s *splitter) {
	if s.subwords == SentencePiece && len(s.pieces) > 1 && !f.warnedOfMarks && every(s.pieces, func(p piece) bool { return p.lead == 0 }) {
		f.warnedOfMarks = true
		f.warnAt(f.recordLine, "no piece of a sentence starts with %s, so they are all joined; check option Subwords (later cases are not listed)", sentencePieceMark)
	}
}
