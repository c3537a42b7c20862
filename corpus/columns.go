package corpus

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/exalign/exalign/internal/ground/textio"
)

const (
	// minRowsNotText is the number of rows that shows that a column holds numbers or links.
	minRowsNotText = 5
	// minSentenceLength is the mean number of tokens that tells sentences from the entries of a glossary.
	minSentenceLength = 4
	// minRepeats is how often, on average, the values of a column must repeat to be labels.
	minRepeats = 3
	// maxColumns bounds the memory for a row. Further columns of a table, and further keys of JSON, cannot be chosen.
	maxColumns = 1000
	// maxListedColumns is the number of columns that a message lists.
	maxListedColumns = 12
)

// A columnPair has the columns of the two sentences, from 0.
type columnPair struct{ source, target int }

var firstTwo = columnPair{0, 1}

// A tableStart is the first rows of a table, of a CSV file or of JSON Lines. They show which columns have the sentences.
type tableStart struct {
	file  *textFile
	line  int // of the first row
	width int
	names []string // of the columns, or nil
	rows  [][][]byte
	// keys says that messages speak of keys, not of columns.
	keys bool
	// firstTwoByDefault says that what is unclear gets a warning and the first two columns, not an error.
	firstTwoByDefault bool
	// keepOrder says that the names may choose the columns, but not put the later one first.
	keepOrder bool
}

// takeNames moves the first row to the names.
func (t *tableStart) takeNames(header [][]byte) {
	t.rows = t.rows[1:]
	for _, cell := range header {
		cell, _ = unquoteCell(bytes.Trim(cell, blanks))
		t.names = append(t.names, string(cell))
	}
}

// choose returns the columns of the sentences. The options decide first, then names such as "source"
// and "target", then the names of two languages, and last what the cells hold.
func (t *tableStart) choose() (columnPair, error) {
	if t.file.options.Columns != "" {
		return t.chooseAsTold()
	}
	all := make([]int, t.width)
	profiles := make([]columnProfile, len(all))
	for k := range all {
		all[k], profiles[k] = k, t.profile(k)
	}
	text := filter(all, func(k int) bool { return profiles[k].text || len(t.rows) == 0 })
	sentences := filter(text, func(k int) bool { return !profiles[k].labels && (k < 2 && t.firstTwoByDefault || !profiles[k].words) })
	// Columns named "source" and "target" may only say where the sentences beside them are from, or in which languages.
	if p, ok := t.namedSides(all); ok && (len(sentences) < 2 || !profiles[p.source].metadata() || !profiles[p.target].metadata()) {
		return p, nil
	}
	languages := filter(t.named(all, languageName), func(k int) bool {
		return profiles[k].text && !profiles[k].words || !namesIdentifier(t.names[k])
	})
	languagesOfText := filter(languages, func(k int) bool { return slices.Contains(text, k) })
	for _, candidates := range [][]int{languagesOfText, text, sentences} {
		if len(candidates) == 2 {
			return columnPair{candidates[0], candidates[1]}, nil
		}
	}
	if len(text) > 2 {
		if len(sentences) < 2 {
			sentences = text
		}
		return firstTwo, t.tooMany(sentences)
	}
	if len(languages) == 2 {
		return columnPair{languages[0], languages[1]}, nil
	}
	return firstTwo, t.tooFew(all, profiles)
}

// namedSides returns the one column that is named like "source", and the one like "target".
func (t *tableStart) namedSides(all []int) (_ columnPair, ok bool) {
	sources, targets := t.named(all, sourceName), t.named(all, targetName)
	if len(sources) != 1 || len(targets) != 1 || sources[0] == targets[0] {
		return firstTwo, false
	}
	if t.keepOrder && targets[0] < sources[0] {
		sources, targets = targets, sources
	}
	return columnPair{sources[0], targets[0]}, true
}

func filter(columns []int, keep func(int) bool) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(k int) bool { return !keep(k) })
}

// named returns those of the columns that have a name of some kind.
func (t *tableStart) named(columns []int, kind nameKind) []int {
	return filter(columns, func(k int) bool { return k < len(t.names) && kindOfName(t.names[k])&kind != 0 })
}

func (t *tableStart) tooMany(text []int) error {
	if t.firstTwoByDefault && text[0] == 0 && text[1] == 1 {
		t.file.warnAt(t.line, "%s all have text; the first two are read, unless option Columns chooses others", t.list(text))
		return nil
	}
	return t.file.errorAt(t.line, "%s all have text; choose the source and the target with option Columns", t.list(text))
}

// tooFew takes the first two columns, unless there are others that are as likely. A table of
// numerals or of codes is read without a warning, but not one that pairs them with sentences.
func (t *tableStart) tooFew(all []int, profiles []columnProfile) error {
	if t.width > 2 && !t.firstTwoByDefault {
		return t.file.errorAt(t.line, "it is unclear which two of %s have the sentences; choose them with option Columns", t.list(all))
	}
	textElsewhere := slices.ContainsFunc(profiles[2:], func(p columnProfile) bool { return p.text })
	for k, p := range profiles[:2] {
		doubtful := p.data >= minRowsNotText && (t.width > 2 || profiles[1-k].tokens >= minSentenceLength*p.data)
		if !p.text && p.data > 0 && (doubtful || textElsewhere) {
			t.file.warnAt(t.line, "%s %s has numbers, links or identifiers, but is read as text; "+
				"choose the source and the target with option Columns, or name a file for each", t.noun(), t.label(k))
		}
	}
	return nil
}

// chooseAsTold finds the columns that the options give by name or by number.
func (t *tableStart) chooseAsTold() (columnPair, error) {
	var found [2]int
	all := make([]int, max(t.width, len(t.names)))
	for k := range all {
		all[k] = k
	}
	for side, wanted := range t.file.options.columns() {
		matches := t.matching(all, wanted)
		switch {
		case len(matches) == 0:
			return firstTwo, t.file.errorAt(t.line, "option Columns names %s, but there are only %s", textio.Quote(wanted), t.list(all))
		case len(matches) > 1:
			return firstTwo, t.file.errorAt(t.line, "option Columns names %s, which could be any of %s", textio.Quote(wanted), t.list(matches))
		}
		found[side] = matches[0]
	}
	if found[0] == found[1] {
		return firstTwo, t.file.errorAt(t.line, "option Columns names %s twice", t.label(found[0]))
	}
	return columnPair{found[0], found[1]}, nil
}

// matching returns the columns with a number, or else with a name. That may differ in case, or be the last part of a nested key.
func (t *tableStart) matching(all []int, wanted string) []int {
	if number, ok := columnNumber(wanted); ok {
		return filter(all, func(k int) bool { return k+1 == number })
	}
	var matches []int
	for _, match := range []func(name string) bool{
		func(name string) bool { return name == wanted },
		func(name string) bool { return strings.EqualFold(name, wanted) },
		func(name string) bool { return t.keys && strings.HasSuffix(name, "."+wanted) },
	} {
		if len(matches) == 0 {
			matches = filter(all, func(k int) bool { return k < len(t.names) && match(t.names[k]) })
		}
	}
	return matches
}

func columnNumber(text string) (int, bool) {
	n, err := strconv.Atoi(text)
	return n, err == nil
}

// label returns a column's name for a message, or else its number.
func (t *tableStart) label(column int) string {
	if column < len(t.names) && t.names[column] != "" {
		return textio.Quote(t.names[column])
	}
	return strconv.Itoa(column + 1)
}

func (t *tableStart) noun() string {
	if t.keys {
		return "key"
	}
	return "column"
}

func (t *tableStart) list(columns []int) string {
	var labels []string
	for _, k := range columns[:min(len(columns), maxListedColumns+1)] {
		labels = append(labels, t.label(k))
	}
	return fmt.Sprintf("the %ss %s", t.noun(), listed(labels))
}

// listed returns "a, b and c", and shortens a long list.
func listed(items []string) string {
	if len(items) > maxListedColumns {
		return strings.Join(items[:maxListedColumns], ", ") + ", ..."
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func (t *tableStart) describe(p columnPair) string {
	return fmt.Sprintf("the source is %s %s and the target is %[1]s %[3]s (option Columns overrides this)", t.noun(), t.label(p.source), t.label(p.target))
}

// A columnProfile says what the cells of a column hold.
type columnProfile struct {
	text   bool // most of those that are not blank hold text
	words  bool // each holds at most one word of ASCII letters
	labels bool // they hold a few values again and again, or only the codes of languages
	data   int  // how many are neither blank nor text
	tokens int  // in all of them
}

// metadata reports whether the cells hold labels, numbers or identifiers.
func (p columnProfile) metadata() bool { return p.labels || !p.text && p.data > 0 }

func (t *tableStart) profile(column int) columnProfile {
	var cells [][]byte
	distinct := map[string]bool{}
	var p columnProfile
	for _, row := range t.rows {
		cell := bytes.Trim(cellAt(row, column), blanks)
		if len(cell) == 0 {
			continue
		}
		cells = append(cells, cell)
		distinct[string(cell)] = true
		p.tokens += countTokens(cell)
		if !isText(cell) {
			p.data++
		}
	}
	p.text = 2*p.data < len(cells)
	p.words = every(cells, func(cell []byte) bool {
		return !bytes.ContainsFunc(cell, func(c rune) bool { return c >= utf8.RuneSelf || !unicode.IsLetter(c) && c != '-' })
	})
	repeated := len(cells) >= minRepeats*len(distinct)
	p.labels = repeated && (p.words || len(distinct) == 1) || p.words && every(cells, func(cell []byte) bool { return kindOfName(string(cell)) == languageName })
	return p
}

// isText reports whether a cell that is not blank could be a sentence, and is not numbers, links, a date, a URL or an identifier.
func isText(cell []byte) bool {
	if !bytes.ContainsFunc(cell, unicode.IsLetter) || onlyNumbers(cell) || onlyLinks(cell) {
		return false
	}
	first, rest := nextToken(cell)
	if bytes.HasPrefix(first, []byte("http")) && bytes.Contains(first, []byte("://")) {
		return !isBlankLine(rest) && !bytes.Contains(rest, []byte("://"))
	}
	if !isBlankLine(rest) || utf8.RuneCount(first) < len(first) {
		return true
	}
	return !bytes.ContainsAny(bytes.TrimRight(first, ".!?"), "0123456789_/.")
}
