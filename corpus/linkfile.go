package corpus

import (
	"bytes"
	"context"
	"io"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// LinkOptions control the reading of links. The zero value is the default.
type LinkOptions struct {
	// Warn, if set, is told of guesses and of links that look wrong.
	Warn func(string)
	// Stdin is read for the path "-". The default is os.Stdin.
	Stdin io.Reader
	// Header leaves out the first line of a table, unless it has links.
	Header bool
}

// open opens a file of links or of gold links. Links are ASCII and any text beside them is only
// counted, so its encoding does not matter.
func (o LinkOptions) open(ctx context.Context, path string, streamed bool) (*textio.Reader, error) {
	return textio.Open(ctx, path, textio.Options{Raw: true, Streamed: streamed, Warn: o.Warn, Stdin: o.Stdin})
}

// ReadLinks reads the links of the first n pairs, or of all if n is negative or there are fewer. The
// path "-" is standard input. A line's links may have a number or columns of text before them and
// columns of numbers after them, which are ignored. The file may also be JSON Lines with the key
// "links", or GIZA++'s A3 file. For MGIZA's parts, name any one of them or their common name.
func ReadLinks(ctx context.Context, path string, n int, o LinkOptions) ([]Links, error) {
	f, err := openLinks(ctx, path, o, false)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var lines []Links
	for len(lines) != n && f.Scan() {
		lines = append(lines, append(Links(nil), f.links...))
	}
	if f.err != nil {
		return nil, f.err
	}
	return lines, nil
}

// A linkRecord is the links of one pair.
type linkRecord struct {
	links  Links
	number sentenceNumber // if the line has one
	shape  pairShape
	file   string
	line   int
}

// A linkFile reads one pair's links at a time. A link that is marked as possible is a link like any other.
type linkFile struct {
	linkRecord // valid until the next Scan
	in         *textio.Reader
	options    LinkOptions
	a3         *a3Links // nil for a file of lines
	lines      linkLineParser

	pairs, lastText int // the pairs so far, and the last that was not a blank line
	ended           bool
	err             error

	order           Order // of an A3 file's sides, once a pair has shown it
	warnedOfNumbers bool
}

func openLinks(ctx context.Context, path string, o LinkOptions, streamed bool) (*linkFile, error) {
	parts := partsOf(path)
	first := path
	if len(parts) > 0 {
		first = parts[0]
	}
	r, err := o.open(ctx, first, streamed)
	if err != nil {
		return nil, err
	}
	f := &linkFile{in: r, options: o}
	if len(parts) == 0 {
		return f, nil
	}
	if line, ok := r.Peek(0, true); ok && !a3.IsHeader(line) { // the name only resembles MGIZA's
		r.Close()
		f.in, err = o.open(ctx, path, streamed)
		return f, err
	}
	f.a3 = newA3Links(path, r, o.Warn)
	if err := f.a3.openParts(ctx, parts[1:], o, streamed); err != nil {
		f.Close()
		return nil, err
	}
	if len(parts) > 1 && partName.MatchString(path) {
		warnf(o.Warn, "%s: this is one of MGIZA's parts, so %s are read together", path, describeParts(parts))
	}
	return f, nil
}

func (f *linkFile) Name() string {
	if f.a3 != nil {
		return f.a3.name
	}
	return f.in.Name()
}

func (f *linkFile) Err() error { return f.err }

func (f *linkFile) Ready() bool { return f.ended || f.in.Ready() }

func (f *linkFile) Close() {
	if f.a3 != nil {
		f.a3.close()
		return
	}
	f.in.Close()
}

func (f *linkFile) position() filePosition {
	if f.a3 != nil {
		return filePosition{f.pairs, f.pairs, "pair"}
	}
	return filePosition{f.pairs, f.lastText, "line"}
}

// start looks at the first line, which may begin an A3 file or be a header.
func (f *linkFile) start() {
	line, ok := f.in.Peek(0, true)
	switch {
	case !ok || f.a3 != nil:
	case a3.IsHeader(line):
		f.a3 = newA3Links(f.in.Name(), f.in, f.options.Warn)
	case f.options.Header && isHeaderOfLinks(line):
		f.in.Scan()
	}
}

// isHeaderOfLinks reports whether a line has several columns, none of them blank or with links.
func isHeaderOfLinks(line []byte) bool {
	columns := 0
	for cell := range cells(line) {
		if columns++; countLinks(cell) > 0 || columns > 1 && isBlankLine(cell) {
			return false
		}
	}
	return columns > 1 && !isJSONLinks(line)
}

func (f *linkFile) Scan() bool {
	if f.ended {
		return false
	}
	if f.pairs == 0 {
		f.start()
	}
	var more bool
	if f.a3 != nil {
		f.linkRecord, more, f.err = f.a3.next(f.pairs + 1)
	} else {
		more, f.err = f.readLine()
	}
	if f.ended = !more; more {
		f.pairs++
	}
	return more
}

func (f *linkFile) readLine() (bool, error) {
	if !f.in.Scan() {
		return false, f.in.Err()
	}
	f.linkRecord = linkRecord{file: f.in.Name(), line: f.in.Line()}
	line := f.in.Bytes()
	if isBlankLine(line) {
		return true, nil
	}
	f.lastText = f.pairs + 1
	if err := f.lines.parse(line, &f.linkRecord); err != nil {
		if f.in.Line() == 1 && isHeaderOfLinks(line) && bytes.Count(line, []byte("\t")) > 1 {
			return false, f.in.Errorf("%w; %s", err, headerAdvice)
		}
		return false, f.in.Errorf("%w", err)
	}
	return true, nil
}

const headerAdvice = "if this line is a header, option Header leaves it out"

// orient exchanges the sides of the current links, if they are from an A3 file of the opposite
// direction. The first pair that shows the order decides it.
func (f *linkFile) orient(text pairShape) {
	if f.order == DetectOrder {
		f.setOrder(f.shape.orderAgainst(text))
	}
	if f.order == TargetFirst {
		f.links, f.shape = f.links.Reversed(), f.shape.reversed()
	}
}

func (f *linkFile) setOrder(order Order) {
	if f.order = order; order == TargetFirst {
		warnf(f.options.Warn, "%s: the A3 file is of the opposite direction, so the sides of its links are exchanged", f.Name())
	}
}

// compareNumber warns if the current line's number is neither its place in the file nor the one that its pair has elsewhere.
func (f *linkFile) compareNumber(other sentenceNumber, otherName string) {
	place := f.number.written() == f.pairs || f.number.written() == f.pairs-1
	if f.number != 0 && other != 0 && f.number != other && !place && !f.warnedOfNumbers {
		f.warnedOfNumbers = true
		f.in.Warnf("the line is numbered %d, but %d in %s; the files are paired line by line (later cases are not listed)",
			f.number.written(), other.written(), otherName)
	}
}
