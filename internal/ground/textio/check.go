package textio

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const nameTheEncoding = "name the encoding with option Encoding, or use option Encoding mixed to read the lines that are not UTF-8 as Windows-1252"

// A checker remembers what the lines so far have shown about the encoding.
type checker struct {
	firstUTF8, firstLegacy int // the first line beyond ASCII in each encoding, or 0
	warnedOfDamage         bool
	decoded                []byte
}

// check returns the current line as valid UTF-8.
func (r *Reader) check(line []byte) ([]byte, error) {
	encoding := &r.lines.feed.encoding
	if encoding.guessed && r.number == 1 {
		r.Warnf("there is no byte-order mark; guessed %s (option Encoding overrides this)", encoding.name)
	}
	line = bytes.TrimPrefix(line, []byte(utf8Mark)) // on any line, because files get concatenated
	if bytes.IndexByte(line, 0) >= 0 {
		return nil, r.Errorf("the line has a NUL byte: the file is binary or damaged, or is UTF-16 and needs option Encoding")
	}
	switch {
	case encoding.decoder != nil:
		return line, r.checkDecoded(line, encoding)
	case r.options.Raw:
		return line, nil
	case utf8.Valid(line):
		if encoding.policy == guessLines && r.checker.firstUTF8 == 0 {
			return r.guessUTF8(line)
		}
		return line, nil
	case encoding.policy == mixedLines:
		return r.fromWindows1252(line), nil
	}
	return r.guessLegacy(line, encoding)
}

func (r *Reader) checkDecoded(line []byte, encoding *charset) error {
	if r.checker.warnedOfDamage || !bytes.Contains(line, []byte(string(utf8.RuneError))) {
		return nil
	}
	if encoding.policy == legacyLines {
		return r.Errorf("the line is not valid %s; name the right encoding with option Encoding", encoding.name)
	}
	r.checker.warnedOfDamage = true
	r.Warnf("the line has the replacement character U+FFFD, so it may not be valid %s", encoding.name)
	return nil
}

// guessUTF8 takes a line that is valid UTF-8 to be that, unless an earlier line speaks against it.
func (r *Reader) guessUTF8(line []byte) ([]byte, error) {
	switch {
	case utf8.RuneCount(line) == len(line):
	case r.checker.firstLegacy == 0:
		r.checker.firstUTF8 = r.number
	case utf8ByChance(line):
		return r.fromWindows1252(line), nil
	default:
		return nil, r.Errorf("the encodings are mixed: this line is UTF-8, but line %d is not; %s", r.checker.firstLegacy, nameTheEncoding)
	}
	return line, nil
}

// utf8ByChance reports whether a line of valid UTF-8 is rather Windows-1252 in which each letter
// beyond ASCII ends a word, before a quotation mark or a no-break space: "CAFÉ»", "groß“".
func utf8ByChance(line []byte) bool {
	const firstLead, lastLead = 0xC6, 0xDF // from Æ to ß; most of UTF-8's accented Latin letters start lower
	const afterWords = "\u00a0«»‘’“”…"
	for k := 0; k < len(line); k++ {
		if line[k] < utf8.RuneSelf {
			continue
		}
		endsWord := k > 0 && unicode.IsLetter(rune(line[k-1])) && line[k-1] < utf8.RuneSelf
		if !endsWord || line[k] < firstLead || line[k] > lastLead || !strings.ContainsRune(afterWords, charmap.Windows1252.DecodeByte(line[k+1])) {
			return false
		}
		k++
	}
	return true
}

// guessLegacy reads a line that is not UTF-8 as Windows-1252, unless something speaks against that.
func (r *Reader) guessLegacy(line []byte, encoding *charset) ([]byte, error) {
	valid, invalid, first := surveyUTF8(line)
	switch {
	case encoding.policy == utf8Lines || r.checker.firstLegacy == 0 && valid >= invalid:
		return nil, r.Errorf("byte %d (0x%02X) is not valid UTF-8; %s", first+1, line[first], nameTheEncoding)
	case r.checker.firstUTF8 > 0:
		return nil, r.Errorf("byte %d (0x%02X) is not valid UTF-8, though line %d is UTF-8; %s", first+1, line[first], r.checker.firstUTF8, nameTheEncoding)
	}
	for k, b := range line {
		if charmap.Windows1252.DecodeByte(b) == utf8.RuneError {
			return nil, r.Errorf("byte %d (0x%02X) is neither UTF-8 nor Windows-1252; name the encoding with option Encoding", k+1, b)
		}
	}
	if r.checker.firstLegacy == 0 {
		r.checker.firstLegacy = r.number
		r.Warnf("this is not UTF-8; guessed Windows-1252, which includes Latin-1 (option Encoding overrides this)")
	}
	return r.fromWindows1252(line), nil
}

// surveyUTF8 counts the valid characters beyond ASCII and the invalid bytes, and finds the first of those.
func surveyUTF8(line []byte) (valid, invalid, first int) {
	for k := 0; k < len(line); {
		c, size := utf8.DecodeRune(line[k:])
		if size > 1 {
			valid++
		} else if c == utf8.RuneError {
			if invalid++; invalid == 1 {
				first = k
			}
		}
		k += size
	}
	return valid, invalid, first
}

// fromWindows1252 decodes a line. The five undefined bytes keep their Latin-1 values, so that
// different tokens stay different.
func (r *Reader) fromWindows1252(line []byte) []byte {
	out := r.checker.decoded[:0]
	for _, b := range line {
		c := charmap.Windows1252.DecodeByte(b)
		if c == utf8.RuneError {
			c = rune(b)
		}
		out = utf8.AppendRune(out, c)
	}
	r.checker.decoded = out
	return out
}
