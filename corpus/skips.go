package corpus

import (
	"errors"
	"strconv"
	"strings"

	"github.com/exalign/exalign/internal/ground/textio"
)

// maxListedLines is the number of skipped lines that a warning names.
const maxListedLines = 5

// A tally counts lines, and remembers the first few.
type tally struct {
	count int
	lines []string
}

func (t *tally) add(line int) {
	if t.count++; t.count <= maxListedLines {
		t.lines = append(t.lines, strconv.Itoa(line))
	}
}

func (t *tally) String() string {
	switch list := strings.Join(t.lines, ", "); {
	case t.count == 1:
		return "line " + list
	case t.count > len(t.lines):
		return "lines " + list + ", ..."
	default:
		return "lines " + list
	}
}

// skips records the pairs that are read as empty ones.
type skips struct{ empty, long tally }

// skip reports whether the pair on a line is to be skipped, and if so counts it.
func (s *skips) skip(line int, long, empty bool) bool {
	if long {
		s.long.add(line)
	} else if empty {
		s.empty.add(line)
	}
	return long || empty
}

func (s *skips) counts() Skipped { return Skipped{Empty: s.empty.count, Long: s.long.count} }

func (s *skips) report(name string, o ReadOptions) {
	if s.empty.count > 0 {
		warnf(o.Warn, "%s: no links for %s with an empty side (%v)", name, plural(s.empty.count, "pair"), &s.empty)
	}
	if s.long.count > 0 {
		warnf(o.Warn, "%s: no links for %s with a side longer than %s (%v); option MaxLength sets the limit",
			name, plural(s.long.count, "pair"), plural(o.maxLength(), "token"), &s.long)
	}
}

// checkUsable returns an error if all the pairs of a corpus were skipped.
func (s *skips) checkUsable(name string, pairs int) error {
	switch pairs {
	case 0:
		return &textio.Error{File: name, Err: errors.New("the corpus is empty")}
	case s.empty.count + s.long.count:
		return &textio.Error{File: name, Err: errors.New("no usable pair: each has a side that is empty or too long")}
	}
	return nil
}
