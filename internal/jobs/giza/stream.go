package giza

import (
	"context"
	"errors"
	"io"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// maxMissing bounds the pair numbers that a file may pass over, since each becomes a line of output.
const maxMissing = 10_000_000

// A Stream yields the pairs of a run by rising number, in constant memory. It must be closed.
type Stream struct {
	run     *Run
	parts   []part
	written a3.Pair // memory for reading
	count   int
	last    int // the number of the last pair

	// The sums over the pairs so far give their perplexity.
	logScores   float64
	targetWords int
}

// A part is one file of alignments. MGIZA spreads the pairs irregularly over several, each in rising order.
type part struct {
	in   *textio.Reader
	next *Pair // read ahead, or nil
	done bool
}

// Pairs opens the alignments. Once ctx is done, Next fails.
func (r *Run) Pairs(ctx context.Context) (*Stream, error) {
	s := &Stream{run: r}
	for _, path := range r.alignmentPaths {
		in, err := openText(ctx, path, r.options.Encoding)
		if err != nil {
			s.Close()
			return nil, err
		}
		s.parts = append(s.parts, part{in: in})
	}
	return s, nil
}

// Close closes the files.
func (s *Stream) Close() {
	for _, p := range s.parts {
		p.in.Close()
	}
}

// Next returns the next pair, or io.EOF after the last. The numbers may have gaps, where MGIZA skipped a pair.
func (s *Stream) Next() (*Pair, error) {
	first, err := s.lowest()
	if err != nil {
		return nil, err
	}
	if first == nil && s.count == 0 {
		return nil, &textio.Error{File: s.parts[0].in.Name(), Err: errors.New("there are no sentence pairs")}
	}
	if first == nil {
		return nil, io.EOF
	}
	pair := first.next
	if pair.Number <= s.last {
		return nil, pair.Errorf("pair %d comes after pair %d: the numbers must rise, and none may be in two parts", pair.Number, s.last)
	}
	first.next, s.last = nil, pair.Number
	s.logScores += logScore(pair.score)
	s.targetWords += len(pair.target)
	s.count++
	if s.last-s.count > maxMissing {
		return nil, pair.Errorf("more than %d pairs are missing before pair %d", maxMissing, pair.Number)
	}
	return pair, nil
}

// lowest returns the part whose next pair has the lowest number, or nil if all have ended.
func (s *Stream) lowest() (*part, error) {
	var first *part
	for k := range s.parts {
		p := &s.parts[k]
		if p.next == nil && !p.done {
			var err error
			p.next, err = s.run.readPair(p.in, &s.written)
			if p.done = err == io.EOF; err != nil && !p.done { //nolint:errorlint // a wrapped EOF is a fault in the file
				return nil, err
			}
		}
		if !p.done && (first == nil || p.next.Number < first.next.Number) {
			first = p
		}
	}
	return first, nil
}

// Head returns the text of the pairs numbered 1 to n, or of all if there are fewer, to check gold links against.
// A pair that is missing, or that GIZA++ may have cut short, is empty.
func (r *Run) Head(ctx context.Context, n int) (*corpus.Corpus, error) {
	s, err := r.Pairs(ctx)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	var texts []corpus.TextPair
	for len(texts) < n {
		pair, err := s.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a fault in the file
			break
		}
		if err != nil {
			return nil, err
		}
		texts = append(texts, make([]corpus.TextPair, min(pair.Number, n)-len(texts))...)
		if pair.Number <= n && !r.mayBeCut(pair) {
			texts[pair.Number-1] = r.Text(pair)
		}
	}
	return corpus.New(texts), nil
}

// mayBeCut reports whether a pair has the lengths that GIZA++ leaves after cutting it: a side at the
// length limit, or a target as long as a source that was too short to generate it.
func (r *Run) mayBeCut(p *Pair) bool {
	l, m := p.Size()
	limit := r.config.maxLength - 1
	return max(l, m) >= limit || l == m && l*r.MaxFertility() < limit
}
