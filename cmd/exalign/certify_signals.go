package main

import (
	"context"
	"errors"
	"os/signal"
	"time"
)

// signalEcho is the time within which a second signal counts as a copy of the first. Wrappers such
// as timeout send one to the process and one to its group.
const signalEcho = 300 * time.Millisecond

// withTwoSignals runs a job that goes on to write what it has after Ctrl-C. The first signal closes
// the job's channel, and only a further one ends its context.
func withTwoSignals(parent context.Context, job func(ctx context.Context, first <-chan struct{}) error) error {
	signal.Reset(stopSignals()...)
	first, stop := signal.NotifyContext(parent, stopSignals()...)
	defer stop()
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	forget := context.AfterFunc(first, func() {
		time.Sleep(signalEcho)
		context.AfterFunc(interruptible(), cancel)
	})
	defer forget()
	err := job(ctx, first.Done())
	if err != nil && first.Err() != nil && errors.Is(err, context.Canceled) {
		return errors.New(interrupted)
	}
	return err
}
