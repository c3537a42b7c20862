package corpus

import (
	"bytes"
	"slices"
)

// The start of a file is examined up to these sizes, to find its format and its columns.
const (
	sampleLines = 100
	sampleBytes = 1 << 20
)

// sample returns the next lines without passing them. It waits for the first few that are needed.
// Unless the whole file is to be read in any case, it adds only those that have arrived.
func (f *textFile) sample(needed int) [][]byte {
	var lines [][]byte
	for size := 0; len(lines) < needed || len(lines) < sampleLines && size < sampleBytes; {
		line, ok := f.Peek(len(lines), len(lines) < needed || f.options.Whole)
		if !ok {
			break
		}
		lines = append(lines, line)
		size += len(line)
	}
	return lines
}

// firstRows is the number of lines that make the first record, and the header if there is one.
func (o ReadOptions) firstRows() int {
	if o.hasHeader() {
		return 2
	}
	return 1
}

// read reads the next record of a file that has both sides.
func (f *textFile) read(r *record) (bool, error) {
	*r = record{}
	if f.format == nil && f.blankAhead == 0 {
		if err := f.detect(); err != nil {
			return false, err
		}
	}
	if f.format != nil {
		return f.format.read(r)
	}
	f.blankAhead = max(0, f.blankAhead-1)
	return f.nextLine(), f.Err()
}

func (f *textFile) ready() bool {
	if f.format != nil {
		return f.format.ready()
	}
	if head, arrived := f.Head(false); !arrived || startsTMX(head) {
		return arrived
	}
	return f.Ready()
}

// detect finds the format from the first line with any text. In the formats that give each line a
// pair, the blank lines before that are pairs too, so it leaves them to be read first.
func (f *textFile) detect() (err error) {
	if head, _ := f.Head(true); startsTMX(head) {
		f.format, err = newTMXFile(f)
		return err
	}
	if line, ok := f.Peek(0, true); ok && f.Line() >= sampleLines && isBlankLine(line) { // no need to look further each time
		return nil
	}
	lines := f.sample(1)
	first := slices.IndexFunc(lines, func(line []byte) bool { return !isBlankLine(line) })
	if first < 0 {
		f.blankAhead = len(lines)
		return nil
	}
	switch line := lines[first]; {
	case startsJSON(line):
		f.format, err = newJSONFile(f, lines)
	case !hasTab(line) && !bytes.Contains(line, []byte(bars)):
		for range first {
			f.Scan()
		}
		f.format, err = newCSVFile(f)
	case first > 0:
		f.blankAhead = first
	case separatedByTabs(lines, f.options.Columns != ""):
		f.format, err = newTableFile(f, splitAtTabs)
	case f.options.Columns != "":
		f.format, err = newTableFile(f, splitAtBars)
	default:
		f.format = newBarsFile(f, lines)
	}
	return err
}

// separatedByTabs tells a table from a file with bars. If the first line has both, the bars separate
// the sides, unless other lines show that they are part of a sentence or the user has named columns.
func separatedByTabs(lines [][]byte, columnsNamed bool) bool {
	if !hasTab(lines[0]) || !hasBars(lines[0]) {
		return hasTab(lines[0])
	}
	lines = slices.DeleteFunc(slices.Clone(lines), isBlankLine)
	return every(lines, hasTab) && (columnsNamed || !every(lines, hasBars))
}

func every[Element any](elements []Element, test func(Element) bool) bool {
	return !slices.ContainsFunc(elements, func(e Element) bool { return !test(e) })
}
