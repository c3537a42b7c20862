package textio

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
)

// xzEnd is the last two bytes of an xz stream, before any padding with zeros.
const xzEnd = 'Y'<<8 | 'Z'

func openXZ(in *bufio.Reader) (io.Reader, error) { return xz.NewReader(&xzGuard{in: in}) }

// An xzGuard watches what the xz library reads, to make two checks that the library leaves out. It
// would allocate whatever window a block asks for, up to 4 GiB, and it would take data that is cut
// off between two blocks for complete.
type xzGuard struct {
	in       *bufio.Reader
	previous byte   // the last byte so far
	tail     uint16 // the last two that were not zero
}

func (g *xzGuard) Read(buf []byte) (int, error) {
	if len(buf) == 1 { // as for all the compressed data
		b, err := g.in.ReadByte()
		if err != nil {
			return 0, g.atEnd(err)
		}
		buf[0] = b
		g.note(b)
		return 1, nil
	}
	n, err := io.ReadFull(g.in, buf)
	if err != nil {
		return 0, g.atEnd(err)
	}
	if xzWindow(g.previous, buf) > maxWindow {
		return 0, errWindow
	}
	for _, b := range buf {
		g.note(b)
	}
	return n, nil
}

func (g *xzGuard) note(b byte) {
	g.previous = b
	if b != 0 {
		g.tail = g.tail<<8 | uint16(b)
	}
}

func (g *xzGuard) atEnd(err error) error {
	if errors.Is(err, io.EOF) && g.tail != xzEnd {
		return io.ErrUnexpectedEOF
	}
	return err
}

// xzWindow returns the size of the window that a block's header asks for, or 0 if the bytes are no
// such header. The library reads a header's first byte, which gives its size, and then the rest
// at once. That ends with the window's code, zeros and a checksum (The .xz File Format, 3.1 and 5.3.1).
func xzWindow(first byte, rest []byte) uint64 {
	if 1+len(rest) != 4*(int(first)+1) || len(rest) <= crc32.Size {
		return 0
	}
	fields, sum := rest[:len(rest)-crc32.Size], rest[len(rest)-crc32.Size:]
	if crc32.Update(crc32.ChecksumIEEE([]byte{first}), crc32.IEEETable, fields) != binary.LittleEndian.Uint32(sum) {
		return 0
	}
	if fields = bytes.TrimRight(fields, "\x00"); len(fields) == 0 {
		return 0
	}
	code := fields[len(fields)-1]
	return uint64(2|code&1) << (code/2 + 11)
}
