package corpus

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

// blanks are the only characters that separate tokens.
const blanks = " \t"

func isBlank(b byte) bool { return b == ' ' || b == '\t' }

func isBlankLine(line []byte) bool {
	for _, b := range line {
		if !isBlank(b) {
			return false
		}
	}
	return true
}

// nextToken returns the first token of text, which is empty if there is none, and what follows it.
func nextToken[Text string | []byte](text Text) (token, rest Text) {
	start := 0
	for start < len(text) && isBlank(text[start]) {
		start++
	}
	end := start
	for end < len(text) && !isBlank(text[end]) {
		end++
	}
	return text[start:end], text[end:]
}

func countTokens[Text string | []byte](text Text) int {
	n := 0
	for token, rest := nextToken(text); len(token) > 0; token, rest = nextToken(rest) {
		n++
	}
	return n
}

// tooLong reports whether text has more than limit tokens. Most lines are too short to need counting.
func tooLong(text []byte, limit int) bool { return len(text) > 2*limit && countTokens(text) > limit }

// A lowercaser maps text to lower case. It is not safe for concurrent use.
type lowercaser struct{ caser cases.Caser }

func newLowercaser() *lowercaser { return &lowercaser{cases.Lower(language.Und)} }

func (l *lowercaser) lower(token string) string {
	for k := range len(token) {
		if token[k] >= utf8.RuneSelf {
			return l.caser.String(token)
		}
	}
	return strings.ToLower(token)
}

const zeroWidthSpace, zeroWidthNoBreakSpace = '\u200b', '\ufeff'

// mayHaveOddCharacter is a quick test of a whole sentence, by the bytes that such characters start with.
func mayHaveOddCharacter(text string) bool {
	for k := range len(text) {
		if b := text[k]; b-' ' > '~'-' ' && (b < utf8.RuneSelf || b == 0xC2 || b >= 0xE1 && b <= 0xE3 || b == 0xEF) {
			return true
		}
	}
	return false
}

// oddCharacter finds a character that looks like a space or like nothing, but is part of its token.
func oddCharacter(token string) (rune, bool) {
	for _, c := range token {
		if c > ' ' && c <= '~' {
			continue
		}
		if unicode.IsSpace(c) || unicode.IsControl(c) || c == zeroWidthSpace || c == zeroWidthNoBreakSpace {
			return c, true
		}
	}
	return 0, false
}
