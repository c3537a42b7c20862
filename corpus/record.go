package corpus

import (
	"bytes"
	"fmt"
	"unicode"

	"github.com/exalign/exalign/internal/ground/textio"
)

// tokenEnd follows each token of a sentence that was given as a list. It cannot occur in UTF-8.
const tokenEnd = 0xFF

// A sentence is one side of a pair, before it is split into tokens.
type sentence[Text string | []byte] struct {
	text Text
	// listed says that the tokens were given one by one. Each is then followed by tokenEnd.
	listed bool
}

// A record is one pair as its file has it: a line, a row of a table or a unit of TMX. Its bytes are
// valid until the file is next read.
type record struct {
	source, target sentence[[]byte]
	number         sentenceNumber
}

// A pairFormat reads the records of a file that has both sides.
type pairFormat interface {
	// read fills in the next record, and reports whether there is one.
	read(r *record) (bool, error)
	// ready reports whether read would return without waiting for another process.
	ready() bool
}

// A textFile is one file of a corpus: it has both sides of each pair, or one.
type textFile struct {
	lineFile
	options ReadOptions
	warn    func(string)
	// recordLine is the line on which the current record starts.
	recordLine int

	// A file with both sides has a format, once its first text has shown which.
	format     pairFormat
	blankAhead int // the number of lines before that text that have been seen to be blank
	// A file with one side has a layout, in the same way.
	layout sideLayout

	warnedOfSpace, warnedOfControl, warnedOfMarks bool
}

// textFiles are the one or two files of a corpus.
type textFiles []*textFile

func (fs textFiles) close() {
	for _, f := range fs {
		f.Close()
	}
}

func (fs textFiles) name() string {
	if len(fs) == 1 {
		return fs[0].Name()
	}
	return fs[0].Name() + " and " + fs[1].Name()
}

// errorAt returns an error about a line, or about the whole file if line is 0.
func (f *textFile) errorAt(line int, format string, args ...any) error {
	return &textio.Error{File: f.Name(), Line: line, Err: fmt.Errorf(format, args...)}
}

func (f *textFile) warnAt(line int, format string, args ...any) {
	f.warn(f.errorAt(line, format, args...).Error())
}

// nextLine advances to a line that starts a record.
func (f *textFile) nextLine() bool {
	more := f.Scan()
	f.recordLine = f.Line()
	return more
}

// nextTextLine is nextLine for a format in which a blank line is no record.
func (f *textFile) nextTextLine() bool {
	for f.nextLine() {
		if !isBlankLine(f.Bytes()) {
			return true
		}
	}
	return false
}

// textIsReady is Ready for such a format. It passes the blank lines that have arrived.
func (f *textFile) textIsReady() bool {
	for {
		if line, ok := f.Peek(0, false); !ok {
			return f.Ready()
		} else if !isBlankLine(line) || !f.Scan() {
			return true
		}
	}
}

// breaksToSpaces makes the line breaks within a sentence separate tokens. Every character keeps its place.
func breaksToSpaces(text []byte) []byte {
	for _, lineBreak := range []byte("\n\r") {
		for rest := text; ; {
			k := bytes.IndexByte(rest, lineBreak)
			if k < 0 {
				break
			}
			rest[k] = ' '
			rest = rest[k:]
		}
	}
	return text
}

// checkToken warns of the file's first unusual space and of its first control character.
func (f *textFile) checkToken(token string) {
	c, found := oddCharacter(token)
	if !found {
		return
	}
	kind, warned := "unusual space", &f.warnedOfSpace
	if unicode.IsControl(c) {
		kind, warned = "control character", &f.warnedOfControl
	}
	if !*warned {
		*warned = true
		f.warnAt(f.recordLine, "the token %s has the %s %U; only space and tab separate tokens (later cases are not listed)", textio.Quote(token), kind, c)
	}
}
