package textio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"

	"golang.org/x/text/transform"
)

// headSize is the most that detection waits for when no line has ended.
const headSize = 1024

// xmlDeclaration matches the start of an XML file that names its encoding, on a line that is no pair of sentences.
var xmlDeclaration = regexp.MustCompile(`^<\?xml [^>]*encoding *= *["']([\w-]+)["'][^>]*>\s*(<|$)`)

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
	{257, "ustar\x00", "a tar archive; extract it"},
	{257, "ustar  \x00", "a tar archive; extract it"},
	{0, "PK\x03\x04", "a zip archive or an Office document; extract it, or save it as text"},
	{0, "exalign model\n\x00", "a model file; name it with option Model"},
}

// decode returns the text of in, decompressed and converted, and says how it was converted.
// Input that may be UTF-8 is passed on as it is, to be judged line by line.
func decode(in io.Reader, named charset, streamed bool) (io.Reader, charset, error) {
	head, in, err := peek(in)
	if format := compressionOf(head); format != nil {
		head, in, err = peek(newDecompressor(in, format, !streamed))
		if compressionOf(head) != nil {
			err = fmt.Errorf("this is not text: it is compressed twice; pipe it through %s", format.tool)
		}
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

// peek reads until it has a line end, headSize bytes or the mark of a compressed format, so it never
// waits past the first line. It returns what it read, and a reader of the whole input.
func peek(in io.Reader) (head []byte, whole io.Reader, err error) {
	head = make([]byte, 0, 4*headSize)
	for len(head) < headSize && compressionOf(head) == nil && !bytes.ContainsAny(head, "\r\n") {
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
		return declaredEncoding(head, named)
	}
	guess.guessed = named.policy == guessLines
	return guess
}

// declaredEncoding returns the code page that an XML file names, if the caller named no encoding. A
// declaration of UTF-16 that can be read as ASCII was left behind by a conversion, and is ignored.
func declaredEncoding(head []byte, named charset) charset {
	if match := xmlDeclaration.FindSubmatch(head); match != nil && named.policy == guessLines {
		if declared, err := lookupEncoding(string(match[1])); err == nil && declared.policy == legacyLines {
			return declared
		}
	}
	return named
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
