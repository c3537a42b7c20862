package corpus

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/exalign/exalign/internal/ground/textio"
)

// maxXMLDepth bounds the stack of open elements. TMX needs about seven.
const maxXMLDepth = 100

var errLongUnit = errors.New("a translation unit, or what lies between two, is longer than the limit of 16 MiB")

// A tmxUnit is a translation unit: one sentence in several languages.
type tmxUnit struct {
	line     int
	variants []tmxVariant
}

type tmxVariant struct {
	language string
	text     []byte
}

// A tmxParser reads the units of a translation memory in TMX 1.1 to 1.4b. encoding/xml ignores the
// document type, so no entity is ever expanded and no other file is opened.
type tmxParser struct {
	in      *xmlInput
	decoder *xml.Decoder
	depth   int
	// sourceLanguage is the header's srclang.
	sourceLanguage string
}

func newTMXParser(text io.Reader) *tmxParser {
	p := &tmxParser{in: &xmlInput{Reader: bufio.NewReader(text)}}
	p.decoder = xml.NewDecoder(p.in)
	p.decoder.Entity = xml.HTMLEntity
	p.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil } // textio has decoded it
	return p
}

func (p *tmxParser) line() int {
	line, _ := p.decoder.InputPos()
	return line
}

func (p *tmxParser) token() (xml.Token, error) {
	token, err := p.decoder.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return nil, explainXML(syntax.Msg)
	}
	switch token := token.(type) {
	case xml.StartElement:
		p.depth++
		if p.depth == 1 && token.Name.Local != "tmx" {
			return nil, fmt.Errorf("this is XML, but not TMX: its root is %s", textio.Quote(token.Name.Local))
		}
		if p.depth > maxXMLDepth {
			return nil, fmt.Errorf("the elements are nested deeper than the limit of %d", maxXMLDepth)
		}
	case xml.EndElement:
		p.depth--
	}
	return token, err
}

func explainXML(message string) error {
	const maxMessage = 200
	message = strings.ToValidUTF8(message[:min(len(message), maxMessage)], "")
	switch {
	case strings.Contains(message, "EOF"):
		return errors.New("the TMX file is cut off")
	case strings.Contains(message, "entity"):
		return fmt.Errorf("this is not valid XML: %s; write & as &amp;, and note that a document's own entities are never expanded", message)
	case strings.Contains(message, "UTF-8"):
		return errors.New("the line is not valid UTF-8; name the encoding with option Encoding")
	}
	return fmt.Errorf("this is not valid XML: %s", message)
}

// next returns the next unit, or io.EOF.
func (p *tmxParser) next() (tmxUnit, error) {
	p.in.count = 0
	for {
		token, err := p.token()
		if err != nil {
			return tmxUnit{}, err
		}
		switch element, _ := token.(xml.StartElement); element.Name.Local {
		case "header":
			p.sourceLanguage = attribute(element, "srclang")
		case "tu":
			if p.sourceLanguage == "" || p.sourceLanguage == "*all*" {
				p.sourceLanguage = attribute(element, "srclang")
			}
			return p.unit()
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// unit reads the rest of a <tu>.
func (p *tmxParser) unit() (tmxUnit, error) {
	u := tmxUnit{line: p.line()}
	language := ""
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return u, err
		}
		switch element, _ := token.(xml.StartElement); element.Name.Local {
		case "tuv":
			if language = attribute(element, "lang"); language == "" || len(language) > maxNameLength {
				return u, errors.New("the <tuv> has no xml:lang with the tag of a language")
			}
		case "seg":
			text, err := p.segment()
			if err != nil {
				return u, err
			}
			if u.variants = append(u.variants, tmxVariant{language, text}); len(u.variants) > maxColumns {
				return u, fmt.Errorf("the unit has more segments than the limit of %d", maxColumns)
			}
		}
	}
	return u, nil
}

// segment reads the rest of a <seg>, and returns its text without the codes of the original document.
func (p *tmxParser) segment() ([]byte, error) {
	var text []byte
	codeDepth := 0 // of the open element that holds such a code, if any
	afterPlaceholder := false
	for depth := p.depth; p.depth >= depth; {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		if p.depth < codeDepth {
			codeDepth = 0
		}
		if codeDepth > 0 {
			continue
		}
		switch token := token.(type) {
		case xml.CharData:
			if afterPlaceholder && wouldJoinWords(text, token) {
				text = append(text, ' ')
			}
			text, afterPlaceholder = append(text, token...), false
		case xml.StartElement:
			switch token.Name.Local {
			case "ph", "ut": // often a line break or a picture, which stands between words
				codeDepth, afterPlaceholder = p.depth, true
			case "bpt", "ept", "it", "sub":
				codeDepth = p.depth
			}
		}
	}
	return breaksToSpaces(text), nil
}

func wouldJoinWords(before, after []byte) bool {
	last, _ := utf8.DecodeLastRune(before)
	first, _ := utf8.DecodeRune(after)
	return unicode.In(first, unicode.L, unicode.N) && (unicode.In(last, unicode.L, unicode.N) || strings.ContainsRune(".,:;!?", last))
}

// An xmlInput limits the size of a unit. It also turns control characters, and references to them, into
// spaces: XML forbids them, but translation tools copy them from word processors.
type xmlInput struct {
	*bufio.Reader
	count int // the bytes since the last unit
}

// controlReference matches the rest of a reference to a character that may be one of those, after its "&".
var controlReference = regexp.MustCompile(`^#(?:x0*([01]?[0-9a-fA-F])|0*([0-9]{1,2}));`)

func (in *xmlInput) ReadByte() (byte, error) {
	if in.count++; in.count > textio.MaxLine {
		return 0, errLongUnit
	}
	b, err := in.Reader.ReadByte()
	switch {
	case err != nil:
		return 0, err
	case b == 0:
		return 0, errors.New("the line has a NUL byte: the file is binary or damaged, or is UTF-16 and needs option Encoding")
	case b < ' ' && b != '\n' || b == '&' && in.skipControlReference():
		return ' ', nil
	}
	return b, nil
}

func (in *xmlInput) skipControlReference() bool {
	const longest = len("#x0000001F;")
	ahead, _ := in.Peek(longest) // an error comes again from ReadByte
	if !bytes.HasPrefix(ahead, []byte("#")) {
		return false
	}
	match := controlReference.FindSubmatch(ahead)
	if match == nil {
		return false
	}
	if code, _ := strconv.Atoi(string(match[2])); code >= ' ' {
		return false
	}
	_, err := in.Discard(len(match[0]))
	return err == nil
}
