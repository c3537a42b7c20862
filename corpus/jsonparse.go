package corpus

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/exalign/exalign/internal/ground/textio"
)

// These limits bound the stack, and the memory for the names of nested keys.
const (
	maxJSONDepth = 100
	maxJSONNames = 1 << 20
	maxJSONKeys  = 100_000
)

// A jsonKind is the type of a value.
type jsonKind int

const (
	jsonString jsonKind = iota
	jsonTokens          // an array of strings
	jsonNumber
	jsonNull
	jsonOther
)

// A jsonField is a value that is not an object. The name of a nested one has dots, as in
// "translation.en". The items of a record that is an array are named by their numbers from 1.
type jsonField struct {
	name, text []byte
	kind       jsonKind
}

// A jsonParser takes apart one record of JSON Lines at a time, and allocates nothing once it is warm.
// Decoding into maps with encoding/json costs more than aligning the pair. Beyond RFC 8259, it takes
// the NaN and Infinity that Python writes, and tabs within strings.
type jsonParser struct {
	fields []jsonField // valid until the next record

	rest  []byte
	path  []byte // the name of the value that is being parsed
	names []byte // of the fields, end to end
	texts []byte // likewise
}

func (p *jsonParser) parse(line []byte) error {
	p.fields, p.rest, p.path, p.names, p.texts = p.fields[:0], line, p.path[:0], p.names[:0], p.texts[:0]
	var err error
	switch p.peek() {
	case '{':
		err = p.object(0, true)
	case '[':
		err = p.sequence(']', func(k int) error {
			p.path = strconv.AppendInt(p.path[:0], int64(k+1), 10)
			return p.value(1, true)
		})
	default:
		err = p.expected(`"{"`)
	}
	if p.peek(); err == nil && len(p.rest) > 0 {
		err = p.expected("the end of the line")
	}
	return err
}

// peek passes white space, and returns the next byte, or 0 at the end.
func (p *jsonParser) peek() byte {
	for ; len(p.rest) > 0; p.rest = p.rest[1:] {
		if b := p.rest[0]; !isBlank(b) && b != '\r' {
			return b
		}
	}
	return 0
}

// take passes the next byte if it is b.
func (p *jsonParser) take(b byte) bool {
	if p.peek() != b {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

var errJSONEnds = errors.New("the line ends within its record; JSON Lines has one whole record on each line (jq -c converts other JSON)")

func (p *jsonParser) expected(what string) error {
	if len(p.rest) == 0 {
		return errJSONEnds
	}
	return fmt.Errorf("this is not JSON: expected %s at %s", what, textio.Quote(p.rest))
}

// sequence parses the items of an object or an array, from its opening bracket.
func (p *jsonParser) sequence(closing byte, item func(k int) error) error {
	p.rest = p.rest[1:]
	for k := 0; !p.take(closing); k++ {
		if k > 0 && !p.take(',') {
			return p.expected(fmt.Sprintf(`"," or "%c"`, closing))
		}
		if err := item(k); err != nil {
			return err
		}
	}
	return nil
}

func (p *jsonParser) object(depth int, keep bool) error {
	parent := len(p.path)
	err := p.sequence('}', func(int) (err error) {
		if p.path = p.path[:parent]; depth > 0 {
			p.path = append(p.path, '.')
		}
		if p.path, err = p.appendString(p.path); err != nil {
			return err
		}
		if !p.take(':') {
			return p.expected(`":"`)
		}
		return p.value(depth+1, keep)
	})
	p.path = p.path[:parent]
	return err
}

// value parses any value. If keep is set, it adds the value's fields.
func (p *jsonParser) value(depth int, keep bool) (err error) {
	if depth > maxJSONDepth {
		return fmt.Errorf("the record is nested deeper than the limit of %d", maxJSONDepth)
	}
	start := len(p.texts)
	var kind jsonKind
	switch p.peek() {
	case '{':
		return p.object(depth, keep)
	case '[':
		kind, err = p.array(depth)
	case '"':
		p.texts, err = p.appendString(p.texts)
	default:
		kind, err = p.scalar()
	}
	if err != nil || !keep {
		return err
	}
	if len(p.fields) == maxJSONKeys || len(p.names) > maxJSONNames {
		return fmt.Errorf("the record has more keys than the limit of %d, or of 1 MiB for their names", maxJSONKeys)
	}
	p.names = append(p.names, p.path...)
	p.fields = append(p.fields, jsonField{name: p.names[len(p.names)-len(p.path):], text: p.texts[start:], kind: kind})
	return nil
}

func (p *jsonParser) array(depth int) (jsonKind, error) {
	kind := jsonTokens
	err := p.sequence(']', func(int) (err error) {
		if p.peek() != '"' {
			kind = jsonOther
			return p.value(depth+1, false)
		}
		p.texts, err = p.appendString(p.texts)
		p.texts = append(p.texts, tokenEnd)
		return err
	})
	return kind, err
}

func (p *jsonParser) scalar() (jsonKind, error) {
	end := bytes.IndexAny(p.rest, ",]} \t\r")
	if end < 0 {
		end = len(p.rest)
	}
	kind := jsonNumber
	switch word := p.rest[:end]; string(word) {
	case "null", "NaN": // the second is how Python writes a missing cell
		kind = jsonNull
	case "true", "false":
		kind = jsonOther
	default:
		if !isNumber(word) {
			return kind, p.expected("a value")
		}
		p.texts = append(p.texts, word...)
	}
	p.rest = p.rest[end:]
	return kind, nil
}

func (p *jsonParser) appendString(text []byte) ([]byte, error) {
	if !p.take('"') {
		return text, p.expected("a string")
	}
	for {
		end := 0
		for end < len(p.rest) && p.rest[end] != '"' && p.rest[end] != '\\' {
			end++
		}
		text = append(text, p.rest[:end]...)
		if p.rest = p.rest[end:]; len(p.rest) == 0 {
			return text, errJSONEnds
		}
		if p.rest[0] == '"' {
			p.rest = p.rest[1:]
			return text, nil
		}
		c, ok := p.escape()
		if !ok {
			return text, p.expected(`an escape such as \n or \u00e9`)
		}
		text = utf8.AppendRune(text, c)
	}
}

// escape passes an escape and returns its character. Half of a surrogate pair becomes U+FFFD.
func (p *jsonParser) escape() (rune, bool) {
	const letters, meanings, codeLength = `"\/bfnrt`, "\"\\/\b\f\n\r\t", len(`\u0000`)
	c, ok := parseEscapedCode(p.rest)
	if !ok {
		if len(p.rest) < 2 {
			return 0, false
		}
		k := bytes.IndexByte([]byte(letters), p.rest[1])
		if k < 0 {
			return 0, false
		}
		p.rest = p.rest[2:]
		return rune(meanings[k]), true
	}
	p.rest = p.rest[codeLength:]
	if utf16.IsSurrogate(c) {
		second, _ := parseEscapedCode(p.rest)
		if c = utf16.DecodeRune(c, second); c != utf8.RuneError {
			p.rest = p.rest[codeLength:]
		}
	}
	return c, true
}

// parseEscapedCode reads the \uXXXX that text starts with.
func parseEscapedCode(text []byte) (c rune, ok bool) {
	digits, ok := bytes.CutPrefix(text, []byte(`\u`))
	if !ok || len(digits) < 4 {
		return 0, false
	}
	code, err := strconv.ParseUint(string(digits[:4]), 16, 16)
	return rune(code), err == nil
}
