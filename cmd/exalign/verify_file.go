package main

import (
	"bufio"
	"errors"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/exalign/exalign/internal/textio"
	"github.com/exalign/exalign/relax"
)

func openCertificate(path string) (io.ReadCloser, error) {
	if path == textio.Stdin {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(path)
}

// readCertificate allows for gzip and a byte-order mark. The reader of other text will not do,
// because a tool that rewrites JSON may put all of it on one line.
func readCertificate(file io.Reader) (*relax.Certificate, error) {
	buffered := bufio.NewReaderSize(file, 1<<16)
	var text io.Reader = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		e := &expansion{zipped: buffered}
		zipper, err := gzip.NewReader(readerFunc(e.readZipped))
		if err != nil {
			return nil, err
		}
		e.text, text = zipper, readerFunc(e.readText)
	}
	return relax.ReadCertificate(transform.NewReader(text, unicode.BOMOverride(transform.Nop)))
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(buf []byte) (int, error) { return read(buf) }

// A gzipped certificate may expand to this many bytes, and this many more for each of its own.
// Real ones expand less than tenfold.
const (
	expansionAllowance = 16 << 20
	expansionRatio     = 100
)

// An expansion keeps a small gzip file from filling the memory.
type expansion struct {
	zipped, text io.Reader
	excess       int64
}

func (e *expansion) readZipped(buf []byte) (int, error) {
	n, err := e.zipped.Read(buf)
	e.excess -= expansionRatio * int64(n)
	return n, err
}

func (e *expansion) readText(buf []byte) (int, error) {
	n, err := e.text.Read(buf)
	if e.excess += int64(n); e.excess > expansionAllowance {
		return 0, errors.New("it expands over a hundredfold; if you trust it, gunzip it first")
	}
	return n, err
}
