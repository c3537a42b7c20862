package report

import (
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/bidi"

	"github.com/exalign/exalign/internal/ground/textio"
)

// maxWordRunes is where a word is cut for display, so that one token cannot fill a page.
const maxWordRunes = 40

// label returns a word as it is displayed. A long one ends in an ellipsis, after a whole character.
func label(word string) string {
	end, runes := 0, 0
	for characters := uniseg.NewGraphemes(word); characters.Next(); {
		if runes += utf8.RuneCountInString(characters.Str()); runes > maxWordRunes {
			return textio.Printable(word[:end]) + "…"
		}
		_, end = characters.Positions()
	}
	return textio.Printable(word)
}

func labels(words []string) []string {
	out := make([]string, len(words))
	for k, word := range words {
		out[k] = label(word)
	}
	return out
}

// direction returns "rtl" if most of the words' letters are written from right to left, else "ltr".
// A browser would go by the first letter, and so turn round an Arabic sentence that opens with a Latin name.
func direction(words []string) string {
	balance := 0
	for _, word := range words {
		for _, r := range word {
			switch properties, _ := bidi.LookupRune(r); properties.Class() {
			case bidi.R, bidi.AL:
				balance++
			case bidi.L:
				balance--
			}
		}
	}
	if balance > 0 {
		return "rtl"
	}
	return "ltr"
}
