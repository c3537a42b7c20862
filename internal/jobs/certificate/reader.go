package certificate

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strconv"
	"strings"
)

var errCutOff = errors.New("it is cut off")

// A Reader reads the records of a certificate, one after another.
type Reader struct {
	Settings Settings

	in       *bufio.Reader
	checksum uint32 // of all that was read
}

// NewReader reads the head of a certificate.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{in: bufio.NewReaderSize(in, maxLineBytes)}
	line, err := r.line()
	if err != nil {
		return nil, err
	}
	rest, named := strings.CutPrefix(string(line), Name)
	found, err := strconv.Atoi(strings.TrimSuffix(rest, "\n"))
	switch {
	case named && strings.HasSuffix(rest, "\r\n"):
		return nil, errors.New("its line ends were converted, but it is a binary file: copy it again unchanged")
	case !named || err != nil:
		return nil, errors.New("its first line is not that of an audit certificate")
	case found != version:
		return nil, fmt.Errorf("it has the format version %d, and this program reads version %d", found, version)
	}
	if line, err = r.line(); err != nil {
		return nil, err
	}
	if r.Settings, err = parseSettings(line); err != nil {
		return nil, fmt.Errorf("line 2: %w", err)
	}
	return r, nil
}

func (r *Reader) line() ([]byte, error) {
	line, err := r.in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		return nil, fmt.Errorf("one of its first two lines has over %d bytes", maxLineBytes)
	}
	r.checksum = crc32.Update(r.checksum, crc32.IEEETable, line)
	return line, cutOff(err)
}

// parseSettings accepts a line only as NewWriter would write it. So no key is unknown, missing
// or repeated, and a person who looks at the line sees the settings that are used.
func parseSettings(line []byte) (s Settings, err error) {
	decoder := json.NewDecoder(bytes.NewReader(line))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&s); err != nil {
		return s, err
	}
	again, err := json.Marshal(s)
	switch {
	case err != nil:
		return s, err
	case string(again)+"\n" != string(line):
		return s, fmt.Errorf("the settings are not in their standard form, which is %s", again)
	case s.Source != GIZA && s.Source != Model:
		return s, fmt.Errorf("there is no source %q", s.Source)
	case s.IBM != 3 && s.IBM != 4:
		return s, fmt.Errorf("there is no audit of Model %d", s.IBM)
	case s.Direction != "forward" && s.Direction != "reverse" && s.Direction != "both":
		return s, fmt.Errorf("there is no direction %q", s.Direction)
	case s.First < 0 || s.Iteration < 0 || s.MaxLength < 1 || s.P1 < 0 || s.P1 > 1:
		return s, errors.New("one of first, iteration, max_length and p1 is out of range")
	}
	return s, nil
}

// Next returns the next record. After the last one it checks the end of the file, and returns io.EOF.
func (r *Reader) Next() (*Record, error) {
	frame, err := r.in.Peek(binary.MaxVarintLen32) // even the end mark and the checksum are that long
	if err != nil {
		return nil, cutOff(err)
	}
	size, width := binary.Uvarint(frame)
	if width <= 0 || size > MaxRecordBytes {
		return nil, fmt.Errorf("a record is longer than the limit of %d MB", MaxRecordBytes>>20)
	}
	framed := make([]byte, width+int(size))
	if _, err := io.ReadFull(r.in, framed); err != nil {
		return nil, cutOff(err)
	}
	r.checksum = crc32.Update(r.checksum, crc32.IEEETable, framed)
	if size == 0 {
		return nil, r.end()
	}
	order, keyWidth := binary.Uvarint(framed[width:])
	if keyWidth <= 0 || order > math.MaxInt {
		return nil, errors.New("a record has no valid number of a pair")
	}
	return &Record{Key{Number: int(order / 2), Reverse: order%2 == 1}, framed[width+keyWidth:]}, nil
}

func (r *Reader) end() error {
	rest, err := io.ReadAll(io.LimitReader(r.in, crc32.Size+1))
	switch {
	case err != nil:
		return cutOff(err)
	case len(rest) < crc32.Size:
		return errCutOff
	case len(rest) > crc32.Size:
		return errors.New("it goes on after its end")
	case binary.LittleEndian.Uint32(rest) != r.checksum:
		return errors.New("it is damaged: its checksum does not match")
	}
	return io.EOF
}

func cutOff(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutOff
	}
	return err
}
