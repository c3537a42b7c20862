package exalign

import (
	"cmp"
	"context"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

// pairsPerReport is the number of pairs that are read between two reports of progress.
const pairsPerReport = 1 << 12

// A linkedText reads a text and a file of its links in step, in constant memory.
type linkedText struct {
	text      Text
	scanner   *corpus.Scanner // nil for a corpus in memory
	links     *corpus.LinkScanner
	linksName string
	warn      func(string)
	progress  func(Progress)

	pair corpus.TextPair
	// tooLong says that the pair may be empty only because it is over the limit on length.
	tooLong      bool
	pairs, lines int // so far, in the text and in the links
}

// openLinked opens the two. Without a path there are no links, and only scanPair may be used. The result must be closed.
func openLinked(ctx context.Context, text Text, linksPath string, warn func(string), progress func(Progress)) (_ *linkedText, err error) {
	text.Whole = true
	if text.Warn == nil {
		text.Warn = warn
	}
	t := &linkedText{text: text, linksName: textio.Name(linksPath), warn: warn, progress: progress}
	if text.Corpus == nil {
		if t.scanner, err = corpus.NewScanner(ctx, text.Paths, text.ReadOptions); err != nil {
			return nil, err
		}
	}
	if linksPath != "" {
		if t.links, err = corpus.NewLinkScanner(ctx, linksPath, corpus.LinkOptions{Warn: warn, Stdin: text.Stdin, Header: text.Header}); err != nil {
			t.close()
			return nil, err
		}
	}
	return t, nil
}

func (t *linkedText) close() {
	if t.scanner != nil {
		t.scanner.Close()
	}
	if t.links != nil {
		t.links.Close()
	}
}

// scanPair advances the text alone.
func (t *linkedText) scanPair() bool {
	if c := t.text.Corpus; c != nil {
		if t.pairs == c.Len() {
			return false
		}
		t.pair = c.Text(t.pairs)
		t.tooLong = t.pair.Empty() && c.Skipped().Long > 0
	} else {
		before := t.scanner.Skipped().Long
		if !t.scanner.Scan() {
			return false
		}
		t.pair, t.tooLong = t.scanner.Pair(), t.scanner.Skipped().Long > before
	}
	t.pairs++
	if t.pairs%pairsPerReport == 0 {
		tell(t.progress, Progress{Stage: "reading", Done: t.pairs})
	}
	return true
}

// scanLinks advances the links alone.
func (t *linkedText) scanLinks() bool {
	more := t.links.Scan(t.pair)
	if more {
		t.lines++
	}
	return more
}

// err returns the error that ended the reading of either.
func (t *linkedText) err() (err error) {
	if t.scanner != nil {
		err = t.scanner.Err()
	}
	if t.links != nil {
		err = cmp.Or(err, t.links.Err())
	}
	return err
}

// each calls visit for each pair that has a line of links and is not too long, and reads both to the
// end. It returns a mismatch if they differ in length, by more than blank lines after the last links.
func (t *linkedText) each(visit func() error) (mismatch, err error) {
	endsInLinks := false
	for t.scanPair() && t.scanLinks() {
		endsInLinks = len(t.links.Links()) > 0
		if t.tooLong {
			continue
		}
		if err := visit(); err != nil {
			return nil, err
		}
	}
	onlyBlanks := true
	if t.pairs > t.lines {
		for more := t.err() == nil; more; more = t.scanPair() {
			onlyBlanks = onlyBlanks && t.pair.Empty() && !t.tooLong
		}
	} else {
		for t.pair = (corpus.TextPair{}); t.err() == nil && t.scanLinks(); {
			onlyBlanks = onlyBlanks && len(t.links.Links()) == 0
		}
	}
	if t.err() != nil || t.pairs == t.lines {
		return nil, t.err()
	}
	mismatch = fmt.Errorf("the lengths differ: %s ends at pair %d, and %s at pair %d", t.text.name(), t.pairs, t.linksName, t.lines)
	if !endsInLinks || !onlyBlanks {
		return mismatch, nil
	}
	tell(t.warn, mismatch.Error()+", but only by blank lines at the end")
	return nil, nil
}
