package corpus

import (
	"context"
	"fmt"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A LinkScanner reads the links of one pair at a time, in step with their text, in the forms that ReadLinks takes.
type LinkScanner struct {
	file *linkFile
	text pairShape
}

// NewLinkScanner opens a file of links. The LinkScanner must be closed.
func NewLinkScanner(ctx context.Context, path string, o LinkOptions) (*LinkScanner, error) {
	f, err := openLinks(ctx, path, o, false)
	if err != nil {
		return nil, err
	}
	return &LinkScanner{file: f}, nil
}

// Scan advances to the links of the next pair, whose tokens are given. They show whether an A3 file
// has the sides exchanged, which is then undone. Scan returns false after an error or at the end of the file.
func (s *LinkScanner) Scan(text TextPair) bool {
	if !s.file.Scan() {
		return false
	}
	s.text = shapeOfPair(text)
	s.file.orient(s.text)
	return true
}

// Links returns the current links. They are valid until the next Scan.
func (s *LinkScanner) Links() Links { return s.file.links }

// Misfit returns an error with the file and the line, if a link lies outside the pair, or if an A3
// file has other sentences there.
func (s *LinkScanner) Misfit() error {
	f, l, m := s.file, s.text.source.tokens, s.text.target.tokens
	var cause error
	if f.shape.known() && !f.shape.couldBeCutFrom(s.text) {
		cause = fmt.Errorf("pair %d has %d and %d words here, but %d and %d in the corpus", f.pairs, f.shape.source.tokens, f.shape.target.tokens, l, m)
	} else if k := slices.IndexFunc(f.links, func(link Link) bool { return int(link.Source) >= l || int(link.Target) >= m }); k >= 0 {
		cause = fmt.Errorf("the link %v lies outside a pair of %d and %d words", f.links[k:k+1], l, m)
	} else {
		return nil
	}
	return &textio.Error{File: f.file, Line: f.line, Err: cause}
}

// Err returns the error that ended Scan, or nil at the end of the file.
func (s *LinkScanner) Err() error { return s.file.Err() }

// Close releases the file.
func (s *LinkScanner) Close() { s.file.Close() }
