package certificate

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/exalign/exalign/proof"
	"github.com/exalign/exalign/viterbi3"
)

// The first byte of a node.
const (
	leafTag byte = iota
	linkTag
	fertilityTag
)

const (
	// maxUnits keeps a multiplier, in units of the grid, within an int64.
	maxUnits = 0x1p62
	// stoppedMargin, in nats, is taken off the bound of a stopped search. That bound has no slack of its own,
	// and belongs to the longest pairs, for which the checker allows the most for rounding.
	stoppedMargin = 1e-3
)

// Encode returns the record of a pair that has l source and m target words.
// The result and the tree are those of a solver's Prove. It is safe for concurrent use.
func Encode(key Key, l, m int, r viterbi3.Result, tree proof.Tree) ([]byte, error) {
	if r.Bound < r.Cost {
		r.Bound -= stoppedMargin
	}
	b := appendNumbers(make([]byte, 0, 32+7*m), key.order(), l, m)
	b = binary.LittleEndian.AppendUint64(b, math.Float64bits(r.Cost))
	b = binary.LittleEndian.AppendUint64(b, math.Float64bits(r.Bound))
	b = appendNumbers(b, r.Alignment...)
	for _, node := range tree {
		switch node.Kind {
		case proof.Leaf:
			b = append(b, leafTag)
			for _, u := range node.Multipliers {
				b = binary.AppendVarint(b, int64(min(max(math.Round(u/grid), -maxUnits), maxUnits)))
			}
		case proof.Link:
			b = appendNumbers(append(b, linkTag), node.Source, node.Target)
		case proof.Fertility:
			b = appendNumbers(append(b, fertilityTag), node.Source, node.Fertility)
		}
	}
	if len(b) > MaxRecordBytes {
		return nil, fmt.Errorf("the proof takes %d MB, but a certificate holds at most %d MB for a pair: lower option TimeLimit",
			len(b)>>20, MaxRecordBytes>>20)
	}
	return b, nil
}

func appendNumbers(b []byte, numbers ...int) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

// A Writer writes a certificate, in many small pieces.
type Writer struct {
	out      io.Writer
	checksum uint32
	frame    []byte
}

// NewWriter writes the head of a certificate.
func NewWriter(out io.Writer, s Settings) (*Writer, error) {
	settings, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	if len(settings) >= maxLineBytes {
		return nil, fmt.Errorf("the settings take %d bytes, but a certificate has room for %d", len(settings), maxLineBytes-1)
	}
	w := &Writer{out: out}
	return w, w.write(fmt.Appendf(nil, "%s%d\n%s\n", Name, version, settings))
}

// Write adds a record from Encode. The records follow the order of the pairs, with the forward direction
// before the reverse one. A skipped pair has none.
func (w *Writer) Write(record []byte) error {
	w.frame = append(appendNumbers(w.frame[:0], len(record)), record...)
	return w.write(w.frame)
}

// Close ends the certificate. It does not close the underlying writer.
func (w *Writer) Close() error {
	if err := w.Write(nil); err != nil {
		return err
	}
	return w.write(binary.LittleEndian.AppendUint32(nil, w.checksum))
}

func (w *Writer) write(b []byte) error {
	w.checksum = crc32.Update(w.checksum, crc32.IEEETable, b)
	_, err := w.out.Write(b)
	return err
}
