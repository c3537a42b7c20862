package textio

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/transform"
)

const (
	gzipMagic = "\x1f\x8b"
	// headSize is the most that detection waits for when no line has ended.
	headSize = 1024
)

// byteOrderMarks lists UTF-32 first, since its little-endian mark begins with that of UTF-16.
var byteOrderMarks = []struct {
	mark     string
	encoding charset
}{
	{"\xff\xfe\x00\x00", utf32LE},
	{"\x00\x00\xfe\xff", utf32BE},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
	{utf8Mark, strictUTF8},
}

// otherFormats are files that get mistaken for text.
var otherFormats = []struct {
	offset        int
	magic, advice string
}{
	{4, "1AY&SY", "compressed with bzip2; pipe it through bzcat"},
	{257, "ustar\x00", "a tar archive; extract it"},
	{257, "ustar  \x00", "a tar archive; extract it"},
	{0, "\xfd7zXZ\x00", "compressed with xz; pipe it through xzcat"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through zstdcat"},
	{0, "PK\x03\x04", "a zip archive or an Office document; extract it, or save it as text"},
	{0, "exalign model\n\x00", "a model file; name it with option Model"},
	{0, gzipMagic, "gzipped twice; pipe it through zcat"},
}

// decode returns the text of in, decompressed and converted, and says how it was converted.
// Input that may be UTF-8 is passed on as it is, to be judged line by line.
func decode(in io.Reader, named charset, streamed bool) (io.Reader, charset, error) {
	head, in, err := peek(in, func(head []byte) bool { return bytes.HasPrefix(head, []byte(gzipMagic)) })
	if err == nil && bytes.HasPrefix(head, []byte(gzipMagic)) {
		head, in, err = peek(newGunzipper(in, !streamed), func([]byte) bool { return false })
	}
	if err != nil {
		return nil, named, err
	}
	for _, f := range otherFormats {
		if bytes.HasPrefix(head[min(f.offset, len(head)):], []byte(f.magic)) {
			return nil, named, fmt.Errorf("this is not text: it is %s", f.advice)
		}
	}
	encoding := detectEncoding(head, named)
	if encoding.decoder != nil {
		in = transform.NewReader(in, encoding.decoder.NewDecoder())
	}
	return in, encoding, nil
}

// peek reads until it has a line end, headSize bytes or enough, so it never waits past the first
// line. It returns what it read, and a reader of the whole input.
func peek(in io.Reader, enough func(head []byte) bool) (head []byte, whole io.Reader, err error) {
	head = make([]byte, 0, 4*headSize)
	for len(head) < headSize && !enough(head) && !bytes.ContainsAny(head, "\r\n") {
		n, err := in.Read(head[len(head):cap(head)])
		head = head[:len(head)+n]
		if errors.Is(err, io.EOF) {
			return head, bytes.NewReader(head), nil
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return head, io.MultiReader(bytes.NewReader(head), in), nil
}

func detectEncoding(head []byte, named charset) charset {
	if named.policy == mixedLines && bytes.HasPrefix(head, []byte(utf8Mark)) {
		return named
	}
	for _, m := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.encoding
		}
	}
	if named.policy != guessLines && named.name != eitherUTF16.name {
		return named
	}
	guess, ok := guessUTF16(head)
	if !ok {
		return named
	}
	guess.guessed = named.policy == guessLines
	return guess
}

// guessUTF16 recognises UTF-16 without a mark. In tokenised text of any script, most bytes with the
// value of a space or a line end are that character, and so have a zero as their other half.
func guessUTF16(head []byte) (charset, bool) {
	var blanks, little, big int
	for k, b := range head {
		if b != ' ' && b != '\t' && b != '\n' && b != '\r' {
			continue
		}
		other := k ^ 1
		if other == len(head) {
			break
		}
		blanks++
		if head[other] == 0 && other > k {
			little++
		} else if head[other] == 0 {
			big++
		}
	}
	switch {
	case 2*little > blanks:
		return utf16LE, true
	case 2*big > blanks:
		return utf16BE, true
	}
	return charset{}, false
}
