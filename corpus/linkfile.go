package corpus

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/exalign/exalign/internal/ground/textio"
)

// LinkOptions control the reading of links. The zero value is the default.
type LinkOptions struct {
	// Warn, if set, is told of guesses and of links that look wrong.
	Warn func(string)
	// Stdin is read for the path "-". The default is os.Stdin.
	Stdin io.Reader
}

// open opens a file of links or of gold links. Links are ASCII and any text beside them is only
// counted, so its encoding does not matter.
func (o LinkOptions) open(ctx context.Context, path string, streamed bool) (*textio.Reader, error) {
	return textio.Open(ctx, path, textio.Options{Raw: true, Streamed: streamed, Warn: o.Warn, Stdin: o.Stdin})
}

// ReadLinks reads the first n lines of a file of links, or all of them if n is negative or there are
// fewer. The path "-" is standard input. The links may have two columns of text before them and
// columns of numbers after them, which are ignored.
func ReadLinks(ctx context.Context, path string, n int, o LinkOptions) ([]Links, error) {
	f, err := openLinks(ctx, path, o, false)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.first(n)
}

// A linkFile reads one line of links at a time. A link that is marked as possible is a link like any other.
type linkFile struct {
	lineFile
	column      int // of the links, from 1; 0 until a line with any text has shown it
	sawPossible bool
	parsed      GoldLinks
}

func openLinks(ctx context.Context, path string, o LinkOptions, streamed bool) (*linkFile, error) {
	r, err := o.open(ctx, path, streamed)
	if err != nil {
		return nil, err
	}
	return &linkFile{lineFile: lineFile{Reader: r}}, nil
}

func (f *linkFile) first(n int) ([]Links, error) {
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

// links parses the current line. The result is valid until the next call.
func (f *linkFile) links() (Links, error) {
	line := f.Bytes()
	if token, _ := nextToken(line); len(token) == 0 {
		return nil, nil
	}
	if f.column == 0 {
		f.column = columnOfLinks(line)
	}
	if f.column == 1 && f.parse(line) == nil { // links and nothing else, as nearly always
		if severalColumnsOfLinks(line) {
			return nil, f.Errorf("more than one column has links; cut out the one that is meant")
		}
		return f.parsed.Sure, nil
	}
	text, columns := linkCell(line, f.column)
	if columns == 0 || columns < f.column-1 { // an editor that trims lines drops an empty last cell
		text = line
	}
	if err := f.parse(text); err != nil {
		return nil, f.Errorf("%w", explainFormat(err, line))
	}
	return f.parsed.Sure, nil
}

// parse leaves all the links of text in f.parsed.Sure.
func (f *linkFile) parse(text []byte) error {
	g := &f.parsed
	g.Sure, g.Possible = g.Sure[:0], g.Possible[:0]
	if err := g.appendLinks(text); err != nil {
		return err
	}
	f.sawPossible = f.sawPossible || len(g.Possible) > 0
	g.Sure = append(g.Sure, g.Possible...).normalized()
	return nil
}

// columnOfLinks tells from a file's first line whether it is a table of source, target and links.
func columnOfLinks(line []byte) int {
	if first, columns := linkCell(line, 1); onlyLinks(line) || columns > 0 && onlyLinks(first) {
		return 1
	}
	if third, columns := linkCell(line, usualLinkColumn); columns >= usualLinkColumn && onlyLinks(third) {
		return usualLinkColumn
	}
	return 1
}

// linkCell returns one column of the line and the number of columns, or 0 if anything but scores follows that one.
func linkCell(line []byte, column int) (text []byte, columns int) {
	for cell := range cells(line) {
		if columns++; columns == column {
			text = cell
		} else if columns > column && !onlyNumbers(cell) {
			return nil, 0
		}
	}
	return text, columns
}

// severalColumnsOfLinks tells a line of links that has columns from one with tabs for spaces.
func severalColumnsOfLinks(line []byte) bool {
	if bytes.IndexByte(line, '\t') < 0 {
		return false
	}
	columns := 0
	for cell := range cells(line) {
		if countTokens(cell) > 1 {
			columns++
		}
	}
	return columns > 1
}

// explainFormat replaces the error for a line that is not links, if its format is one that users mistake for that.
func explainFormat(err error, line []byte) error {
	if bytes.HasPrefix(line, []byte("# Sentence pair")) {
		return errors.New("this is GIZA++'s A3 format, not links such as 0-1; audit --giza with --climb-links converts a run's")
	}
	if _, _, ok := parseNAACLLine(line, 0); ok {
		return errors.New("the line is in the NAACL format, which is read only as a whole file of gold links")
	}
	return err
}
