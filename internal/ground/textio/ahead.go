package textio

import (
	"bytes"
)

// A heldLine has been looked at by Peek, and not yet reached by Scan.
type heldLine struct {
	text  []byte
	ended bool
}

// Peek returns the line that comes k lines after the next one, without passing any. It returns false
// if there is no such line, or if that has not arrived and wait is not set. The line's encoding is
// not yet checked, so it may not be UTF-8. Like Ready, Peek ends the validity of Bytes.
func (r *Reader) Peek(k int, wait bool) ([]byte, bool) {
	for len(r.held) <= k {
		if r.err != nil || !r.lines.find(wait || r.regular) {
			return nil, false
		}
		line, ended, err := r.lines.take()
		if err != nil {
			return nil, false // Scan meets it again
		}
		r.held = append(r.held, heldLine{bytes.Clone(line), ended})
	}
	return bytes.TrimPrefix(r.held[k].text, []byte(utf8Mark)), true
}

// take returns the next line.
func (r *Reader) take() (line []byte, ended bool, err error) {
	if len(r.held) == 0 {
		r.lines.find(true)
		return r.lines.take()
	}
	first := r.held[0]
	r.held[0] = heldLine{}
	if len(r.held) == 1 {
		r.held = r.held[:0] // for the next Peek to reuse
	} else {
		r.held = r.held[1:]
	}
	return first.text, first.ended, nil
}

// Head returns the first piece of the text, which reaches the end of the first line unless that is
// long. It returns false if nothing has arrived and wait is not set. Once lines are being split, it is empty.
func (r *Reader) Head(wait bool) ([]byte, bool) {
	if r.number > 0 || len(r.held) > 0 || r.lines.found || len(r.lines.partial) > 0 {
		return nil, true
	}
	arrived := r.lines.fill(wait || r.regular)
	return bytes.TrimPrefix(r.lines.rest, []byte(utf8Mark)), arrived
}

// Unsplit returns the text as it comes, for a format in which lines mean nothing. It is decompressed
// and decoded, but is not checked for being UTF-8. It takes the place of Scan, Peek and Ready.
func (r *Reader) Unsplit() *Unsplit { return &Unsplit{r} }

// An Unsplit reads the text of a Reader without regard to lines.
type Unsplit struct{ r *Reader }

func (u *Unsplit) Read(buf []byte) (int, error) {
	s := &u.r.lines
	if s.fill(true); len(s.rest) == 0 {
		return 0, withoutPath(s.err)
	}
	n := copy(buf, s.rest)
	s.rest = s.rest[n:]
	return n, nil
}

// Ready reports whether Read would return without waiting for another process.
func (u *Unsplit) Ready() bool { return u.r.regular || u.r.lines.fill(false) }
