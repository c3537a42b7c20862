package audit

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
)

// A Source is one direction of a corpus, with the tables of Model 3 or 4 and a hill-climber's alignments.
// GIZA and Model make them.
type Source interface {
	// IBM returns the model: 3 or 4.
	IBM() int
	// ClimbedHere reports whether exalign climbs to the audited alignments. Otherwise they are a run's own.
	ClimbedHere() bool
	// Reversed reports whether the generated words are on the corpus's source side.
	Reversed() bool

	open(ctx context.Context) (jobStream, error)
	// newBuilder returns a builder for one worker.
	newBuilder() builder
	// climbing returns the rules by which to climb from a builder's links, or false if those are the ones to audit.
	climbing() (viterbi3.ClimbOptions, bool)
	// nullCap returns the fertility above which the climber gives NULL no link.
	nullCap(exact.Problem) int
	// text returns the words of a job, with the generated ones as the target.
	text(job) corpus.TextPair
	// check compares the log probability of a builder's links with any record of it, as giza.Run.Check does.
	check(j job, logProb float64) error
	// checkTables returns an error if that many mismatches, of which the first is given, cannot be exceptions.
	checkTables(first error, mismatches, pairs int) error
}

// A builder returns the problem of a job, which lasts until its next call, and links that the caller may keep.
type builder func(job) (exact.Problem, []int)

// A jobStream yields jobs by rising number, and then io.EOF.
type jobStream interface {
	next() (job, error)
	// doubt returns a warning if the stream, which has ended, should have had more jobs. Otherwise it returns "".
	doubt(ctx context.Context) string
	close()
}

// A job is one pair of a source.
type job struct {
	number  int
	l, m    int
	skipped bool       // it is empty or too long
	pair    *giza.Pair // nil unless it is from a GIZA++ run
}

// A lineReader reads the sources side by side.
type lineReader struct {
	sources []Source
	streams []jobStream
	limit   int       // of lines, if positive
	number  int       // of the last line
	ahead   []Outcome // read, but waiting for the numbers before it
}

// openLines returns a reader that must be closed, even with an error.
func openLines(ctx context.Context, sources []Source, limit int) (*lineReader, error) {
	r := &lineReader{sources: sources, limit: limit}
	for _, source := range sources {
		stream, err := source.open(ctx)
		if err != nil {
			return r, err
		}
		r.streams = append(r.streams, stream)
	}
	return r, nil
}

func (r *lineReader) close() {
	for _, stream := range r.streams {
		stream.close()
	}
}

// fill reads a batch, and reports whether another may follow. If add is not nil, it sees each line before that joins the batch.
func (r *lineReader) fill(b *batch, add func(Line) error) bool {
	b.lines = make([]Line, 0, batchLines)
	for links := 0; len(b.lines) < batchLines && links < batchLinks && b.bytes < batchBytes; {
		if r.limit > 0 && r.number == r.limit {
			return false
		}
		if r.ahead == nil {
			if r.ahead, b.err = r.read(); r.ahead == nil {
				return false
			}
		}
		r.number++
		line := Line{Number: r.number}
		if j := r.ahead[0].job; j.number == r.number {
			line.Outcomes, r.ahead = r.ahead, nil
			links += j.l * j.m
		}
		if add != nil {
			if b.err = add(line); b.err != nil {
				return false
			}
		}
		b.lines = append(b.lines, line)
	}
	return true
}

// read returns the next job of each source, or nil at the end or with an error.
func (r *lineReader) read() ([]Outcome, error) {
	outcomes := make([]Outcome, 0, len(r.streams))
	for k, stream := range r.streams {
		j, err := stream.next()
		if err == nil {
			outcomes = append(outcomes, Outcome{job: j, source: r.sources[k]})
		} else if err != io.EOF { //nolint:errorlint // a wrapped EOF is a fault in the file
			return nil, err
		}
	}
	switch {
	case len(outcomes) == 0:
		return nil, nil
	case len(outcomes) < len(r.streams):
		return nil, outcomes[0].job.errorf("the other run ends before pair %d; both must be of one corpus", outcomes[0].job.number)
	case len(outcomes) == 2 && outcomes[0].job.pair != nil:
		if err := checkSamePair(&outcomes[0], &outcomes[1]); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

// checkSamePair checks that two runs have the same words on opposite sides. GIZA++ may have cut either sentence short.
func checkSamePair(a, b *Outcome) error {
	if a.job.number != b.job.number {
		return b.job.errorf("this run has pair %d where the other has pair %d; both must be of one corpus", b.job.number, a.job.number)
	}
	sameStart := func(x, y []string) bool {
		n := min(len(x), len(y))
		return slices.Equal(x[:n], y[:n])
	}
	if x, y := a.Text(), b.Text(); !sameStart(x.Source, y.Source) || !sameStart(x.Target, y.Target) {
		return b.job.errorf("pair %d is not the other run's pair with its sides exchanged; the runs must be the two directions of one corpus", b.job.number)
	}
	return nil
}

// errorf returns an error that names the job's place in its file, or else its number.
func (j job) errorf(format string, args ...any) error {
	if j.pair != nil {
		return j.pair.Errorf(format, args...)
	}
	return fmt.Errorf("pair %d: %w", j.number, fmt.Errorf(format, args...))
}

// Programme returns the integer programme of the pair with the given number.
func Programme(ctx context.Context, source Source, number int) (*ilp.Model, error) {
	stream, err := source.open(ctx)
	if err != nil {
		return nil, err
	}
	defer stream.close()
	var j job
	for err == nil && j.number < number {
		j, err = stream.next()
	}
	switch {
	case err != nil && err != io.EOF: //nolint:errorlint // a wrapped EOF is a fault in the file
		return nil, err
	case j.number != number:
		return nil, fmt.Errorf("there is no pair %d", number)
	case j.skipped:
		return nil, fmt.Errorf("pair %d is empty or too long", number)
	}
	p, _ := source.newBuilder()(j)
	return p.Programme(), nil
}
