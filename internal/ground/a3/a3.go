// Package a3 reads the syntax of GIZA++'s alignment files, in which each sentence pair has three lines:
//
//	# Sentence pair (7) source length 2 target length 3 alignment score : 1.2e-05
//	la casa blanca
//	NULL ({ 1 }) white ({ 3 }) house ({ 2 })
package a3

import (
	"bytes"
	"cmp"
	"io"
	"strconv"

	"github.com/exalign/exalign/internal/ground/textio"
)

// maxWords bounds the words on a side of a pair, and so its memory. GIZA++ itself stops at 100.
const maxWords = 1<<16 - 1

// maxLinks bounds the links of a pair, among which a target word may be listed several times.
const maxLinks = 1 << 20

// A Link joins two positions as they are written: both count from 1, and source position 0 is NULL.
type Link struct{ Source, Target int }

// A Pair is one sentence pair. Read reuses its memory, that of the words included.
type Pair struct {
	// Number is the pair's place in the corpus, from 1.
	Number int
	Score  float64
	// Line is the line of the header. The target words are on the next, and the source words after that.
	Line           int
	Source, Target [][]byte
	// Links are in the file's order, which is by source position. GIZA++ lists each target word
	// once, but symmetrised links may list one several times.
	Links []Link

	text [2][]byte // copies of the second and the third line
}

// IsHeader reports whether a line begins as the first line of a pair does.
func IsHeader(line []byte) bool { return bytes.HasPrefix(line, []byte("# Sentence pair")) }

// Read reads the next pair into p. It returns io.EOF if there is none.
func Read(in *textio.Reader, p *Pair) error {
	for blank := true; blank; blank = len(bytes.TrimSpace(in.Bytes())) == 0 {
		if !in.Scan() {
			return cmp.Or(in.Err(), io.EOF)
		}
	}
	p.Line = in.Line()
	l, m, ok := p.parseHeader(in.Bytes())
	if !ok {
		return malformed(in, `"# Sentence pair (N) source length L target length M alignment score : P"`)
	}
	if max(l, m) > maxWords {
		return in.Errorf("pair %d has %d words on a side, but the limit is %d", p.Number, max(l, m), maxWords)
	}
	if err := p.nextLine(in, 0); err != nil {
		return err
	}
	if err := p.parseTarget(in, m); err != nil {
		return p.orCutOff(in, err)
	}
	if err := p.nextLine(in, 1); err != nil {
		return err
	}
	if err := p.parseSource(in, l); err != nil {
		return p.orCutOff(in, err)
	}
	return nil
}

func malformed(in *textio.Reader, want string) error {
	return in.Errorf("expected %s, but found %s", want, textio.Quote(in.Bytes()))
}

func (p *Pair) nextLine(in *textio.Reader, k int) error {
	if !in.Scan() {
		return cmp.Or(in.Err(), p.cutOff(in))
	}
	p.text[k] = append(p.text[k][:0], in.Bytes()...)
	return nil
}

func (p *Pair) cutOff(in *textio.Reader) error {
	return in.Errorf("the file is cut off within pair %d", p.Number)
}

// orCutOff names the real cause of an error in a line that has no end.
func (p *Pair) orCutOff(in *textio.Reader, err error) error {
	if !in.Terminated() {
		return p.cutOff(in)
	}
	return err
}

// headerFields is the first line of a pair, with "" for each number.
var headerFields = [...]string{"#", "Sentence", "pair", "", "source", "length", "", "target", "length", "", "alignment", "score", ":", ""}

func (p *Pair) parseHeader(line []byte) (l, m int, ok bool) {
	var fields [len(headerFields)][]byte
	for k, want := range headerFields {
		if fields[k], line = NextField(line); want != "" && string(fields[k]) != want {
			return 0, 0, false
		}
	}
	var numberOK, lOK, mOK bool
	p.Number, numberOK = parseCount(bytes.Trim(fields[3], "()"))
	l, lOK = parseCount(fields[6])
	m, mOK = parseCount(fields[9])
	var err error
	p.Score, err = strconv.ParseFloat(string(fields[13]), 64)
	extra, _ := NextField(line)
	return l, m, numberOK && lOK && mOK && err == nil && p.Number > 0 && p.Score >= 0 && len(extra) == 0
}

func (p *Pair) parseTarget(in *textio.Reader, m int) error {
	p.Target = p.Target[:0]
	for word, rest := NextField(p.text[0]); len(word) > 0; word, rest = NextField(rest) {
		if len(p.Target) == m {
			return in.Errorf("pair %d has more target words than the %d of its header", p.Number, m)
		}
		p.Target = append(p.Target, word)
	}
	if len(p.Target) != m {
		return in.Errorf("pair %d has %d target words, but its header says %d", p.Number, len(p.Target), m)
	}
	return nil
}

// parseSource parses "NULL ({ 1 }) word ({ 2 3 }) ...". Words are not escaped, so only their places tell them from brackets.
func (p *Pair) parseSource(in *textio.Reader, l int) error {
	p.Source, p.Links = p.Source[:0], p.Links[:0]
	word, rest := NextField(p.text[1])
	if string(word) != "NULL" {
		return malformed(in, `the links, from "NULL ({"`)
	}
	for {
		var err error
		if rest, err = p.parseLinks(in, rest, len(p.Source)); err != nil {
			return err
		}
		if word, rest = NextField(rest); len(word) == 0 {
			break
		}
		if len(p.Source) == l {
			return in.Errorf("pair %d has more source words than the %d of its header", p.Number, l)
		}
		p.Source = append(p.Source, word)
	}
	if len(p.Source) != l {
		return in.Errorf("pair %d has %d source words, but its header says %d", p.Number, len(p.Source), l)
	}
	return nil
}

// parseLinks parses the bracketed links of source position i, and returns the rest of the line.
func (p *Pair) parseLinks(in *textio.Reader, line []byte, i int) ([]byte, error) {
	field, rest := NextField(line)
	if string(field) != "({" {
		return nil, in.Errorf(`expected "({" after source word %d, but found %s`, i, textio.Quote(field))
	}
	for {
		if field, rest = NextField(rest); string(field) == "})" {
			return rest, nil
		}
		j, ok := parseCount(field)
		if !ok || j < 1 || j > len(p.Target) {
			return nil, in.Errorf(`expected "})" or a target position from 1 to %d, but found %s`, len(p.Target), textio.Quote(field))
		}
		if len(p.Links) == maxLinks {
			return nil, in.Errorf("pair %d has more than %d links", p.Number, maxLinks)
		}
		p.Links = append(p.Links, Link{i, j})
	}
}

// NextField returns the first field of line, which is empty if there is none, and what follows it.
// Like GIZA++, it splits at ASCII white space only.
func NextField(line []byte) (field, rest []byte) {
	isSpace := func(b byte) bool { return b == ' ' || b-'\t' <= '\r'-'\t' }
	start := 0
	for start < len(line) && isSpace(line[start]) {
		start++
	}
	end := start
	for end < len(line) && !isSpace(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}

// parseCount reads a whole number of at most nine digits.
func parseCount(field []byte) (n int, ok bool) {
	for _, b := range field {
		if b-'0' > 9 {
			return 0, false
		}
		n = 10*n + int(b-'0')
	}
	return n, len(field) > 0 && len(field) <= 9
}
