// Package textio reads text files as people have them: compressed or not, in any common encoding, with
// any line end. It yields lines of UTF-8, and its errors name the file and the line.
//
// It never waits for more input than the line that it is asked for, so it can serve a pipe.
package textio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Options control a Reader. The zero value detects the encoding and drops the warnings.
type Options struct {
	// Encoding names the encoding of input that has no byte-order mark; see CheckEncoding.
	// If it is empty, UTF-8, UTF-16 and Windows-1252 are told apart.
	Encoding string
	// Raw passes on bytes that are not UTF-8 as they are, instead of decoding or refusing them.
	Raw bool
	// Streamed says that the caller keeps no line, so that compressed data may expand without limit.
	Streamed bool
	// Warn receives guesses about the input. It is called from Scan.
	Warn func(string)
	// Stdin is read for the path "-". The default is os.Stdin.
	Stdin io.Reader
}

// An Error is a fault in a file.
type Error struct {
	File string
	Line int // from 1; 0 if the fault has no line
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// A Reader yields the lines of one input, in the manner of bufio.Scanner. It must be closed.
type Reader struct {
	name    string
	options Options
	file    io.Closer // nil unless the Reader opened it
	regular bool      // reading never waits for another process

	lines   splitter
	held    []heldLine
	checker checker
	line    []byte
	number  int
	ended   bool
	err     error
}

// Name returns what messages call the input at path.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

// Open opens a file, or standard input for "-". Once ctx is done, Scan fails with its error,
// even if it is waiting for input.
func Open(ctx context.Context, path string, o Options) (*Reader, error) {
	if path == Stdin {
		if o.Stdin == nil {
			o.Stdin = os.Stdin
		}
		return NewReader(ctx, o.Stdin, Name(path), o)
	}
	file, err := openFile(path)
	if err != nil {
		return nil, &Error{File: path, Err: withoutPath(err)}
	}
	r, err := NewReader(ctx, file, path, o)
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	r.file = file
	return r, nil
}

// NewReader reads from in, which messages call name. It reads ahead, and does not close in.
func NewReader(ctx context.Context, in io.Reader, name string, o Options) (*Reader, error) {
	named, err := lookupEncoding(o.Encoding)
	if err != nil {
		return nil, err
	}
	r := &Reader{name: name, options: o}
	if file, ok := in.(*os.File); ok {
		info, err := file.Stat()
		r.regular = err == nil && info.Mode().IsRegular()
	}
	r.lines.feed = startFeed(ctx, in, named, o.Streamed)
	return r, nil
}

// Scan advances to the next line. It returns false at the end of the input or after an error.
func (r *Reader) Scan() bool {
	if r.err != nil {
		return false
	}
	line, ended, err := r.take()
	if err == nil {
		r.number++
		r.ended = ended
		r.line, r.err = r.check(line)
		return r.err == nil
	}
	r.line, r.err = nil, err
	if !errors.Is(err, io.EOF) && r.lines.feed.ctx.Err() == nil {
		r.err = &Error{File: r.name, Line: r.number + 1, Err: withoutPath(err)}
	}
	return false
}

// Ready reports whether Scan would return without waiting for another process.
func (r *Reader) Ready() bool {
	return r.regular || r.err != nil || len(r.held) > 0 || r.lines.find(false)
}

// Bytes returns the line without its end. It is valid until the next call of Scan or Ready.
func (r *Reader) Bytes() []byte { return r.line }

// Text returns a copy of the line without its end.
func (r *Reader) Text() string { return string(r.line) }

// Terminated reports whether the line had a line end. Only the last one can lack it.
func (r *Reader) Terminated() bool { return r.ended }

// Line returns the number of the line, from 1. After the last line it is the number of lines.
func (r *Reader) Line() int { return r.number }

// Name returns what messages call the input.
func (r *Reader) Name() string { return r.name }

// Err returns the error that ended Scan, or nil at the end of the input.
func (r *Reader) Err() error {
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

// Errorf returns an *Error about the current line.
func (r *Reader) Errorf(format string, args ...any) error {
	return &Error{File: r.name, Line: r.number, Err: fmt.Errorf(format, args...)}
}

// Warnf sends a warning about the current line.
func (r *Reader) Warnf(format string, args ...any) {
	if r.options.Warn != nil {
		r.options.Warn(r.Errorf(format, args...).Error())
	}
}

// Close stops reading ahead and closes the file that Open opened.
func (r *Reader) Close() {
	r.lines.feed.stop()
	if r.file != nil {
		_ = r.file.Close() // nothing was written, so nothing can be lost
	}
}

// withoutPath drops the operation and the path from err, since an Error names the file itself.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
