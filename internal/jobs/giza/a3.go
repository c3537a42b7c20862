package giza

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// A Pair is one sentence pair of an A3 file.
type Pair struct {
	// Number is GIZA++'s number of the pair, from 1.
	Number int
	// Alignment gives each target word its source position, from 1, or 0 for NULL.
	Alignment []int

	source, target []word
	text           corpus.TextPair // set only where a word is unseen
	score          float64         // as printed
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
	return corpus.TextPair{Source: r.source.spell(p.source, p.text.Source), Target: r.target.spell(p.target, p.text.Target)}
}

// NewPair returns a pair of new text, without an alignment, and the number of its words that the run has not seen.
func (r *Run) NewPair(text corpus.TextPair) (p *Pair, unseenWords int) {
	p = &Pair{source: r.source.find(text.Source), target: r.target.find(text.Target), text: text}
	for _, w := range slices.Concat(p.source, p.target) {
		if w == unseen {
			unseenWords++
		}
	}
	return p, unseenWords
}

// readPair reads the next pair, with the memory of written. It returns io.EOF if there is none.
func (r *Run) readPair(in *textio.Reader, written *a3.Pair) (*Pair, error) {
	if err := a3.Read(in, written); err != nil {
		if in.Line() == 1 && isPositionTable(in.Bytes()) {
			return nil, in.Errorf("this is GIZA++'s table a3, not its alignments A3: on a disk that ignores case, the one overwrites the other")
		}
		return nil, err
	}
	p := &Pair{Number: written.Number, score: written.Score, file: in.Name(), line: written.Line}
	var err error
	if p.target, p.text.Target, err = r.target.lookup(written.Target); err != nil {
		return nil, &textio.Error{File: p.file, Line: p.line + 1, Err: err}
	}
	if p.source, p.text.Source, err = r.source.lookup(written.Source); err != nil {
		return nil, in.Errorf("%w", err)
	}
	for _, e := range p.source {
		if end := r.fertility.end; r.fertility.rows[e] == nil && r.lexicon.trained[e] {
			return nil, in.Errorf("the word %s has no line in %s, which ends at line %d: it is cut off or belongs to another run",
				textio.Quote(r.source.texts[e]), end.file, end.line)
		}
	}
	return p, p.setLinks(in, written.Links)
}

// isPositionTable reports whether a line is one of the table a3: "i j l m p".
func isPositionTable(line []byte) bool {
	var fields [5][]byte
	_, ok := parsePositions(line, &fields)
	return ok
}

// setLinks sets the alignment from links that must name each target word once.
func (p *Pair) setLinks(in *textio.Reader, links []a3.Link) error {
	const unlinked = -1
	p.Alignment = slices.Repeat([]int{unlinked}, len(p.target))
	for _, link := range links {
		if p.Alignment[link.Target-1] != unlinked {
			return in.Errorf("target word %d of pair %d has two links", link.Target, p.Number)
		}
		p.Alignment[link.Target-1] = link.Source
	}
	if j := slices.Index(p.Alignment, unlinked); j >= 0 {
		return in.Errorf("target word %d of pair %d has no link, not even to NULL", j+1, p.Number)
	}
	return nil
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
		buf = append(append(buf, textio.Field(f)...), ' ')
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
		buf = append(append(append(buf, "}) "...), textio.Field(e)...), " ({ "...)
		for ; len(links) > 0 && int(links[0].Source) == i; links = links[1:] {
			buf = append(strconv.AppendInt(buf, int64(links[0].Target+1), 10), ' ')
		}
	}
	return append(buf, "}) \n"...)
}
