package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"
)

const (
	interrupted = "interrupted"
	// windDown is how long a command has to stop by itself after a signal. It is enough for
	// temporary files to be removed, and ends work that cannot be cancelled, such as a blocked write.
	windDown = time.Second
)

// interruptible returns a context that ends on Ctrl-C or a request to terminate.
func interruptible() context.Context {
	// A closed pipe then fails the write instead of killing the process, which can remove its temporary files.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	context.AfterFunc(ctx, func() {
		time.Sleep(windDown)
		stop() // should standard error be blocked too, a second signal kills
		printMessage(os.Stderr, interrupted)
		os.Exit(exitFailed)
	})
	return ctx
}

// stopSignals returns the signals that ask the program to end.
func stopSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsPipeClosing = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsPipeClosing))
}
