package textio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// Compressed data may expand to freeExpansion plus maxExpansion times its size. Text expands about
// fourfold, and the formats allow a thousandfold and more, with which a small file could fill the
// memory. The free part is above MaxLine, so that an endless line gets its own message.
const (
	freeExpansion = 20 << 20
	maxExpansion  = 200
)

// maxWindow bounds the memory that zstd or xz data may ask for. It is what zstd --long and
// zstd --ultra -22 use, and twice what xz -9 does.
const maxWindow = 128 << 20

var (
	errExpansion = fmt.Errorf("expands more than %d-fold", maxExpansion)
	errWindow    = fmt.Errorf("needs a window of more than %d MiB", maxWindow>>20)
)

// A compression is a format of compressed data.
type compression struct {
	name string
	tool string // a program that decompresses it without our limits
	open func(in *bufio.Reader) (io.Reader, error)
}

// compressionOf recognises compressed data by its first bytes. It returns nil for anything else.
func compressionOf(head []byte) *compression {
	has := func(offset int, magic string) bool {
		return bytes.HasPrefix(head[min(offset, len(head)):], []byte(magic))
	}
	const bzip2Block, bzip2End = "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	switch {
	case has(0, "\x1f\x8b"):
		return &compression{"gzip", "zcat", openGzip}
	case has(0, "\xfd7zXZ\x00"):
		return &compression{"xz", "xzcat", openXZ}
	case has(0, "\x28\xb5\x2f\xfd"), has(1, "\x2a\x4d\x18") && head[0]>>4 == 5: // the second is a skippable frame, as pzstd writes
		return &compression{"zstd", "zstdcat --long=31", openZstd}
	case has(0, "BZh") && (has(4, bzip2Block) || has(4, bzip2End)):
		return &compression{"bzip2", "bzcat", openBzip2}
	}
	return nil
}

// magicSize is the number of bytes that tell the compressed formats apart.
const magicSize = 10

// Unzipped returns the content of in, which may be compressed, for formats that have no lines.
// The expansion is limited as it is for text.
func Unzipped(in io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(in, chunkSize)
	head, _ := buffered.Peek(magicSize) // an error comes again from Read
	if format := compressionOf(head); format != nil {
		return newDecompressor(buffered, format, true)
	}
	return buffered
}

// A countingReader counts the bytes that are read through it.
type countingReader struct {
	io.Reader
	count int64
}

func (c *countingReader) Read(buf []byte) (int, error) {
	n, err := c.Reader.Read(buf)
	c.count += int64(n)
	return n, err
}

// A decompressor applies the limits to compressed data, and words its errors.
type decompressor struct {
	format  *compression
	limited bool // by maxExpansion
	packed  countingReader
	in      *bufio.Reader // of packed
	content countingReader
}

func newDecompressor(in io.Reader, format *compression, limited bool) *decompressor {
	d := &decompressor{format: format, limited: limited, packed: countingReader{Reader: in}}
	d.in = bufio.NewReaderSize(&d.packed, chunkSize)
	return d
}

func (d *decompressor) Read(buf []byte) (int, error) {
	if d.content.Reader == nil {
		content, err := d.format.open(d.in)
		if err != nil {
			return 0, d.explain(err)
		}
		d.content.Reader = content
	}
	n, err := d.content.Read(buf)
	consumed := d.packed.count - int64(d.in.Buffered())
	if err == nil && d.limited && d.content.count > freeExpansion+maxExpansion*consumed {
		err = errExpansion
	}
	return n, d.explain(err)
}

func (d *decompressor) explain(err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		err = errWindow
	}
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return err
	case errors.Is(err, errExpansion) || errors.Is(err, errWindow):
		return fmt.Errorf("the %s data %w, which is past the limit; if it is meant to, pipe it through %s", d.format.name, err, d.format.tool)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the %s data is cut off", d.format.name)
	}
	return fmt.Errorf("the %s data is damaged: %w", d.format.name, err)
}

func openBzip2(in *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(in), nil }

// openZstd asks for a decoder without goroutines, which therefore needs no closing.
func openZstd(in *bufio.Reader) (io.Reader, error) {
	return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
}

func openGzip(in *bufio.Reader) (io.Reader, error) { return &gunzipper{in: in}, nil }

// A gunzipper reads the members of a gzip file in turn. The library's own way of doing so holds
// back the end of one member until the next begins, which would stall a pipe.
type gunzipper struct {
	in       *bufio.Reader
	member   gzip.Reader
	inMember bool
}

func (g *gunzipper) Read(buf []byte) (int, error) {
	if !g.inMember {
		if err := g.skipPadding(); err != nil {
			return 0, err
		}
		if err := g.member.Reset(g.in); errors.Is(err, io.EOF) {
			return 0, io.ErrUnexpectedEOF
		} else if err != nil {
			return 0, err
		}
		g.member.Multistream(false)
	}
	n, err := g.member.Read(buf)
	g.inMember = err == nil
	if errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, err
}

// skipPadding passes the zeros that tape and block devices add after a member.
func (g *gunzipper) skipPadding() error {
	for {
		b, err := g.in.ReadByte()
		if err != nil {
			return err
		}
		if b != 0 {
			return g.in.UnreadByte()
		}
	}
}
