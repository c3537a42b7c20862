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
	newest     = 2
	headerSize = len(magic) + 4 + 8
)

// Write writes the model file.
func (m *Model) Write(w io.Writer) error {
	_, err := w.Write(m.encode())
	return err
}

func (m *Model) encode() []byte {
	e := &encoder{data: make([]byte, headerSize)}
	e.model(m)
	if m.version() > 1 {
		e.extension(m)
	}
	copy(e.data, magic)
	binary.LittleEndian.PutUint32(e.data[len(magic):], m.version())
	binary.LittleEndian.PutUint64(e.data[len(magic)+4:], uint64(len(e.data)-headerSize))
	sum := sha256.Sum256(e.data)
	return append(e.data, sum[:]...)
}

// Reader returns the contents of the model file. Read takes the model itself from such a reader,
// without encoding it. That is how package train makes a model.Model, whose fields are private.
func (m *Model) Reader() io.Reader { return &reader{model: m} }

type reader struct {
	model   *Model
	encoded *bytes.Reader // nil before the first Read
}

func (r *reader) Read(p []byte) (int, error) {
	if r.encoded == nil {
		r.encoded = bytes.NewReader(r.model.encode())
	}
	return r.encoded.Read(p)
}

// Read reads a model file, which may be gzipped.
func Read(r io.Reader) (*Model, error) {
	if own, ok := r.(*reader); ok && own.encoded == nil {
		return own.model, nil
	}
	body, version, err := readBody(textio.Unzipped(r))
	if err != nil {
		return nil, err
	}
	d := &decoder{data: body}
	m := d.model()
	if version > 1 && d.err == nil {
		d.extension(m)
	}
	d.require(len(d.data) == 0, "length")
	if d.err != nil {
		return nil, d.err
	}
	return m, nil
}

func readBody(r io.Reader) (body []byte, version uint32, err error) {
	var file bytes.Buffer // it grows with the bytes that arrive, whatever the header promises
	if _, err := file.ReadFrom(io.LimitReader(r, int64(headerSize))); err != nil {
		return nil, 0, err
	}
	header := file.Bytes()
	switch n := min(len(header), len(magic)); {
	case n == 0:
		return nil, 0, errors.New("the model file is empty")
	case string(header[:n]) != magic[:n]:
		return nil, 0, errors.New("this is not an exalign model file: `exalign train -o FILE` writes one")
	case len(header) < headerSize:
		return nil, 0, errors.New("the model file is cut off within its header")
	}
	version = binary.LittleEndian.Uint32(header[len(magic):])
	if version < 1 || version > newest {
		return nil, 0, fmt.Errorf("the model file has format version %d, and this exalign reads up to version %d: the file is from a newer release, or damaged", version, newest)
	}
	end := int64(headerSize) + int64(min(binary.LittleEndian.Uint64(header[len(magic)+4:]), math.MaxInt64/2))
	size := end + sha256.Size
	if _, err := file.ReadFrom(io.LimitReader(r, size+1-int64(headerSize))); err != nil {
		return nil, 0, fmt.Errorf("the model file cannot be read to its end: %w", err)
	}
	data := file.Bytes()
	switch {
	case int64(len(data)) < size:
		return nil, 0, fmt.Errorf("the model file is cut off or damaged: it has %d of %d bytes", len(data), size)
	case int64(len(data)) > size:
		return nil, 0, errors.New("the model file is damaged: it goes on after its end")
	case sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]):
		return nil, 0, errors.New("the model file is damaged: its checksum does not match")
	}
	return data[headerSize:end], version, nil
}
