package align

import (
	"cmp"
	"context"
	"io"

	"github.com/exalign/exalign/corpus"
)

// A text is a Source of pairs without priors.
type text interface {
	Source
	// addTo adds the pair that Next gave last.
	addTo(*corpus.Builder)
	skipped() corpus.Skipped
	close()
}

func openText(ctx context.Context, inputs Inputs, live bool) (text, error) {
	if inputs.Corpus != nil {
		return &heldText{ctx: ctx, corpus: inputs.Corpus, origins: inputs.Reading.Origins}, nil
	}
	inputs.Reading.Whole = !live
	inputs.Reading.Lowercase = false // a collection does that, once for each word
	scanner, err := corpus.NewScanner(ctx, inputs.Paths, inputs.Reading)
	if err != nil {
		return nil, err
	}
	return scannedText{scanner, inputs.Reading.Origins}, nil
}

type scannedText struct {
	*corpus.Scanner
	origins bool
}

func (t scannedText) Next(p *Pair) error {
	if !t.Scan() {
		return cmp.Or(t.Err(), io.EOF)
	}
	*p = Pair{Text: t.Pair()}
	if t.origins {
		p.Origin = t.Origin()
	}
	return nil
}

func (t scannedText) addTo(b *corpus.Builder) { b.AddFrom(t.Scanner) }
func (t scannedText) skipped() corpus.Skipped { return t.Skipped() }
func (t scannedText) close()                  { t.Close() }

type heldText struct {
	ctx     context.Context
	corpus  *corpus.Corpus
	origins bool
	next    int
}

func (t *heldText) Next(p *Pair) error {
	if err := t.ctx.Err(); err != nil {
		return err
	}
	if t.next == t.corpus.Len() {
		return io.EOF
	}
	*p = Pair{Text: t.corpus.Text(t.next)}
	if t.origins {
		p.Origin = t.corpus.Origin(t.next)
	}
	t.next++
	return nil
}

func (t *heldText) Ready() bool             { return true }
func (t *heldText) addTo(b *corpus.Builder) { b.Add(t.corpus.Text(t.next - 1)) }
func (t *heldText) skipped() corpus.Skipped { return t.corpus.Skipped() }
func (t *heldText) close()                  {}
