package textio

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const utf8Mark = "\xef\xbb\xbf"

// A policy says how each line is judged once the input has passed through its decoder, if any.
type policy int

const (
	guessLines   policy = iota // all UTF-8 or all Windows-1252
	utf8Lines                  // all UTF-8
	mixedLines                 // each line UTF-8 or Windows-1252
	unicodeLines               // from UTF-16 or UTF-32: U+FFFD is damage, or was in the text
	legacyLines                // from a code page: U+FFFD is a byte that it does not define
)

// A charset is a way to turn the input into UTF-8. The zero value guesses.
type charset struct {
	name    string
	decoder encoding.Encoding // nil if the input is passed on as it is
	policy  policy
	guessed bool
}

// The decoders keep a byte-order mark, which is then dropped like that of UTF-8.
var (
	strictUTF8  = charset{name: "UTF-8", policy: utf8Lines}
	utf16LE     = wide("UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM))
	utf16BE     = wide("UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))
	eitherUTF16 = wide("UTF-16", utf16LE.decoder)
	utf32LE     = wide("UTF-32LE", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM))
	utf32BE     = wide("UTF-32BE", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM))
)

func wide(name string, e encoding.Encoding) charset {
	return charset{name: name, decoder: e, policy: unicodeLines}
}

// CheckEncoding returns an error unless name is empty, "auto", "mixed" (each line is UTF-8 or else
// Windows-1252), or the WHATWG or IANA name of an encoding.
func CheckEncoding(name string) error {
	_, err := lookupEncoding(name)
	return err
}

func lookupEncoding(name string) (charset, error) {
	bare := strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))
	switch bare {
	case "", "auto":
		return charset{}, nil
	case "mixed":
		return charset{name: bare, policy: mixedLines}, nil
	case "utf8", "utf8sig":
		return strictUTF8, nil
	case "utf16":
		return eitherUTF16, nil
	case "utf16le":
		return utf16LE, nil
	case "utf16be":
		return utf16BE, nil
	case "utf32", "utf32le":
		return utf32LE, nil
	case "utf32be":
		return utf32BE, nil
	}
	for _, label := range []string{name, bare} {
		e, err := htmlindex.Get(label)
		if err != nil || e == encoding.Replacement {
			e, err = ianaindex.IANA.Encoding(label)
		}
		if err == nil && e != nil {
			return charset{name: name, decoder: e, policy: legacyLines}, nil
		}
	}
	return charset{}, fmt.Errorf("unknown encoding %q; use a name such as utf-8, utf-16, latin-1, windows-1251, shift_jis or mixed", name)
}
