package textio

import (
	"bytes"
	"errors"
	"io"
)

// MaxLine is the length of the longest line, in bytes without its end.
const MaxLine = 16 << 20

// dosEnd is the byte that old Windows tools put after the last line.
const dosEnd = "\x1a"

// ErrLongLine is the cause of the error for a line of more than MaxLine bytes.
var ErrLongLine = errors.New("the line is longer than the limit of 16 MiB")

var errMixedEnds = errors.New("the line ends are mixed: the first line ends in a carriage return alone and a later one " +
	"in a line feed, so it is unclear where lines end; remove the carriage returns or make them line feeds")

// A lineEnd says what ends the lines of a file. The first line end decides. Taking every carriage
// return for a line end would let a stray one shift all later sentences against their translations.
type lineEnd int

const (
	endUnknown  lineEnd = iota
	endFirstCR          // the first line ended in CR, which LF may yet follow
	endLF               // LF or CRLF
	endCR               // CR alone
	endCRThenLF         // CR alone until an LF, which is clear only if nothing follows it
)

// A splitter cuts a feed's chunks into lines.
type splitter struct {
	feed    *feed
	style   lineEnd
	afterCR bool   // the last byte was a CR that ended a line, so an LF belongs to it
	rest    []byte // the unread part of the current chunk
	partial []byte // the start of a line, from earlier chunks
	err     error  // what follows rest

	found bool // line and ended are waiting to be taken
	line  []byte
	ended bool
}

// find reports whether take has a line or an error to return. If wait is set, it always has.
func (s *splitter) find(wait bool) bool {
	for !s.found {
		switch {
		case len(s.rest) > 0:
			s.cut()
		case s.err == nil:
			if !s.fill(wait) {
				return false
			}
		case errors.Is(s.err, io.EOF) && len(s.partial) > 0 && string(s.partial) != dosEnd:
			s.finish(nil, false)
		default:
			return true
		}
	}
	return true
}

// fill reports whether there are unread bytes or an error. If wait is set, there always are.
func (s *splitter) fill(wait bool) bool {
	for len(s.rest) == 0 && s.err == nil {
		c, ok := s.feed.next(wait)
		if !ok {
			return false
		}
		s.rest, s.err = c.data, c.err
	}
	return true
}

func (s *splitter) take() (line []byte, ended bool, err error) {
	if !s.found {
		return nil, false, s.err
	}
	s.found = false
	return s.line, s.ended, nil
}

// cut consumes rest up to and including the next line end.
func (s *splitter) cut() {
	var end int
	switch s.style {
	case endLF:
		end = bytes.IndexByte(s.rest, '\n')
	case endUnknown, endCR:
		if s.afterCR && s.rest[0] == '\n' {
			s.style, s.rest = endCRThenLF, s.rest[1:]
			return
		}
		end = s.findEitherEnd()
	case endFirstCR:
		s.style = endCR
		if after, ok := bytes.CutPrefix(bytes.TrimLeft(s.rest, "\r"), []byte("\n")); ok {
			s.style, s.rest = endLF, after
		}
		return
	case endCRThenLF:
		s.fail(errMixedEnds)
		return
	}
	if end >= 0 {
		tail := s.rest[:end]
		s.rest = s.rest[end+1:]
		s.finish(tail, true)
		return
	}
	s.partial, s.rest = append(s.partial, s.rest...), nil
	if len(s.partial) > MaxLine+len("\r") {
		s.fail(ErrLongLine)
	}
}

func (s *splitter) findEitherEnd() int {
	end := bytes.IndexAny(s.rest, "\r\n")
	s.afterCR = end >= 0 && s.rest[end] == '\r'
	if end < 0 {
		return end
	}
	switch lf := !s.afterCR; {
	case s.style == endUnknown && lf:
		s.style = endLF
	case s.style == endUnknown:
		s.style = endFirstCR
	case lf:
		s.style = endCRThenLF
	}
	return end
}

func (s *splitter) finish(tail []byte, ended bool) {
	if len(s.partial) > 0 {
		tail = append(s.partial, tail...)
		s.partial = tail[:0]
	}
	for len(tail) > 0 && tail[len(tail)-1] == '\r' {
		tail = tail[:len(tail)-1]
	}
	if len(tail) > MaxLine {
		s.fail(ErrLongLine)
		return
	}
	s.found, s.line, s.ended = true, tail, ended
}

func (s *splitter) fail(err error) { s.rest, s.partial, s.err = nil, nil, err }
