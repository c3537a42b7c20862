package trained

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A model file is the magic text, the version (4 bytes), the length of the body (8 bytes), the
// body, and the SHA-256 of all that. Every version keeps the first two, and every release reads
// all earlier versions.
const (
	magic      = "exalign model\n\x00\x1a"
	version    = 1
	headerSize = len(magic) + 4 + 8
)

// Write writes the model file.
func (m *Model) Write(w io.Writer) error {
	e := &encoder{data: make([]byte, headerSize)}
	e.model(m)
	_, err := w.Write(seal(e.data))
	return err
}

// seal fills in the header that data begins with, and appends the checksum.
func seal(data []byte) []byte {
	copy(data, magic)
	binary.LittleEndian.PutUint32(data[len(magic):], version)
	binary.LittleEndian.PutUint64(data[len(magic)+4:], uint64(len(data)-headerSize))
	sum := sha256.Sum256(data)
	return append(data, sum[:]...)
}

// Read reads a model file, which may be gzipped.
func Read(r io.Reader) (*Model, error) {
	body, err := readBody(textio.Unzipped(r))
	if err != nil {
		return nil, err
	}
	d := &decoder{data: body}
	m := d.model()
	if d.require(len(d.data) == 0, "length"); d.err != nil {
		return nil, d.err
	}
	return m, nil
}

func readBody(r io.Reader) ([]byte, error) {
	var file bytes.Buffer // it grows with the bytes that arrive, whatever the header promises
	if _, err := file.ReadFrom(io.LimitReader(r, int64(headerSize))); err != nil {
		return nil, err
	}
	header := file.Bytes()
	switch n := min(len(header), len(magic)); {
	case n == 0:
		return nil, errors.New("the model file is empty")
	case string(header[:n]) != magic[:n]:
		return nil, errors.New("this is not an exalign model file: `exalign train -o FILE` writes one")
	case len(header) < headerSize:
		return nil, errors.New("the model file is cut off within its header")
	}
	if v := binary.LittleEndian.Uint32(header[len(magic):]); v != version {
		return nil, fmt.Errorf("the model file has format version %d, and this exalign reads up to version %d: the file is from a newer release, or damaged", v, version)
	}
	end := int64(headerSize) + int64(min(binary.LittleEndian.Uint64(header[len(magic)+4:]), math.MaxInt64/2))
	size := end + sha256.Size
	if _, err := file.ReadFrom(io.LimitReader(r, size+1-int64(headerSize))); err != nil {
		return nil, fmt.Errorf("the model file cannot be read to its end: %w", err)
	}
	data := file.Bytes()
	switch {
	case int64(len(data)) < size:
		return nil, fmt.Errorf("the model file is cut off or damaged: it has %d of %d bytes", len(data), size)
	case int64(len(data)) > size:
		return nil, errors.New("the model file is damaged: it goes on after its end")
	case sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]):
		return nil, errors.New("the model file is damaged: its checksum does not match")
	}
	return data[headerSize:end], nil
}
