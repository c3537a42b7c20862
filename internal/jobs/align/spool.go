package align

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/klauspost/compress/s2"
)

// A spool keeps the pairs of a pipe, compressed, so that they can be read a second time. It must be closed.
type spool struct {
	store  *store
	writer *s2.Writer
	packed record
}

func newSpool(ctx context.Context) *spool {
	store := &store{ctx: ctx}
	return &spool{store: store, writer: s2.NewWriter(store, s2.WriterConcurrency(1))}
}

// lengthBytes is the size of the length that precedes each record.
const lengthBytes = 4

func (s *spool) add(p *Pair) error {
	s.packed = append(s.packed[:0], make([]byte, lengthBytes)...).appendPair(p)
	binary.LittleEndian.PutUint32(s.packed, uint32(len(s.packed)-lengthBytes))
	_, err := s.writer.Write(s.packed)
	return err
}

// finish ends the writing.
func (s *spool) finish() error { return s.writer.Close() }

// replay yields the pairs of a finished spool.
func (s *spool) replay() Source {
	return &replay{store: s.store, in: bufio.NewReader(s2.NewReader(s.store.reader()))}
}

func (s *spool) close() { s.store.close() }

type replay struct {
	store  *store
	in     io.Reader
	packed record
}

func (r *replay) Next(p *Pair) error {
	err := r.read(lengthBytes)
	if errors.Is(err, io.EOF) {
		return io.EOF
	}
	if err == nil {
		err = r.read(int(binary.LittleEndian.Uint32(r.packed)))
	}
	if err != nil {
		return r.store.explain(err)
	}
	*p = r.packed.pair()
	return nil
}

func (r *replay) read(length int) error {
	r.packed = slices.Grow(r.packed[:0], length)[:length]
	_, err := io.ReadFull(r.in, r.packed)
	return err
}

func (*replay) Ready() bool { return true }

// maxStoredInMemory is the number of bytes that a store keeps off the disk. It is enough for an
// ordinary corpus that is trained on whole.
const maxStoredInMemory = 192 << 20

// A store holds bytes in memory, until they are too many or spill is called, and then in a temporary file.
type store struct {
	ctx    context.Context
	blocks [][]byte
	size   int64

	file    *os.File    // or nil
	listed  bool        // the file has a name in its folder
	unwatch func() bool // ends the watch on ctx
}

func (s *store) Write(data []byte) (int, error) {
	s.size += int64(len(data))
	if s.file != nil {
		n, err := s.file.Write(data)
		return n, s.explain(err)
	}
	s.blocks = append(s.blocks, bytes.Clone(data))
	if s.size > maxStoredInMemory {
		return len(data), s.spill()
	}
	return len(data), nil
}

// spill moves the bytes to a file, if they are not there yet. Where the system allows it, the file loses
// its name at once, so that not even a kill leaves it behind. Elsewhere it is removed as soon as ctx ends.
func (s *store) spill() error {
	if s.file != nil {
		return nil
	}
	file, err := os.CreateTemp("", "exalign-*.spool")
	if err != nil {
		return s.explain(err)
	}
	s.file = file
	s.listed = os.Remove(file.Name()) != nil
	s.unwatch = context.AfterFunc(s.ctx, s.remove)
	for _, block := range s.blocks {
		if _, err := file.Write(block); err != nil {
			return s.explain(err)
		}
	}
	s.blocks = nil
	return nil
}

func (s *store) reader() io.Reader {
	if s.file != nil {
		return io.NewSectionReader(s.file, 0, s.size)
	}
	readers := make([]io.Reader, len(s.blocks))
	for n, block := range s.blocks {
		readers[n] = bytes.NewReader(block)
	}
	return io.MultiReader(readers...)
}

func (s *store) close() {
	s.blocks = nil
	if s.file != nil {
		s.unwatch()
		s.remove()
	}
}

func (s *store) remove() {
	_ = s.file.Close() // first, because Windows does not remove open files
	if s.listed {
		_ = os.Remove(s.file.Name())
	}
}

func (s *store) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case s.ctx.Err() != nil:
		return s.ctx.Err()
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot spool the piped input to a temporary file in %s: %w; "+
		"set TMPDIR (TMP on Windows) to a folder with room for it, or give the input as files", os.TempDir(), err)
}
