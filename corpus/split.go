package corpus

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Subwords names the way in which a text's words were cut into pieces.
type Subwords string

// The ways. The zero value says that each token is a word.
const (
	// BPE ends each piece but the last of a word in "@@", as subword-nmt and fastBPE do.
	BPE Subwords = "bpe"
	// SentencePiece starts the first piece of each word with "▁" (U+2581).
	SentencePiece Subwords = "sentencepiece"
)

const bpeMark, sentencePieceMark = "@@", "▁"

// A byteSpan is the bytes text[start:end].
type byteSpan struct{ start, end int }

// A piece is a subword.
type piece struct {
	written byteSpan // in the sentence, with its mark
	joined  byteSpan // in the joined text, without it
	lead    int      // the length of the mark, if that comes first
}

// A splitter finds the tokens of a sentence. It reuses its memory.
type splitter struct {
	tokenize bool
	subwords Subwords

	// tokens are places in text, which is the sentence with any pieces joined.
	text   string
	tokens []byteSpan
	pieces []piece

	limit  int
	joined []byte
}

func (o ReadOptions) splitter() splitter { return splitter{tokenize: o.Tokenize, subwords: o.Subwords} }

// split finds the tokens, and reports whether there are at most limit. If not, it has found only some.
func (s *splitter) split(whole sentence[string], limit int) bool {
	s.tokens, s.limit = s.tokens[:0], limit
	tokenize := s.tokenize && (!whole.listed || s.subwords != "")
	if s.subwords != "" {
		if whole = s.join(whole); len(s.pieces) > s.maxPieces() {
			return false
		}
	}
	s.text = whole.text
	for token, ok := tokenAfter(whole, 0); ok && len(s.tokens) <= limit; token, ok = tokenAfter(whole, token.end+1) {
		if tokenize {
			s.addWords(token)
		} else {
			s.tokens = append(s.tokens, token)
		}
	}
	return len(s.tokens) <= limit
}

// maxPieces bounds the links between pieces, of which one link between words can make the square.
func (s *splitter) maxPieces() int {
	const piecesPerWord = 4
	return piecesPerWord * max(s.limit, DefaultMaxLength)
}

// word returns token k. An empty one, which only a list can have, keeps its place as a space.
func (s *splitter) word(k int) string {
	if t := s.tokens[k]; t.end > t.start {
		return s.text[t.start:t.end]
	}
	return " "
}

// tokenAfter returns the first token that starts at a byte or later.
func tokenAfter(s sentence[string], from int) (byteSpan, bool) {
	if from >= len(s.text) {
		return byteSpan{}, false
	}
	if s.listed {
		return byteSpan{from, from + strings.IndexByte(s.text[from:], tokenEnd)}, true
	}
	token, rest := nextToken(s.text[from:])
	end := len(s.text) - len(rest)
	return byteSpan{end - len(token), end}, token != ""
}

// join returns the list of words that the pieces make.
func (s *splitter) join(whole sentence[string]) sentence[string] {
	s.pieces, s.joined = s.pieces[:0], s.joined[:0]
	endWord := func() {
		if n := len(s.joined); n > 0 && s.joined[n-1] != tokenEnd {
			s.joined = append(s.joined, tokenEnd)
		}
	}
	for written, ok := tokenAfter(whole, 0); ok && len(s.pieces) <= s.maxPieces(); written, ok = tokenAfter(whole, written.end+1) {
		p := piece{written: written}
		text, continues := whole.text[written.start:written.end], true
		if s.subwords == BPE {
			continues = text != bpeMark && strings.HasSuffix(text, bpeMark)
			if continues {
				text = strings.TrimSuffix(text, bpeMark)
			}
		} else if rest, starts := strings.CutPrefix(text, sentencePieceMark); starts {
			endWord()
			text, p.lead = rest, len(sentencePieceMark)
		}
		p.joined = byteSpan{len(s.joined), len(s.joined) + len(text)}
		s.joined = append(s.joined, text...)
		s.pieces = append(s.pieces, p)
		if !continues {
			endWord()
		}
	}
	endWord()
	return sentence[string]{text: string(s.joined), listed: true}
}

// addWords adds the tokens of raw text. It cuts at all white space, and at the word boundaries of
// Unicode's UAX #29. Those make a token of each punctuation mark, and of each character of a script
// without spaces, apart from runs of katakana.
func (s *splitter) addWords(raw byteSpan) {
	for start := raw.start; start < raw.end && len(s.tokens) <= s.limit; {
		run := s.text[start:raw.end]
		if !strings.ContainsFunc(run, func(c rune) bool { return c|' ' < 'a' || c|' ' > 'z' }) { // most words, and much quicker
			s.tokens = append(s.tokens, byteSpan{start, raw.end})
			return
		}
		gap := 0
		if end := strings.IndexFunc(run, separatesWords); end >= 0 {
			_, gap = utf8.DecodeRuneInString(run[end:])
			run = run[:end]
		}
		for state := -1; run != "" && len(s.tokens) <= s.limit; {
			var word string
			word, run, state = uniseg.FirstWordInString(run, state)
			if strings.ContainsFunc(word, func(c rune) bool { return !unicode.Is(unicode.Cf, c) }) { // not only invisible marks
				s.tokens = append(s.tokens, byteSpan{start, start + len(word)})
			}
			start += len(word)
		}
		start += gap
	}
}

func separatesWords(c rune) bool {
	return unicode.IsSpace(c) || unicode.IsControl(c) || c == zeroWidthSpace
}
