package corpus

import (
	"fmt"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A lineFile is a file whose lines may have to match those of another.
type lineFile struct {
	*textio.Reader
	lastText int // the last line so far that was not blank
}

func (f *lineFile) Scan() bool {
	if !f.Reader.Scan() {
		return false
	}
	if !isBlankLine(f.Bytes()) {
		f.lastText = f.Line()
	}
	return true
}

func (f *lineFile) position() filePosition { return filePosition{f.Line(), f.lastText, "line"} }

// A pairedFile has a line, or some other unit, for each of those of another file.
type pairedFile interface {
	Scan() bool
	Err() error
	Name() string
	position() filePosition
}

// A filePosition counts the units that have been read.
type filePosition struct {
	units    int
	lastText int // the last so far that was not blank
	unit     string
}

// scanBoth advances two files, and reports whether both have another line. At the end of either, it checks their lengths.
func scanBoth(a, b pairedFile, warn func(string)) (bool, error) {
	moreA := a.Scan()
	if !moreA && a.Err() != nil {
		return false, a.Err()
	}
	if moreB := b.Scan(); moreA && moreB || b.Err() != nil {
		return moreB, b.Err()
	}
	return false, checkLengths(a, b, warn)
}

// checkLengths takes two files of which the shorter is at its end. They may differ in length only if
// their text ends on the same line, and blank lines follow in the longer one. A line lost or gained
// earlier would have moved that end.
func checkLengths(short, long pairedFile, warn func(string)) error {
	if short.position().units > long.position().units {
		short, long = long, short
	}
	end := short.position()
	if long.position().units == end.units {
		return nil
	}
	mayMatch := func() bool {
		return end.units > 0 && end.lastText == end.units && long.position().lastText == end.units
	}
	for mayMatch() && long.Scan() {
	}
	if err := long.Err(); err != nil {
		return err
	}
	if !mayMatch() {
		fault := &textio.Error{File: long.Name(), Err: fmt.Errorf("the files differ in length: %s ends after %s", short.Name(), plural(end.units, end.unit))}
		if long.position().unit == "line" {
			fault.Line = end.units + 1
		}
		return fault
	}
	warnf(warn, "%s: left out %s at the end, which %s does not have", long.Name(), plural(long.position().units-end.units, "blank line"), short.Name())
	return nil
}
