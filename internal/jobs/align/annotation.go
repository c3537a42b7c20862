package align

import (
	"bytes"
	"context"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

// An annotation gives priors or known links to each pair in turn. It may end before the text does.
type annotation interface {
	// annotate adds to the Prior of pair k, and checks that against its tokens.
	annotate(k int, p *Pair) error
	// mustWait reports whether annotate would wait for another process.
	mustWait() bool
	// end returns an error if something is given beyond the text, which has that many pairs.
	end(pairs int) error
	close()
}

// checkPrior accepts anything for a skipped pair, whose length is not known.
func (p *Pair) checkPrior() error {
	if p.Text.Empty() {
		return nil
	}
	return p.Prior.Check(len(p.Text.Source), len(p.Text.Target))
}

// setKnown keeps the known links that a prior in memory may have, unless there are others.
func setKnown(p *corpus.Prior, known corpus.GoldLinks) {
	if len(known.Sure)+len(known.Possible) > 0 {
		p.Known = known
	}
}

// A lineFile is an annotation with one line for each pair, which is read in step with the text.
type lineFile struct {
	*textio.Reader
	parse func(line []byte, p *corpus.Prior) error
	warn  func(string)
	// shouldCoverText asks for a warning if the file has fewer lines than the text has pairs.
	shouldCoverText bool
}

func openLines(ctx context.Context, path string, inputs Inputs, parse func([]byte, *corpus.Prior) error) (*lineFile, error) {
	r, err := textio.Open(ctx, path, textio.Options{Raw: true, Streamed: true, Warn: inputs.Warn, Stdin: inputs.Reading.Stdin})
	if err != nil {
		return nil, err
	}
	return &lineFile{Reader: r, parse: parse, warn: inputs.Warn}, nil
}

func (f *lineFile) annotate(_ int, p *Pair) error {
	if !f.Scan() {
		return f.Err()
	}
	err := f.parse(f.Bytes(), &p.Prior)
	if err == nil {
		err = p.checkPrior()
	}
	if err != nil {
		return f.Errorf("%w", err)
	}
	return nil
}

func (f *lineFile) mustWait() bool { return !f.Ready() }

// maxBlankEnd is the number of blank lines that may follow the last pair's, as editors and scripts leave them.
const maxBlankEnd = 3

func (f *lineFile) end(pairs int) error {
	for f.Scan() {
		if len(bytes.TrimSpace(f.Bytes())) > 0 || f.Line() > pairs+maxBlankEnd {
			return f.Errorf("too many lines: there must be one for each pair, and the corpus ends after pair %d", pairs)
		}
	}
	switch {
	case f.Err() != nil:
		return f.Err()
	case f.Line() > pairs:
		f.warn(fmt.Sprintf("%s:%d: this blank line is past the last pair, and is left out", f.Name(), pairs+1))
	case f.Line() < pairs && f.shouldCoverText:
		f.warn(fmt.Sprintf("%s: the file covers the first %d of %d pairs; the others get no weights", f.Name(), f.Line(), pairs))
	}
	return nil
}

func (f *lineFile) close() { f.Close() }

// inMemory is the part of an annotation that has no open file.
type inMemory struct{}

func (inMemory) mustWait() bool { return false }
func (inMemory) close()         {}

// A knownFile is a file of known links that was read whole.
type knownFile struct {
	inMemory
	links *corpus.KnownLinks
}

func (f knownFile) annotate(k int, p *Pair) error {
	known, err := f.links.Of(k, p.Text)
	setKnown(&p.Prior, known)
	return err
}

func (f knownFile) end(pairs int) error { return f.links.End(pairs) }

// A knownList has the known links that a program gave.
type knownList struct {
	inMemory
	links corpus.Gold
}

func (l knownList) annotate(k int, p *Pair) error {
	if k >= len(l.links) {
		return nil
	}
	setKnown(&p.Prior, l.links[k])
	return checkGiven("option Known", k, p)
}

func (l knownList) end(pairs int) error { return checkCovered("option Known", len(l.links), pairs) }

// A priorList has the priors that a program gave.
type priorList struct {
	inMemory
	priors []corpus.Prior
}

func (l priorList) annotate(k int, p *Pair) error {
	if k >= len(l.priors) {
		return nil
	}
	p.Prior = l.priors[k]
	return checkGiven("option Priors", k, p)
}

func (l priorList) end(pairs int) error { return checkCovered("option Priors", len(l.priors), pairs) }

func checkGiven(name string, k int, p *Pair) error {
	if err := p.checkPrior(); err != nil {
		return fmt.Errorf("%s: pair %d: %w", name, k+1, err)
	}
	return nil
}

func checkCovered(name string, covered, pairs int) error {
	if covered > pairs {
		return fmt.Errorf("%s covers %d pairs, but the corpus has %d", name, covered, pairs)
	}
	return nil
}
