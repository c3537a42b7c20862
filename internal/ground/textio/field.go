package textio

import "strings"

// Field returns a token in a form that cannot be taken for several tokens, fields or lines. A space
// becomes ␣, and a tab or a line break becomes its control picture, such as ␉ or ␊. Only tokens that
// were given one by one, as in a JSON array, can have a space, a tab or a line feed.
func Field(token string) string {
	if token == "" {
		return "␣"
	}
	return strings.Map(func(c rune) rune {
		const controlPictures = '␀'
		switch {
		case c > ' ' && c < '\u0085':
		case c == ' ':
			return '␣'
		case c == 0 || c >= '\t' && c <= '\r':
			return controlPictures + c
		case c == '\u0085' || c == '\u2028' || c == '\u2029':
			return '␤'
		}
		return c
	}, token)
}
