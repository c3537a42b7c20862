package corpus

import (
	"context"
	"errors"

	"github.com/exalign/exalign/internal/ground/textio"
)

// orderSample is the number of lines that are examined for a reverse file with its sides exchanged.
const orderSample = 1000

// SymmetrizeOptions control SymmetrizeFiles.
type SymmetrizeOptions struct {
	LinkOptions
	Method Method
	// ReverseTargetFirst says that the reverse file has the target position first, as when an
	// aligner was run with the two languages exchanged. Two A3 files show that by their sentences.
	ReverseTargetFirst bool
	// Idle, if set, is called before waiting for input from another process.
	Idle func() error
}

// SymmetrizeFiles combines two files of links line by line, in constant memory, and passes each
// line's result to emit. It is an error if the files differ in length, except by blank
// lines after the last links of both.
func SymmetrizeFiles(ctx context.Context, forwardPath, reversePath string, o SymmetrizeOptions, emit func(Links) error) error {
	if forwardPath == textio.Stdin && reversePath == textio.Stdin {
		return errors.New("standard input cannot be both the forward and the reverse links")
	}
	forward, err := openLinks(ctx, forwardPath, o.LinkOptions, true)
	if err != nil {
		return err
	}
	defer forward.Close()
	reverse, err := openLinks(ctx, reversePath, o.LinkOptions, true)
	if err != nil {
		return err
	}
	defer reverse.Close()

	var votes orderVotes
	for {
		f, r, more, err := o.next(forward, reverse)
		if err != nil {
			return err
		}
		if !more {
			break
		}
		if forward.pairs <= orderSample {
			votes.add(f, r)
		}
		if err := emit(Symmetrize(f, r, o.Method)); err != nil {
			return err
		}
	}
	if votes.swapped() {
		warnf(o.Warn, "%s: these links agree with the forward links far better with their sides exchanged; "+
			"option ReverseOrder says which side comes first", reverse.Name())
	}
	return nil
}

func (o SymmetrizeOptions) next(forward, reverse *linkFile) (f, r Links, more bool, err error) {
	if o.Idle != nil && (!forward.Ready() || !reverse.Ready()) {
		if err := o.Idle(); err != nil {
			return nil, nil, false, err
		}
	}
	if more, err = scanBoth(forward, reverse, o.Warn); !more {
		return nil, nil, false, err
	}
	reverse.compareNumber(forward.number, forward.Name())
	if o.ReverseTargetFirst {
		return forward.links, reverse.links.Reversed(), true, nil
	}
	reverse.orient(forward.shape)
	return forward.links, reverse.links, true, nil
}
