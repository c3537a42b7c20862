package align

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/exalign/exalign/corpus"
)

// A Sample is the pairs to train on. It must be closed.
type Sample struct {
	Corpus *corpus.Corpus
	// Priors belong to the first pairs of Corpus.
	Priors []corpus.Prior
	// Used counts the pairs of Corpus that have words.
	Used int
	// Whole says that Corpus has all the pairs of the input, each in its place.
	Whole bool
	// Pairs and Skipped count the pairs of the input.
	Pairs   int
	Skipped corpus.Skipped

	inputs Inputs
	known  annotation // in memory, or nil
	spool  *spool     // if the pairs will be streamed, and the inputs cannot be opened again
}

// DrawOptions control Draw.
type DrawOptions struct {
	Limit Limit
	// Replay says that Sample.Stream will be called.
	Replay bool
	// Progress is told now and then of the number of pairs read.
	Progress func(pairs int)
}

// progressPairs is the number of pairs between two reports of progress.
const progressPairs = 1 << 12

// Draw reads the inputs to their end, and keeps an even, repeatable sample within the limit.
// The pairs with known links are in it, even if they alone exceed the limit.
func Draw(ctx context.Context, inputs Inputs, o DrawOptions) (*Sample, error) {
	s := &Sample{inputs: inputs}
	if o.Replay && !inputs.canReopen() {
		s.spool = newSpool(ctx)
	}
	inputs.Reading.Origins = inputs.Reading.Origins && s.spool != nil
	in, err := openWhole(ctx, inputs)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	drawn := newDrawing(inputs.Reading, o.Limit)
	if err := s.read(in, drawn, o.Progress); err != nil {
		s.Close()
		return nil, err
	}
	s.Whole, s.Pairs, s.Skipped, s.known = drawn.whole(), in.pairs, in.Skipped(), in.known
	if s.holdsAll() {
		s.Close()
	}
	sample := drawn.finish()
	s.Corpus, s.Priors, s.Used = sample.builder.Corpus(), sample.priors, sample.used
	return s, nil
}

// holdsAll reports whether Corpus and Priors have all that Stream needs.
func (s *Sample) holdsAll() bool { return s.Whole && !s.inputs.Reading.Origins }

func (s *Sample) read(in *Input, drawn *drawing, progress func(pairs int)) error {
	var p Pair
	for k := 0; ; k++ {
		if k%progressPairs == 0 {
			progress(k)
		}
		if err := in.Next(&p); errors.Is(err, io.EOF) && s.spool != nil {
			return s.spool.finish()
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		drawn.add(k, &p)
		if err := s.keep(&p, !drawn.whole()); err != nil {
			return err
		}
	}
}

// keep spools a pair, if there is a spool. That goes to the disk once the corpus is larger than the sample.
func (s *Sample) keep(p *Pair, sampled bool) error {
	if s.spool == nil {
		return nil
	}
	if err := s.spool.add(p); err != nil || !sampled {
		return err
	}
	return s.spool.store.spill()
}

// Stream passes every pair of the input through a stream. It uses the sample up.
func (s *Sample) Stream(ctx context.Context, stream *Stream) error {
	held := batch{text: s.Corpus, priors: s.Priors}
	s.Corpus, s.Priors = nil, nil
	if s.holdsAll() {
		return stream.align(ctx, held)
	}
	run := func(again Source) error { return stream.Run(ctx, again, s.inputs.Reading) }
	if s.Whole { // and otherwise the sample's memory is freed
		run = alignHeld(ctx, stream, held)
	}
	if s.spool != nil {
		return run(s.spool.replay())
	}
	inputs := s.inputs
	inputs.KnownPath, inputs.Known = "", nil
	inputs.Reading.Warn, inputs.Warn = nil, func(string) {}
	again, err := openWhole(ctx, inputs)
	if err != nil {
		return err
	}
	defer again.Close()
	again.annotateWith(s.known)
	if err := run(again); err != nil {
		return err
	}
	if again.pairs != s.Pairs {
		return fmt.Errorf("the corpus changed while it was being read: it had %d pairs, and now has %d", s.Pairs, again.pairs)
	}
	return nil
}

// alignHeld returns what aligns a corpus that is whole in memory, and takes only the pairs' origins from a second reading.
func alignHeld(ctx context.Context, stream *Stream, held batch) func(again Source) error {
	return func(again Source) error {
		var p Pair
		held.origin = func(k int) (corpus.PairOrigin, error) {
			pair := held.text.Pair(k)
			err := again.Next(&p)
			if errors.Is(err, io.EOF) || err == nil && (len(p.Text.Source) != len(pair.Source) || len(p.Text.Target) != len(pair.Target)) {
				err = fmt.Errorf("the corpus changed while it was being read, at pair %d", k+1)
			}
			return p.Origin, err
		}
		err := stream.align(ctx, held)
		for err == nil { // read to the end, so that added pairs are noticed
			err = again.Next(&p)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	}
}

// Close releases the copy of a pipe, if there is one.
func (s *Sample) Close() {
	if s.spool != nil {
		s.spool.close()
		s.spool = nil
	}
}
