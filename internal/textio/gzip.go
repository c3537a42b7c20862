package textio

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
)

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
