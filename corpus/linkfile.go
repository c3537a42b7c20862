package corpus

import (
	"context"
	"fmt"
	"io"

	"github.com/exalign/exalign/internal/textio"
)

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

// parseLink reads a sure link, "i-j", or a possible one, "i?j" or "ipj".
func parseLink(token []byte) (l Link, possible, ok bool) {
	source, rest, ok := cutNumber(token, maxPosition)
	if !ok || len(rest) == 0 {
		return Link{}, false, false
	}
	mark := rest[0]
	possible = mark == '?' || mark == 'p' || mark == 'P'
	target, rest, ok := cutNumber(rest[1:], maxPosition)
	return Link{int32(source), int32(target)}, possible, ok && len(rest) == 0 && (possible || mark == '-')
}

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

// LinkOptions control the reading of links. The zero value is the default.
type LinkOptions struct {
	// Warn, if set, is told of guesses and of links that look wrong.
	Warn func(string)
	// Stdin is read for the path "-". The default is os.Stdin.
	Stdin io.Reader
}

// A linkFile reads one line of links at a time. A link that is marked as possible is a link like any other.
type linkFile struct {
	*textio.Reader
	parsed GoldLinks
}

// openLinks opens a file of links or of gold links. Links are ASCII and any text beside them is only
// counted, so its encoding does not matter.
func openLinks(ctx context.Context, path string, o LinkOptions) (*linkFile, error) {
	r, err := textio.Open(ctx, path, textio.Options{Raw: true, Warn: o.Warn, Stdin: o.Stdin})
	if err != nil {
		return nil, err
	}
	return &linkFile{Reader: r}, nil
}

// links parses the current line. The result is valid until the next call.
func (f *linkFile) links() (Links, error) {
	g := &f.parsed
	g.Sure, g.Possible = g.Sure[:0], g.Possible[:0]
	if err := g.appendLinks(f.Bytes()); err != nil {
		return nil, f.Errorf("%w", err)
	}
	g.Sure = append(g.Sure, g.Possible...)
	return g.Sure.normalized(), nil
}

// ReadLinks reads the first n lines of a file of links, or all of them if n is negative or there are
// fewer. The path "-" is standard input.
func ReadLinks(ctx context.Context, path string, n int, o LinkOptions) ([]Links, error) {
	f, err := openLinks(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var lines []Links
	for len(lines) != n && f.Scan() {
		links, err := f.links()
		if err != nil {
			return nil, err
		}
		lines = append(lines, append(Links(nil), links...))
	}
	return lines, f.Err()
}
