package exalign

import (
	"cmp"
	"context"
	"fmt"

	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/phrases"
)

const (
	defaultPhraseLength = 7 // as in Moses
	// maxPhraseLength bounds the work on a pair with few links, which grows with its fourth power.
	maxPhraseLength = 32
	// The memory for sorting phrase pairs, in MiB.
	defaultPhraseMemory, maxPhraseMemory = 256, 4096
)

// PhrasesOptions control Phrases. Text, Links and Output are required.
type PhrasesOptions struct {
	Text Text
	// Links names the file of links, in any form that corpus.ReadLinks takes.
	Links string
	// Output names the file to write; "-" is standard output. It is gzipped if its name ends in .gz.
	Output string
	// MaxPhraseLength is the number of words that either phrase may have, at most 32. Zero means 7.
	MaxPhraseLength int
	// Tight leaves out the phrases that begin or end with a word that has no link.
	Tight bool
	// MinCount leaves rarer phrase pairs out of the output. They still count in the probabilities of the others.
	MinCount int
	// Memory is the size in MiB of the buffers for sorting, at most 4,096. Zero means 256. What does
	// not fit goes to temporary files. It does not affect the result.
	Memory int

	// Threads is as in the other jobs, but this one uses a single thread.
	Threads  int
	Warn     func(string)
	Progress func(Progress)
}

// A PhrasesResult counts what was found.
type PhrasesResult struct {
	// Pairs are in the text. They hold Extracted occurrences of phrase pairs.
	Pairs     int   `json:"pairs"`
	Extracted int64 `json:"extracted"`
	// Phrases counts the distinct phrase pairs that were written.
	Phrases int `json:"phrases"`
}

// Phrases lists the phrase pairs that agree with a text's links: those that hold a link, and from
// which no link leads outside. It writes them as a Moses phrase table with two scores, sorted by bytes:
//
//	source ||| target ||| p(source|target) p(target|source) ||| links ||| count(target) count(source) count(pair)
//
// It is an error if the links do not fit the text.
func Phrases(ctx context.Context, o PhrasesOptions) (PhrasesResult, error) {
	if err := o.check(); err != nil {
		return PhrasesResult{}, err
	}
	counter := phrases.NewCounter(ctx, phrases.Options{
		MaxLength: cmp.Or(o.MaxPhraseLength, defaultPhraseLength), Tight: o.Tight, Memory: cmp.Or(o.Memory, defaultPhraseMemory) << 20,
	})
	defer counter.Close()
	pairs, err := o.extract(ctx, counter)
	if err != nil {
		return PhrasesResult{}, err
	}
	written, err := o.write(ctx, counter)
	if err != nil {
		return PhrasesResult{}, err
	}
	return PhrasesResult{Pairs: pairs, Extracted: counter.Extracted, Phrases: written}, nil
}

func (o PhrasesOptions) check() error {
	switch {
	case o.MaxPhraseLength < 0 || o.MaxPhraseLength > maxPhraseLength:
		return option.Errorf("option MaxPhraseLength must be from 1 to %d, not %d", maxPhraseLength, o.MaxPhraseLength)
	case o.Memory < 0 || o.Memory > maxPhraseMemory:
		return option.Errorf("option Memory must be from 1 to %d, not %d", maxPhraseMemory, o.Memory)
	case o.Output == "":
		return option.Errorf("option Output must name a file, or - for standard output")
	}
	return checkLinkedInputs(o.Text, o.Links, o.Output)
}

func (o PhrasesOptions) extract(ctx context.Context, counter *phrases.Counter) (pairs int, err error) {
	t, err := openLinked(ctx, o.Text, o.Links, o.Warn, o.Progress)
	if err != nil {
		return 0, err
	}
	defer t.close()
	mismatch, err := t.each(func() error {
		if misfit := t.links.Misfit(); misfit != nil {
			return fmt.Errorf("%w; links count from 0, source first", misfit)
		}
		return counter.Add(t.pair, t.links.Links())
	})
	return t.pairs, cmp.Or(err, mismatch)
}

func (o PhrasesOptions) write(ctx context.Context, counter *phrases.Counter) (written int, err error) {
	out, err := output.CreateLinks(ctx, o.Output)
	if err != nil {
		return 0, err
	}
	defer out.Discard()
	tell(o.Progress, Progress{Stage: "sorting"})
	var line []byte
	err = counter.Each(func(e phrases.Entry) error {
		if e.Count < int64(o.MinCount) {
			return nil
		}
		written++
		line = e.AppendTo(line[:0])
		_, err := out.Write(line)
		return err
	})
	if err != nil {
		return 0, err
	}
	return written, out.Commit()
}
