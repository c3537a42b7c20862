// Package audit compares hill-climbing with the exact optimum of Model 3 or 4 over a whole corpus,
// as Ravi and Knight did ("Does GIZA++ Make Search Errors?", 2010).
package audit

import (
	"context"
	"sync"
	"time"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// Options control an audit. The zero value searches by branch and bound, on all cores, without limits.
type Options struct {
	Threads int
	// HiGHS, if set, has HiGHS solve the integer programme in place of that search.
	HiGHS *ilp.Model3Options
	// Prove asks for each outcome's Proof.
	Prove bool
	// Verify, if set, takes each outcome from a certificate and checks it, in place of a search.
	Verify *Verification
	// TimeLimit applies to each pair's climb and search together, if it is positive.
	TimeLimit time.Duration
	// CapNull holds the exact search to the NULL links that the climber could reach.
	CapNull bool
	// First ends the audit after that many lines, if it is positive.
	First int
	// Each receives every line in order. Its error ends the audit.
	Each func(Line) error
	// Warn, if set, is told of doubts about the input. Like Each, it is called on the caller's goroutine.
	Warn func(string)
}

func (o Options) warn(message string) {
	if message != "" && o.Warn != nil {
		o.Warn(message)
	}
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
)

// batchesAhead is how many batches per worker may wait for a slow one before them, by model. It bounds the memory.
// Under Model 4 one pair can take as long as thousands of others.
func batchesAhead(ibm int) int {
	if ibm == 3 {
		return 32
	}
	return 256
}

type batch struct {
	lines []Line
	err   error // what follows the lines
	done  chan struct{}
	bytes int64 // of a certificate's records
}

// Run audits one source, or the two directions of one corpus. It streams the pairs, so its memory
// does not grow with their number. Apart from times, the results do not depend on the threads.
func Run(ctx context.Context, sources []Source, o Options) error {
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(ctx)
	in, err := openLines(ctx, sources, o.First)
	defer func() {
		cancel()
		running.Wait()
		in.close()
	}()
	if err != nil {
		return err
	}
	workers := parallel.Workers(o.Threads)
	ahead := workers * batchesAhead(sources[0].IBM())
	jobs, inOrder := make(chan *batch, ahead), make(chan *batch, ahead)
	running.Go(func() { readBatches(ctx, in, o.Verify, jobs, inOrder) })
	for range workers {
		running.Go(func() {
			w := newWorker(sources, o)
			for b := range jobs {
				w.auditBatch(ctx, b)
				if o.Verify != nil {
					o.Verify.memory.Release(b.bytes)
				}
				close(b.done)
			}
		})
	}
	checks := make([]scoreCheck, len(sources))
	for k, source := range sources {
		checks[k].source = source
	}
	for b := range inOrder {
		<-b.done
		if err := b.deliver(checks, o.Each); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for k := range checks {
		if err := checks[k].finish(o.warn); err != nil {
			return err
		}
		if in.number != o.First {
			o.warn(in.streams[k].doubt(ctx))
		}
	}
	return nil
}

// deliver passes on the lines of a finished batch, and then its error.
func (b *batch) deliver(checks []scoreCheck, each func(Line) error) error {
	for _, line := range b.lines {
		for k := range line.Outcomes {
			if err := checks[k].add(&line.Outcomes[k]); err != nil {
				return err
			}
		}
		if err := each(line); err != nil {
			return err
		}
	}
	return b.err
}

// readBatches sends each batch to the workers, and in order to the caller.
func readBatches(ctx context.Context, in *lineReader, v *Verification, jobs, inOrder chan<- *batch) {
	defer close(jobs)
	defer close(inOrder)
	for more := true; more; {
		b := &batch{done: make(chan struct{})}
		if v == nil {
			more = in.fill(b, nil)
		} else {
			more = v.fill(ctx, in, b)
		}
		for _, to := range []chan<- *batch{jobs, inOrder} {
			select {
			case to <- b:
			case <-ctx.Done():
				return
			}
		}
	}
}
