package textio

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
)

func openFile(path string) (io.ReadCloser, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a file")
	case info.Mode()&fs.ModeNamedPipe != 0:
		return &namedPipe{path: path}, nil
	}
	return os.Open(path)
}

// A namedPipe is opened by its first Read. Opening one waits for a writer, which would block
// cancellation, and would deadlock if the writer opens two pipes in the other order.
type namedPipe struct {
	path string

	mu     sync.Mutex // guards closed, and writes to file
	file   *os.File
	closed bool
}

func (p *namedPipe) Read(buf []byte) (int, error) {
	if p.file == nil {
		if err := p.open(); err != nil {
			return 0, err
		}
	}
	return p.file.Read(buf)
}

func (p *namedPipe) open() error {
	file, err := os.Open(p.path)
	if err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return errors.Join(os.ErrClosed, file.Close())
	}
	p.file = file
	return nil
}

func (p *namedPipe) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	if p.file == nil {
		return nil
	}
	return p.file.Close()
}
