// Package search has what the searches of Models 3 and 4 share: the count of work against a limit, and pegging.
package search

import (
	"context"
	"time"
)

// checkInterval is the work between looks at the clock and the context: well under a millisecond.
const checkInterval = 1 << 16

// A Budget counts work, in units of one cost looked at, against the limits of a search.
// The zero value has no limits.
type Budget struct {
	done      <-chan struct{}
	deadline  time.Time
	limit     int64
	work      int64
	nextCheck int64
	over      bool
}

// NewBudget returns a budget that ends with ctx, after the given time, or after the given work.
// A limit that is not positive does not apply.
func NewBudget(ctx context.Context, duration time.Duration, work int64) Budget {
	b := Budget{done: ctx.Done(), limit: work, nextCheck: checkInterval}
	if duration > 0 {
		b.deadline = time.Now().Add(duration)
	}
	return b
}

// Add records work.
func (b *Budget) Add(work int) { b.work += int64(work) }

// Work returns the work so far.
func (b *Budget) Work() int64 { return b.work }

// Spent reports whether the search must stop. Once true, it stays true.
func (b *Budget) Spent() bool {
	if b.limit > 0 && b.work >= b.limit {
		b.over = true
	}
	if b.over || b.work < b.nextCheck {
		return b.over
	}
	b.nextCheck = b.work + checkInterval
	select {
	case <-b.done:
		b.over = true
	default:
		b.over = !b.deadline.IsZero() && time.Now().After(b.deadline)
	}
	return b.over
}
