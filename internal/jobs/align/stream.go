package align

import (
	"context"
	"errors"
	"io"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// An Aligner aligns a corpus, and passes the results to yield in order. The priors belong to its first pairs.
type Aligner func(ctx context.Context, c *corpus.Corpus, priors []corpus.Prior, yield func(k int, a model.Alignment) error) error

// A Result is an aligned pair.
type Result struct {
	// Index counts the input's pairs from 0.
	Index int
	// Text has the tokens that were aligned. A skipped pair has none.
	Text corpus.TextPair
	// Origin has them as they were written, if the reading options ask for it.
	Origin corpus.PairOrigin
	model.Alignment
}

// HasPieces reports whether the pair's words were joined from subword pieces.
func (r Result) HasPieces() bool { return len(r.Origin.Source.Pieces)+len(r.Origin.Target.Pieces) > 0 }

// A Stream aligns pairs in batches, in constant memory.
type Stream struct {
	Aligner Aligner
	// Each is given each pair's result, in order.
	Each func(Result) error
	// File, if not nil, gets the results in the Format. It is flushed before the stream may wait for input.
	File   *output.LinksFile
	Format Format

	// The totals so far.
	Pairs, Links, FellBack, Tokens, Unknown int

	line []byte
}

// batchTokens is the size at which the pairs that have arrived together are aligned.
const batchTokens = 1 << 18

type batch struct {
	text   *corpus.Corpus
	priors []corpus.Prior
	// origin, if not nil, is called for each pair in order.
	origin func(k int) (corpus.PairOrigin, error)
}

// Run aligns the pairs that have arrived before it waits for more. Those before a fault in the input get their results.
func (s *Stream) Run(ctx context.Context, source Source, reading corpus.ReadOptions) error {
	for {
		b, readErr := nextBatch(source, reading)
		if err := s.align(ctx, b); err != nil {
			return err
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		} else if readErr != nil {
			return readErr
		}
	}
}

// nextBatch waits for one pair, and adds those that are there without waiting. With an error it returns the pairs before it.
func nextBatch(source Source, reading corpus.ReadOptions) (b batch, err error) {
	arrived := newCollection(reading)
	var p Pair
	var origins []corpus.PairOrigin
	for size := 0; size == 0 || size < batchTokens && source.Ready(); {
		if err = source.Next(&p); err != nil {
			break
		}
		arrived.add(&p)
		if reading.Origins {
			origins = append(origins, p.Origin)
		}
		size += 1 + max(p.size(), len(p.Origin.Source.Tokens)+len(p.Origin.Target.Tokens)) // a skipped pair may have many
	}
	b.text, b.priors = arrived.builder.Corpus(), arrived.priors
	if reading.Origins {
		b.origin = func(k int) (corpus.PairOrigin, error) { return origins[k], nil }
	}
	return b, err
}

func (s *Stream) align(ctx context.Context, b batch) error {
	err := s.Aligner(ctx, b.text, b.priors, func(k int, a model.Alignment) error {
		r := Result{Index: s.Pairs, Text: b.text.Text(k), Alignment: a}
		if b.origin != nil {
			var err error
			if r.Origin, err = b.origin(k); err != nil {
				return err
			}
		}
		s.count(r)
		if s.File != nil {
			s.line = s.Format.Append(s.line[:0], r)
			if _, err := s.File.Write(s.line); err != nil {
				return err
			}
		}
		return s.Each(r)
	})
	if err != nil || s.File == nil {
		return err
	}
	return s.File.Flush()
}

func (s *Stream) count(r Result) {
	s.Pairs++
	s.Links += len(r.Links)
	s.Tokens += len(r.Text.Source) + len(r.Text.Target)
	s.Unknown += r.Unknown
	if r.FellBack {
		s.FellBack++
	}
}
