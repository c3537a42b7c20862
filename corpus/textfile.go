package corpus

import (
	"bytes"
	"strconv"
	"unicode"

	"github.com/exalign/exalign/internal/ground/textio"
)

const bars = "|||"

// A textFile is one file of a corpus: it has both sides of each pair, or one.
type textFile struct {
	lineFile
	decidedOn int  // the line that showed how the sides are separated, or 0
	tabs      bool // they are separated by a tab, not by bars
	table     table

	warnedOfSpace, warnedOfControl, warnedOfNumber bool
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

// sentence returns the current line of a file that has one side.
func (f *textFile) sentence() []byte {
	if f.Line() == 1 {
		if _, _, ok := cutBars(f.Bytes()); ok {
			f.Warnf("%s is read as a word, because with two files each has one language", bars)
		}
	}
	return f.unwrap(f.Bytes())
}

// pair returns the two sides of the current line. The first line with any text decides on the separator.
func (f *textFile) pair() (source, target []byte, err error) {
	line := f.Bytes()
	if token, _ := nextToken(line); len(token) == 0 {
		return nil, nil, nil
	}
	if f.decidedOn == 0 {
		_, _, hasBars := cutBars(line)
		f.decidedOn, f.tabs = f.Line(), !hasBars && bytes.IndexByte(line, '\t') >= 0
	}
	if f.tabs {
		source, target, err = f.splitAtTab(line)
	} else {
		source, target, err = f.splitAtBars(line)
	}
	return f.unwrap(source), f.unwrap(target), err
}

func (f *textFile) splitAtBars(line []byte) (source, target []byte, err error) {
	source, rest, ok := cutBars(line)
	switch {
	case !ok && bytes.Contains(line, []byte(bars)):
		return nil, nil, f.Errorf("the separator %s touches a word; it needs a space on each side", bars)
	case !ok && f.decidedOn < f.Line():
		return nil, nil, f.Errorf("there is no separator %s between source and target, as there is on line %d", bars, f.decidedOn)
	case !ok:
		return nil, nil, f.Errorf("there is no separator (%s or a tab) between source and target in %s; "+
			"if each language has a file of its own, name both", bars, textio.Quote(line))
	}
	target, third, more := cutBars(rest)
	switch {
	case !more || onlyLinks(third):
		return source, target, nil
	case bytes.IndexByte(line, '\r') >= 0:
		return nil, nil, f.Errorf("the line has a carriage return and more than one separator %s; the line ends seem to be mixed", bars)
	}
	return nil, nil, f.Errorf("the line has more than one separator %s, so it is unclear where the target starts and ends", bars)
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

// unwrap removes the <s snum=N> and </s> that the alignment workshops of 2003 and 2005 put around each sentence.
func (f *textFile) unwrap(text []byte) []byte {
	if first, _ := nextToken(text); string(first) != "<s" {
		return text
	}
	_, rest := nextToken(text)
	rest, opens := bytes.CutPrefix(bytes.TrimLeft(rest, blanks), []byte("snum="))
	rest, closes := bytes.CutSuffix(bytes.TrimRight(rest, blanks), []byte("</s>"))
	label, sentence, labelled := bytes.Cut(rest, []byte(">"))
	if !opens || !closes || !labelled {
		return text
	}
	if n, err := strconv.Atoi(string(bytes.Trim(label, `"' `))); (err != nil || n != f.Line()) && !f.warnedOfNumber {
		f.warnedOfNumber = true
		f.Warnf("the sentence is numbered %s, but sentences and gold links are matched by line number", textio.Quote(label))
	}
	return sentence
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
		f.Warnf("the token %s has the %s %U; only space and tab separate tokens (later cases are not listed)", textio.Quote(token), kind, c)
	}
}
