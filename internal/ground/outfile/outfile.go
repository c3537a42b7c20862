// Package outfile writes output files so that a failure, an interrupt or a kill never damages what
// was there before: the data goes to a temporary file, which replaces the old one once it is whole.
//
// A symbolic link is followed and kept. Standard output ("-"), pipes and devices cannot be replaced,
// so they are written directly.
package outfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

const bufferSize = 64 << 10

// A File is an output that is being written. It is buffered, and not safe for concurrent use.
// After the first error every Write fails, and so does Commit.
type File struct {
	ctx    context.Context
	target target
	file   *os.File
	buffer *bufio.Writer

	temporary string      // empty if the target is written directly
	unwatch   func() bool // ends the watch on ctx
	closed    bool
}

// Create starts an output. The caller must defer Discard, and call Commit once all is written.
// When ctx is done, writing fails and the temporary file is removed at once.
func Create(ctx context.Context, path string) (*File, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	t, err := locate(path)
	if err != nil {
		return nil, t.wrap(err)
	}
	f := &File{ctx: ctx, target: t}
	switch {
	case t.stream != nil:
		f.file = t.stream
	case t.direct:
		f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	default:
		err = f.createTemporary()
	}
	if err != nil {
		return nil, t.wrap(err)
	}
	f.buffer = bufio.NewWriterSize(f.file, bufferSize)
	return f, nil
}

func (f *File) createTemporary() error {
	mode := fs.FileMode(0o666)
	if old := f.target.info; old != nil {
		// Renaming would replace a write-protected file without complaint.
		probe, err := os.OpenFile(f.target.resolved, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		_ = probe.Close() // nothing was written
		mode = old.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(f.target.resolved), ".exalign-"+rand.Text()[:10]+".tmp")
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return fmt.Errorf("cannot create a file in its folder: %w", cause(err))
	}
	if f.target.info != nil {
		_ = file.Chmod(mode) // undoes the umask; some file systems have no modes
	}
	f.file, f.temporary = file, name
	f.unwatch = context.AfterFunc(f.ctx, f.removeTemporary)
	return nil
}

func (f *File) removeTemporary() {
	_ = f.file.Close() // first, because Windows does not remove open files
	_ = os.Remove(f.temporary)
}

// Write adds data to the output.
func (f *File) Write(data []byte) (int, error) {
	if err := f.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := f.buffer.Write(data)
	return n, f.wrap(err)
}

// Flush passes on what has been written, for the sake of a reader at the other end of a pipe.
func (f *File) Flush() error { return f.wrap(f.buffer.Flush()) }

// Commit finishes the output. If it fails, the old file is as it was.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.ctx.Err(); err != nil {
		return err
	}
	if err := f.Flush(); err != nil || f.target.stream != nil {
		return err
	}
	if f.temporary == "" {
		return f.wrap(f.file.Close())
	}
	// Without Sync, a power cut could leave the new name on a file whose data never arrived.
	if err := f.file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return f.wrap(err)
	}
	if err := f.file.Close(); err != nil {
		return f.wrap(err)
	}
	return f.wrap(os.Rename(f.temporary, f.target.resolved))
}

// Discard abandons the output and leaves the old file as it was. After Commit it does nothing.
func (f *File) Discard() {
	switch {
	case f.closed || f.target.stream != nil:
	case f.temporary != "":
		f.unwatch()
		f.removeTemporary()
	default:
		_ = f.file.Close() // either committed already, or given up
	}
	f.closed = true
}

func (f *File) wrap(err error) error {
	if err != nil && f.ctx.Err() != nil {
		return f.ctx.Err()
	}
	return f.target.wrap(err)
}

// Write creates an output, passes it to write, and commits it if write succeeds.
// The function need not check each of its writes, since the first error is kept.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	f, err := Create(ctx, path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return err
	}
	return f.Commit()
}
