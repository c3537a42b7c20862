package textio

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

// Gzip data may expand to freeExpansion plus maxExpansion times its size. Text expands about
// fourfold and deflate allows a thousandfold, with which a small file could fill the memory.
// The free part is above MaxLine, so that an endless line gets its own message.
const (
	freeExpansion = 20 << 20
	maxExpansion  = 200
)

var errExpansion = fmt.Errorf("the gzip data expands more than %d-fold, which is past the limit; "+
	"if it is meant to, pipe it through zcat", maxExpansion)

// Unzipped returns the content of in, which may be gzipped, for formats that have no lines.
// The expansion is limited as it is for text.
func Unzipped(in io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(in, chunkSize)
	if magic, _ := buffered.Peek(len(gzipMagic)); string(magic) == gzipMagic { // an error comes again from Read
		return newGunzipper(buffered, true)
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

// A gunzipper reads the members of a gzip file in turn. The library's own way of doing so holds
// back the end of one member until the next begins, which would stall a pipe.
type gunzipper struct {
	in       *bufio.Reader
	member   gzip.Reader
	inMember bool

	limited  bool // by maxExpansion
	zipped   countingReader
	unzipped int64
}

func newGunzipper(in io.Reader, limited bool) *gunzipper {
	g := &gunzipper{zipped: countingReader{Reader: in}, limited: limited}
	g.in = bufio.NewReaderSize(&g.zipped, chunkSize)
	return g
}

func (g *gunzipper) Read(buf []byte) (int, error) {
	if !g.inMember {
		if err := g.skipPadding(); err != nil {
			return 0, err
		}
		if err := g.member.Reset(g.in); err != nil {
			return 0, gzipError(err)
		}
		g.member.Multistream(false)
	}
	n, err := g.member.Read(buf)
	g.inMember = err == nil
	if err != nil && !errors.Is(err, io.EOF) {
		return n, gzipError(err)
	}
	consumed := g.zipped.count - int64(g.in.Buffered())
	if g.unzipped += int64(n); g.limited && g.unzipped > freeExpansion+maxExpansion*consumed {
		return n, errExpansion
	}
	return n, nil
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

func gzipError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the gzip data is cut off")
	}
	return fmt.Errorf("the gzip data is damaged: %w", err)
}
