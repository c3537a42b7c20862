package textio

import (
	"context"
	"io"
)

const (
	chunkSize = 64 << 10
	// chunksAhead bounds the memory of a Reader, apart from its longest line.
	chunksAhead = 4
)

// A chunk is a piece of the decoded input, and then the error that ends the input, if any.
type chunk struct {
	data []byte
	err  error
}

// A feed reads, decompresses and decodes on a goroutine of its own. That overlaps this work with
// the caller's, and lets the caller give up on input that does not come.
type feed struct {
	ctx  context.Context
	stop context.CancelFunc
	full chan chunk
	free chan []byte
	held []byte // the buffer of the chunk that the caller has

	// encoding is how the input is being decoded. It is set before the first chunk is sent.
	encoding charset
}

func startFeed(ctx context.Context, in io.Reader, named charset, streamed bool) *feed {
	running, stop := context.WithCancel(ctx)
	f := &feed{ctx: ctx, stop: stop, full: make(chan chunk, chunksAhead+1), free: make(chan []byte, chunksAhead)}
	for range chunksAhead {
		f.free <- nil
	}
	go f.run(running, in, named, streamed)
	return f
}

// run never blocks in a send: full has room for every buffer and for the final error.
func (f *feed) run(running context.Context, in io.Reader, named charset, streamed bool) {
	text, encoding, err := decode(in, named, streamed)
	f.encoding = encoding
	for err == nil {
		select {
		case <-running.Done():
			err = running.Err()
		case buf := <-f.free:
			if buf == nil {
				buf = make([]byte, chunkSize)
			}
			var n int
			n, err = text.Read(buf[:chunkSize])
			f.full <- chunk{data: buf[:n]}
		}
	}
	f.full <- chunk{err: err}
}

// next returns the next chunk, and takes back the previous one. Unless wait is set, it returns
// false if none has arrived.
func (f *feed) next(wait bool) (chunk, bool) {
	if f.held != nil {
		f.free <- f.held
		f.held = nil
	}
	if err := f.ctx.Err(); err != nil {
		return chunk{err: err}, true
	}
	if !wait && len(f.full) == 0 {
		return chunk{}, false
	}
	select {
	case c := <-f.full:
		f.held = c.data
		return c, true
	case <-f.ctx.Done():
		return chunk{err: f.ctx.Err()}, true
	}
}
