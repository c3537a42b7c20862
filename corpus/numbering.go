package corpus

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A sentenceNumber is the number that a file gives a sentence, plus one. Zero means that it gives none.
type sentenceNumber int32

// maxSentenceNumber is the highest number that is kept. A sentence with a higher one counts as having none.
const maxSentenceNumber = 1<<31 - 3

func numberFrom(n int) sentenceNumber { return sentenceNumber(n + 1) }

// written returns the number as the file has it.
func (n sentenceNumber) written() int { return int(n) - 1 }

func parseSentenceNumber(text []byte) sentenceNumber {
	n, rest, ok := cutNumber(bytes.Trim(text, blanks), maxSentenceNumber)
	if !ok || len(rest) > 0 || n > maxSentenceNumber {
		return 0
	}
	return numberFrom(n)
}

// unwrap removes the <s snum=N> and </s> that the alignment workshops of 2003 and 2005 put around
// each sentence, and stores the number.
func unwrap(text []byte, number *sentenceNumber) []byte {
	first, rest := nextToken(text)
	if string(first) != "<s" {
		return text
	}
	rest, opens := bytes.CutPrefix(bytes.TrimLeft(rest, blanks), []byte("snum="))
	rest, closes := bytes.CutSuffix(bytes.TrimRight(rest, blanks), []byte("</s>"))
	label, sentence, labelled := bytes.Cut(rest, []byte(">"))
	if !opens || !closes || !labelled {
		return text
	}
	*number = parseSentenceNumber(bytes.Trim(label, `"' `))
	return bytes.Trim(sentence, blanks)
}

const (
	// minLinesLabelled is the number of lines that shows that labels such as "s1" or "doc2.3" are not text.
	minLinesLabelled = 3
	// minLinesWithColumns is the number of lines that shows that a tab within a sentence is no accident.
	minLinesWithColumns = 2
)

// isLabel reports whether a cell is a number, an identifier or a URL, and not the "1." or "(a)" of a list.
func isLabel(cell []byte) bool {
	cell = bytes.Trim(cell, " ")
	last, _ := utf8.DecodeLastRune(cell)
	return countTokens(cell) == 1 && !isText(cell) && (unicode.In(last, unicode.L, unicode.N) || last == '/')
}

// A numbering removes the number and the tab that start each line of some files.
type numbering struct{ numbered, warned bool }

// detect decides from the first lines, and warns of any other column that will be read as words.
func (n *numbering) detect(f *textFile, lines [][]byte) {
	lines = slices.DeleteFunc(slices.Clone(lines), isBlankLine)
	if n.numbered = areNumbered(lines); n.numbered {
		f.warnAt(0, "each line starts with a number or a label, and a tab; these are left out of the text")
	}
	withColumns := 0
	for _, line := range lines {
		if source, target, _ := cutBars(line); n.hasColumns(source) || n.hasColumns(target) {
			withColumns++
		}
	}
	if withColumns >= minLinesWithColumns && 2*withColumns > len(lines) {
		f.warnAt(0, "most lines seem to have columns, but their tabs are read as spaces; remove the columns that are not sentences, or choose with option Columns")
	}
}

// hasColumns reports whether a side has a tab between words, apart from that of its number. Without a space, tabs separate tokens.
func (n *numbering) hasColumns(side []byte) bool {
	if label, text, _ := bytes.Cut(bytes.TrimLeft(side, blanks), []byte("\t")); n.numbered && isLabel(label) {
		side = text
	}
	side = bytes.Trim(side, blanks)
	return hasTab(side) && bytes.ContainsRune(side, ' ')
}

// areNumbered reports whether each line has a label of its own. If there are few, they
// must have no further tab, or else the tabs could be separating tokens.
func areNumbered(lines [][]byte) bool {
	seen := map[string]bool{}
	plainNumbers, withText := true, 0
	for _, line := range lines {
		label, text, _ := bytes.Cut(bytes.TrimRight(line, blanks), []byte("\t"))
		if !isLabel(label) || seen[string(label)] || bytes.HasPrefix(bytes.TrimLeft(text, blanks), []byte(bars)) && withText == 0 {
			return false
		}
		seen[string(label)] = true
		plainNumbers = plainNumbers && parseSentenceNumber(label) != 0
		if len(text) > 0 && (!hasTab(text) || len(lines) >= minRowsNotText) {
			withText++
		}
	}
	return 2*withText > len(seen) && (plainNumbers || len(seen) >= minLinesLabelled)
}

// cut returns the line without its label, and stores the number.
func (n *numbering) cut(f *textFile, line []byte, number *sentenceNumber) []byte {
	if !n.numbered || isBlankLine(line) {
		return line
	}
	label, text, _ := bytes.Cut(line, []byte("\t"))
	if *number = parseSentenceNumber(label); *number != 0 || isLabel(label) {
		return text
	}
	if !n.warned {
		n.warned = true
		f.Warnf("the line has no number, as the first lines have, so all of it is read as text (later cases are not listed)")
	}
	return line
}

// setNumber stores the number of pair k, the last so far. The result stays nil while no pair has one,
// and may end before the last pair.
func setNumber(numbers []sentenceNumber, k int, n sentenceNumber) []sentenceNumber {
	if n == 0 {
		return numbers
	}
	return append(append(numbers, make([]sentenceNumber, k-len(numbers))...), n)
}
