package corpus

import (
	"bytes"
	"fmt"
	"iter"
	"regexp"
	"strconv"

	"github.com/exalign/exalign/internal/ground/textio"
)

// usualLinkColumn is the column of the links in the usual table: source, target, links.
const usualLinkColumn = 3

// maxPosition is the highest position in a file of links. It bounds the tables that are indexed by position.
const maxPosition = 1<<16 - 1

// cutNumber reads the digits at the start of text. A value over limit is returned as limit+1.
func cutNumber(text []byte, limit int) (value int, rest []byte, ok bool) {
	k := 0
	for ; k < len(text) && text[k]-'0' <= 9; k++ {
		value = min(10*value+int(text[k]-'0'), limit+1)
	}
	return value, text[k:], k > 0
}

// parseLink reads a sure link, "i-j", or a possible one, "i?j" or "ipj". It also takes the Berkeley
// aligner's "i-j-P" and "i-j-S", and ignores the scores of SimAlign's "i-j-.98-.99".
func parseLink(token []byte) (l Link, possible, ok bool) {
	source, rest, ok := cutNumber(token, maxPosition)
	if !ok || len(rest) == 0 {
		return Link{}, false, false
	}
	mark := rest[0]
	possible = mark == '?' || mark == 'p' || mark == 'P'
	target, rest, ok := cutNumber(rest[1:], maxPosition)
	if ok && len(rest) > 0 && mark == '-' && linkSuffix.Match(rest) {
		possible, rest = rest[1] == 'P' || rest[1] == 'p', nil
	}
	return Link{int32(source), int32(target)}, possible, ok && len(rest) == 0 && (possible || mark == '-')
}

var linkSuffix = regexp.MustCompile(`^(-[PpSs]|(-\.\d+){2})$`)

// countLinks returns the number of links in text, or 0 if it has anything else.
func countLinks(text []byte) int {
	n := 0
	for token, rest := nextToken(text); len(token) > 0; token, rest = nextToken(rest) {
		if _, _, ok := parseLink(token); !ok {
			return 0
		}
		n++
	}
	return n
}

// onlyLinks reports whether text has no token but links.
func onlyLinks(text []byte) bool { return countLinks(text) == countTokens(text) }

// appendLinks appends the links of text to g, as they come.
func (g *GoldLinks) appendLinks(text []byte) error {
	for token, rest := nextToken(text); len(token) > 0; token, rest = nextToken(rest) {
		switch l, possible, ok := parseLink(token); {
		case !ok:
			return fmt.Errorf("%s is not a link such as 0-1", textio.Quote(token))
		case max(l.Source, l.Target) > maxPosition:
			return fmt.Errorf("the link %s has a position over the limit of %d", textio.Quote(token), maxPosition)
		case possible:
			g.Possible = append(g.Possible, l)
		default:
			g.Sure = append(g.Sure, l)
		}
	}
	return nil
}

// cells yields the columns of a line, which are separated by tabs, or else by bars.
func cells(line []byte) iter.Seq[[]byte] {
	if hasTab(line) {
		return func(yield func([]byte) bool) {
			for cell := range bytes.SplitSeq(line, []byte("\t")) {
				if text, _ := unquoteCell(cell); !yield(text) {
					return
				}
			}
		}
	}
	return func(yield func([]byte) bool) {
		for rest, more := line, true; more; {
			var cell []byte
			if cell, rest, more = cutBars(rest); !yield(cell) {
				return
			}
		}
	}
}

func isNumber(token []byte) bool {
	_, err := strconv.ParseFloat(string(token), 64)
	return err == nil
}

// onlyNumbers reports whether text has no token but numbers.
func onlyNumbers(text []byte) bool {
	for token, rest := nextToken(text); len(token) > 0; token, rest = nextToken(rest) {
		if !isNumber(token) {
			return false
		}
	}
	return true
}
