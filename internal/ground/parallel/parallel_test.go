package parallel

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

func TestForRunsEachJobOnceAndNeverSharesAWorker(t *testing.T) {
	const threads = 5
	var runs [1000]atomic.Int32
	var busy [threads]atomic.Bool
	err := For(t.Context(), threads, len(runs), func(worker, job int) error {
		if busy[worker].Swap(true) {
			return errors.New("a worker is in two calls")
		}
		runs[job].Add(1)
		busy[worker].Store(false)
		return nil
	})
	for job := range runs {
		if n := runs[job].Load(); n != 1 || err != nil {
			t.Fatalf("job %d ran %d times: %v", job, n, err)
		}
	}
}

func TestForStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	runs := 0
	err := For(ctx, 1, 10, func(int, int) error { runs++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || runs != 1 {
		t.Errorf("%d jobs ran, and the error is %v", runs, err)
	}
}
