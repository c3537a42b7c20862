// Package tsv makes users' text safe as a cell of a tab-separated file that a spreadsheet opens.
package tsv

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text returns text as a cell that stays text. Unless it begins with a letter it gets an apostrophe in
// front, so that it cannot be taken for a formula, a number or the start of a quotation. Control
// characters, which could end the cell or the row, become U+FFFD, and so do bytes that are not UTF-8.
func Text(text string) string {
	text = strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return utf8.RuneError
		}
		return c
	}, text)
	if first, _ := utf8.DecodeRuneInString(text); text == "" || unicode.IsLetter(first) {
		return text
	}
	return "'" + text
}
