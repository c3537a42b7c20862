package textio

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxQuoted is the number of characters that a message quotes from a file.
const maxQuoted = 40

// Quote returns text in quotation marks for a message, escaped, and shortened if it is long.
func Quote[Text string | []byte](text Text) string {
	start := string(text[:min(len(text), (maxQuoted+1)*utf8.UTFMax)])
	characters := 0
	for k := range start {
		if characters++; characters > maxQuoted {
			return strconv.Quote(start[:k]) + "..."
		}
	}
	return strconv.Quote(start)
}

// Printable escapes what a terminal would obey rather than show: control characters, overrides of
// the writing direction, and bytes that are not UTF-8.
func Printable(text string) string {
	var b strings.Builder
	for text != "" {
		c, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		if c == utf8.RuneError && size == 1 || unicode.In(c, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			piece = strings.Trim(strconv.Quote(piece), `"`)
		}
		b.WriteString(piece)
		text = text[size:]
	}
	return b.String()
}
