package corpus

import (
	"bytes"

	"github.com/exalign/exalign/internal/ground/textio"
)

const bars = "|||"

// A barsFile has "source ||| target" on each line.
type barsFile struct {
	*textFile
	decidedOn int // the first line with any text
	numbering numbering
}

func newBarsFile(f *textFile, lines [][]byte) *barsFile {
	b := &barsFile{textFile: f, decidedOn: f.Line() + 1}
	if f.options.Header {
		f.Scan()
		lines = lines[1:]
	} else if source, target, _ := cutBars(lines[0]); namesSides([][][]byte{{source, target}}) {
		f.noteHeader(b.decidedOn)
	}
	b.numbering.detect(f, lines)
	return b
}

func (b *barsFile) ready() bool { return b.Ready() }

func (b *barsFile) read(r *record) (bool, error) {
	if !b.nextLine() {
		return false, b.Err()
	}
	line := b.numbering.cut(b.textFile, b.Bytes(), &r.number)
	if isBlankLine(line) {
		return true, nil
	}
	source, target, err := b.split(line)
	if err != nil {
		return false, err
	}
	if label, rest, found := bytes.Cut(target, []byte("\t")); found && r.number != 0 && parseSentenceNumber(label) == r.number {
		target = rest // the line was joined from two numbered files
	}
	r.target.text = unwrap(bytes.TrimLeft(target, blanks), &r.number)
	r.source.text = unwrap(bytes.TrimRight(source, blanks), &r.number)
	return true, nil
}

func (b *barsFile) split(line []byte) (source, target []byte, err error) {
	source, rest, ok := cutBars(line)
	switch {
	case !ok && bytes.Contains(line, []byte(bars)):
		return nil, nil, b.Errorf("the separator %s touches a word; it needs a space on each side", bars)
	case !ok && b.decidedOn < b.Line():
		return nil, nil, b.Errorf("there is no separator %s between source and target, as there is on line %d", bars, b.decidedOn)
	case !ok:
		return nil, nil, b.noSeparator(b.Line(), line)
	}
	target, third, more := cutBars(rest)
	switch {
	case !more || onlyLinks(third):
		return source, target, nil
	case bytes.IndexByte(line, '\r') >= 0:
		return nil, nil, b.Errorf("the line has a carriage return and more than one separator %s; the line ends seem to be mixed", bars)
	}
	return nil, nil, b.Errorf("the line has more than one separator %s, so it is unclear where the target starts and ends; "+
		"if it has several fields, choose two with option Columns", bars)
}

func (f *textFile) noSeparator(number int, line []byte) error {
	return f.errorAt(number, "there is no separator (%s or a tab) between source and target in %s; "+
		"if each language has a file of its own, name both, and if this is CSV, give option Columns", bars, textio.Quote(line))
}

// cutBars cuts line around the first token that is the separator.
func cutBars(line []byte) (before, after []byte, found bool) {
	for from := 0; ; {
		k := bytes.Index(line[from:], []byte(bars))
		if k < 0 {
			return line, nil, false
		}
		start, end := from+k, from+k+len(bars)
		if (start == 0 || isBlank(line[start-1])) && (end == len(line) || isBlank(line[end])) {
			return line[:start], line[end:], true
		}
		from = end
	}
}

func hasBars(line []byte) bool {
	_, _, found := cutBars(line)
	return found
}

func hasTab(line []byte) bool { return bytes.IndexByte(line, '\t') >= 0 }
