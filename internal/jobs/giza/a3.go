package giza

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

// A Pair is one sentence pair of an A3 file.
type Pair struct {
	// Number is GIZA++'s number of the pair, from 1.
	Number int
	// Alignment gives each target word its source position, from 1, or 0 for NULL.
	Alignment []int

	source, target []word
	score          float64 // as printed
	file           string
	line           int // of the header
}

// Size returns the numbers of source and target words.
func (p *Pair) Size() (l, m int) { return len(p.source), len(p.target) }

// Errorf returns an error that names the pair's file and line.
func (p *Pair) Errorf(format string, args ...any) error {
	return &textio.Error{File: p.file, Line: p.line, Err: fmt.Errorf(format, args...)}
}

// Text returns the words of a pair.
func (r *Run) Text(p *Pair) corpus.TextPair {
	return corpus.TextPair{Source: r.source.spell(p.source), Target: r.target.spell(p.target)}
}

// headerFields is the first line of a pair, with "" for each number.
var headerFields = [...]string{"#", "Sentence", "pair", "", "source", "length", "", "target", "length", "", "alignment", "score", ":", ""}

// readPair reads the three lines of the next pair. It returns io.EOF if there is none.
func (r *Run) readPair(in *textio.Reader) (*Pair, error) {
	for blank := true; blank; blank = isBlank(in.Bytes()) {
		if !in.Scan() {
			return nil, cmp.Or(in.Err(), io.EOF)
		}
	}
	p := &Pair{file: in.Name(), line: in.Line()}
	l, m, ok := p.parseHeader(in.Bytes())
	if !ok {
		return nil, malformed(in, `"# Sentence pair (N) source length L target length M alignment score : P"`)
	}
	if err := p.nextLine(in); err != nil {
		return nil, err
	}
	if err := r.parseTarget(in, p, m); err != nil {
		return nil, p.orCutOff(in, err)
	}
	if err := p.nextLine(in); err != nil {
		return nil, err
	}
	if err := r.parseSource(in, p, l); err != nil {
		return nil, p.orCutOff(in, err)
	}
	return p, nil
}

func (p *Pair) nextLine(in *textio.Reader) error {
	if !in.Scan() {
		return cmp.Or(in.Err(), p.cutOff(in))
	}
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

func (p *Pair) parseHeader(line []byte) (l, m int, ok bool) {
	var fields [len(headerFields)][]byte
	if !split(line, fields[:]) {
		return 0, 0, false
	}
	for k, want := range headerFields {
		if want != "" && string(fields[k]) != want {
			return 0, 0, false
		}
	}
	var numberOK, lOK, mOK bool
	p.Number, numberOK = parseCount(bytes.Trim(fields[3], "()"))
	l, lOK = parseCount(fields[6])
	m, mOK = parseCount(fields[9])
	var err error
	p.score, err = strconv.ParseFloat(string(fields[13]), 64)
	return l, m, numberOK && lOK && mOK && err == nil && p.Number > 0 && p.score >= 0
}

func (r *Run) parseTarget(in *textio.Reader, p *Pair, m int) error {
	p.target = make([]word, 0, min(m, len(in.Bytes())))
	for text, rest := nextField(in.Bytes()); len(text) > 0; text, rest = nextField(rest) {
		f, err := r.target.lookup(in, text)
		if err != nil {
			return err
		}
		p.target = append(p.target, f)
	}
	if len(p.target) != m {
		return in.Errorf("pair %d has %d target words, but its header says %d", p.Number, len(p.target), m)
	}
	return nil
}

// unlinked marks a target word that the line has not yet linked.
const unlinked = -1

// parseSource parses "NULL ({ 1 }) word ({ 2 3 }) ...". Words are not escaped, so only their places tell them from brackets.
func (r *Run) parseSource(in *textio.Reader, p *Pair, l int) error {
	p.source = make([]word, 0, min(l, len(in.Bytes())))
	p.Alignment = slices.Repeat([]int{unlinked}, len(p.target))
	text, rest := nextField(in.Bytes())
	if string(text) != "NULL" {
		return malformed(in, `the links, from "NULL ({"`)
	}
	for {
		var err error
		if rest, err = p.parseLinks(in, rest, len(p.source)); err != nil {
			return err
		}
		if text, rest = nextField(rest); len(text) == 0 {
			break
		}
		e, err := r.source.lookup(in, text)
		if err != nil {
			return err
		}
		if end := r.fertility.end; r.fertility.rows[e] == nil {
			return in.Errorf("the word %s has no line in %s, which ends at line %d: it is cut off or belongs to another run",
				textio.Quote(text), end.file, end.line)
		}
		p.source = append(p.source, e)
	}
	if len(p.source) != l {
		return in.Errorf("pair %d has %d source words, but its header says %d", p.Number, len(p.source), l)
	}
	if j := slices.Index(p.Alignment, unlinked); j >= 0 {
		return in.Errorf("target word %d of pair %d has no link, not even to NULL", j+1, p.Number)
	}
	return nil
}

// parseLinks parses the bracketed links of source position i, and returns the rest of the line.
func (p *Pair) parseLinks(in *textio.Reader, line []byte, i int) ([]byte, error) {
	field, rest := nextField(line)
	if string(field) != "({" {
		return nil, in.Errorf(`expected "({" after source word %d, but found %s`, i, textio.Quote(field))
	}
	for {
		if field, rest = nextField(rest); string(field) == "})" {
			return rest, nil
		}
		j, ok := parseCount(field)
		if !ok || j < 1 || j > len(p.Alignment) {
			return nil, in.Errorf(`expected "})" or a target position from 1 to %d, but found %s`, len(p.Alignment), textio.Quote(field))
		}
		if p.Alignment[j-1] != unlinked {
			return nil, in.Errorf("target word %d of pair %d has two links", j, p.Number)
		}
		p.Alignment[j-1] = i
	}
}

// AppendA3 appends one pair to buf in GIZA++'s A3 format. Its number counts from 1. The links must lie
// within the text; a target word without one goes to NULL, and one with several is listed under each.
// The score is e^logProb, or GIZA++'s marker 1e-299 if that underflows. Pass 0 if there is no score.
func AppendA3(buf []byte, number int, text corpus.TextPair, links corpus.Links, logProb float64) []byte {
	score := math.Exp(logProb)
	if score == 0 {
		score = underflowMarker
	}
	buf = fmt.Appendf(buf, "# Sentence pair (%d) source length %d target length %d alignment score : %.6g\n",
		number, len(text.Source), len(text.Target), score)
	for _, f := range text.Target {
		buf = append(append(buf, f...), ' ')
	}
	linked := make([]bool, len(text.Target))
	for _, link := range links {
		linked[link.Target] = true
	}
	buf = append(buf, "\nNULL ({ "...)
	for j := range linked {
		if !linked[j] {
			buf = append(strconv.AppendInt(buf, int64(j+1), 10), ' ')
		}
	}
	for i, e := range text.Source {
		buf = append(append(append(buf, "}) "...), e...), " ({ "...)
		for ; len(links) > 0 && int(links[0].Source) == i; links = links[1:] {
			buf = append(strconv.AppendInt(buf, int64(links[0].Target+1), 10), ' ')
		}
	}
	return append(buf, "}) \n"...)
}
