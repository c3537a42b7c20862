// Package audit compares hill-climbing with the exact Model 3 optimum over a whole corpus,
// as Ravi and Knight did ("Does GIZA++ Make Search Errors?", 2010).
package audit

import (
	"context"
	"sync"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// Options control an audit. The zero value searches with viterbi3, on all cores, without limits.
type Options struct {
	Threads int
	// HiGHS, if set, has HiGHS solve the integer programme in place of viterbi3's search.
	HiGHS *ilp.Model3Options
	// TimeLimit applies to each pair's search, if it is positive.
	TimeLimit time.Duration
	// CapNull holds the exact search to the NULL links that the climber could reach.
	CapNull bool
	// First ends the audit after that many lines, if it is positive.
	First int
	// Gold, if any, scores the links of the first lines.
	Gold corpus.Gold
	// Worst is the number of pairs with the largest losses that the summary keeps for each direction.
	Worst int
	// Each, if set, receives every line in order. Its error ends the audit.
	Each func(Line) error
	// Warn, if set, is told of doubts about the input. Like Each, it is called on the caller's goroutine.
	Warn func(string)
}

// A Line is the audit of one sentence pair.
type Line struct {
	// Number counts from 1, without gaps.
	Number int
	// Outcomes has one entry for each source, or none if a GIZA++ run leaves the number out.
	Outcomes []Outcome
}

const (
	// A batch, the unit of work, ends at batchLines lines or at batchLinks possible links.
	batchLines = 64
	batchLinks = 1 << 15
	// batchesAhead is how many batches per worker may wait for a slow one before them. It bounds the memory.
	batchesAhead = 32
)

type batch struct {
	lines []Line
	err   error // what follows the lines
	done  chan struct{}
}

// Run audits one source, or the two directions of one corpus. It streams the pairs, so its memory
// does not grow with their number. Apart from times, the results do not depend on the threads.
func Run(ctx context.Context, sources []Source, o Options) (*Summary, error) {
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(ctx)
	in, err := openLines(ctx, sources, o.First)
	defer func() {
		cancel()
		running.Wait()
		in.close()
	}()
	if err != nil {
		return nil, err
	}
	workers := parallel.Workers(o.Threads)
	jobs, inOrder := make(chan *batch, workers*batchesAhead), make(chan *batch, workers*batchesAhead)
	running.Go(func() { readBatches(ctx, in, jobs, inOrder) })
	for range workers {
		running.Go(func() {
			w := newWorker(sources, o)
			for b := range jobs {
				w.auditBatch(ctx, b)
				close(b.done)
			}
		})
	}
	t := newTally(sources, o)
	for b := range inOrder {
		<-b.done
		if err := t.addBatch(b); err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return t.finish(ctx)
}

// readBatches sends each batch to the workers, and in order to the tally.
func readBatches(ctx context.Context, in *lineReader, jobs, inOrder chan<- *batch) {
	defer close(jobs)
	defer close(inOrder)
	for more := true; more; {
		b := &batch{done: make(chan struct{})}
		more = in.fill(b)
		for _, to := range []chan<- *batch{jobs, inOrder} {
			select {
			case to <- b:
			case <-ctx.Done():
				return
			}
		}
	}
}
