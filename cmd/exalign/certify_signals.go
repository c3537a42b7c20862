package main

import (
	"context"
	"os/signal"
	"time"
)

// signalEcho is the time within which a second signal counts as a copy of the first. Wrappers such
// as timeout send one to the process and one to its group.
const signalEcho = 300 * time.Millisecond

// untilSignal runs search with a context that Ctrl-C ends. Unlike with other work, the program then
// goes on to write what it has: the context that is returned ends only on a further signal.
func untilSignal(parent context.Context, search func(context.Context)) context.Context {
	signal.Reset(stopSignals()...)
	ctx, stop := signal.NotifyContext(parent, stopSignals()...)
	defer stop()
	searched, next := make(chan struct{}), make(chan context.Context)
	go func() {
		select {
		case <-searched:
		case <-ctx.Done():
			time.Sleep(signalEcho)
		}
		next <- interruptible()
	}()
	search(ctx)
	close(searched)
	return <-next
}
