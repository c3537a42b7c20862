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

// scanBoth advances two files, and reports whether both have another line. At the end of either, it checks their lengths.
func scanBoth(a, b *lineFile, warn func(string)) (bool, error) {
	moreA := a.Scan()
	if err := a.Err(); err != nil {
		return false, err
	}
	if moreB := b.Scan(); b.Err() != nil || moreA && moreB {
		return moreB, b.Err()
	}
	return false, checkLengths(a, b, warn)
}

// checkLengths takes two files of which the shorter is at its end. They may differ in length only if
// their text ends on the same line, and blank lines follow in the longer one. A line lost or gained
// earlier would have moved that end.
func checkLengths(short, long *lineFile, warn func(string)) error {
	if short.Line() > long.Line() {
		short, long = long, short
	}
	end := short.Line()
	if long.Line() == end {
		return nil
	}
	mayMatch := func() bool { return end > 0 && short.lastText == end && long.lastText == end }
	for mayMatch() && long.Scan() {
	}
	if err := long.Err(); err != nil {
		return err
	}
	if !mayMatch() {
		return &textio.Error{File: long.Name(), Line: end + 1, Err: fmt.Errorf(
			"the files differ in length: %s ends after %s", short.Name(), plural(end, "line"))}
	}
	warnf(warn, "%s: left out %s at the end, which %s does not have", long.Name(), plural(long.Line()-end, "blank line"), short.Name())
	return nil
}
