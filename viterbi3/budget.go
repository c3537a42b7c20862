package viterbi3

import (
	"context"
	"time"
)

// A budget counts work against the limits of a search.
type budget struct {
	done      <-chan struct{}
	limits    Limits
	began     time.Time
	work      int64
	nextCheck int64
	over      bool
}

// checkInterval is the work between looks at the clock and the context: well under a millisecond.
const checkInterval = 1 << 16

func (b *budget) reset(ctx context.Context, limits Limits) {
	*b = budget{done: ctx.Done(), limits: limits, nextCheck: checkInterval}
	if limits.Time > 0 {
		b.began = time.Now()
	}
}

func (b *budget) add(work int) { b.work += int64(work) }

// spent reports whether the search must stop.
func (b *budget) spent() bool {
	if b.limits.Work > 0 && b.work >= b.limits.Work {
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
		b.over = b.limits.Time > 0 && time.Since(b.began) >= b.limits.Time
	}
	return b.over
}
