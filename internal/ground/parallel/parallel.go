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
