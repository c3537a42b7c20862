package textio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const (
	packedText = "a\nñ\n"
	// bzipped is packedText, since Go has no writer for the format.
	bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x66\x44\x64\xa2\x00\x00\x01\x41\x0c\x00\x10\x20\x00\x20\x00\x08\x00\x20\x00\x30\xcd\x34\x19\x90\xae\x38\xbb\x92\x29\xc2\x84\x83\x32\x23\x25\x10"
)

func packed(text string, open func(io.Writer) (io.WriteCloser, error)) string {
	var out strings.Builder
	w, err := open(&out)
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err != nil || w.Close() != nil {
		panic("writing to memory failed")
	}
	return out.String()
}

func asZstd(text string) string {
	return packed(text, func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) })
}

// asXZ makes blocks of a given size.
func asXZ(text string, blockSize int64) string {
	return packed(text, func(w io.Writer) (io.WriteCloser, error) {
		return xz.WriterConfig{BlockSize: blockSize, DictCap: 1 << 12}.NewWriter(w)
	})
}

func compressedForms() map[string]string {
	return map[string]string{"gzip": zipped(packedText), "zstd": asZstd(packedText), "xz": asXZ(packedText, 3), "bzip2": bzipped}
}

func TestCompressedForms(t *testing.T) {
	const skippableFrame = "\x50\x2a\x4d\x18\x01\x00\x00\x00?"
	forms := compressedForms()
	forms["pzstd"], forms["padded xz"] = skippableFrame+forms["zstd"], forms["xz"]+"\x00\x00\x00\x00"
	for name, file := range forms {
		lines, warnings, err := readAll(t.Context(), strings.NewReader(file+file), Options{})
		if !slices.Equal(lines, []string{"a", "ñ", "a", "ñ"}) || warnings != nil || err != nil {
			t.Errorf("%s: got %q, %q, %v", name, lines, warnings, err)
		}
		if text, err := io.ReadAll(Unzipped(strings.NewReader(file))); string(text) != packedText || err != nil {
			t.Errorf("%s: Unzipped gives %q (%v)", name, text, err)
		}
	}
}

func TestCutOffDataIsAnErrorWhereverItEnds(t *testing.T) {
	for name, file := range compressedForms() {
		for end := magicSize; end < len(file); end++ {
			_, _, err := readAll(t.Context(), strings.NewReader(file[:end]), Options{})
			if err == nil || !strings.Contains(err.Error(), "the "+name+" data is") {
				t.Errorf("%s, %d of %d bytes: got %v", name, end, len(file), err)
			}
		}
	}
}

// withHugeWindow makes the last block of xz data ask for 4 GiB.
func withHugeWindow(file string) string {
	const lzma2, headerSize, windowAt, hugeCode = "\x02\x00\x21\x01", 12, 4, 40
	data := []byte(file)
	header := data[bytes.LastIndex(data, []byte(lzma2)):][:headerSize]
	header[windowAt] = hugeCode
	binary.LittleEndian.PutUint32(header[headerSize-crc32.Size:], crc32.ChecksumIEEE(header[:headerSize-crc32.Size]))
	return string(data)
}

func TestLimitsOfCompressedData(t *testing.T) {
	for name, c := range map[string]struct {
		file string
		want error
	}{
		"xz's window":        {withHugeWindow(asXZ(packedText, 100)), errWindow},
		"a later xz block's": {withHugeWindow(asXZ(packedText, 3)), errWindow},
		"zstd's window":      {"\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00a", errWindow},
		"zstd's expansion":   {strings.Repeat(asZstd(strings.Repeat("a", 1<<20)+"\n"), 32), errExpansion},
	} {
		if _, _, err := readAll(t.Context(), strings.NewReader(c.file), Options{}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestField(t *testing.T) {
	for token, want := range map[string]string{"a\u00a0|||": "a\u00a0|||", "a b\tc\r\n\u2028": "a␣b␉c␍␊␤", "": "␣"} {
		if got := Field(token); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
