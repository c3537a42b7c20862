// Package parallel spreads numbered jobs over worker goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Workers returns the number of workers for a thread setting: one per core if it is not positive.
func Workers(threads int) int {
	if threads <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return threads
}

// For calls do for each job in [0, jobs), on at most Workers(threads) goroutines. The argument
// worker is below Workers(threads) and never in two calls at once, so it can index scratch memory.
// For starts no further job after an error or the end of ctx, and returns that error.
func For(ctx context.Context, threads, jobs int, do func(worker, job int) error) error {
	group, running := errgroup.WithContext(ctx)
	var next atomic.Int64
	for worker := range min(Workers(threads), jobs) {
		group.Go(func() error {
			for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
				if err := running.Err(); err != nil {
					return err
				}
				if err := do(worker, job); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// A Range is every Stride-th number below End, from 0. A worker takes Grain of them at a time.
type Range struct{ End, Stride, Grain int }

// Sum calls term for each number of a range, with workers as in For. It adds up the results in an
// order that does not depend on the number of threads.
func Sum(ctx context.Context, threads int, r Range, term func(worker, k int) float64) (float64, error) {
	span := r.Grain * r.Stride
	parts := make([]float64, (r.End+span-1)/span)
	err := For(ctx, threads, len(parts), func(worker, job int) error {
		sum := 0.0
		for k := job * span; k < min(r.End, (job+1)*span) && ctx.Err() == nil; k += r.Stride {
			sum += term(worker, k)
		}
		parts[job] = sum
		return ctx.Err()
	})
	total := 0.0
	for _, part := range parts {
		total += part
	}
	return total, err
}
