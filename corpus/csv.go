package corpus

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
)

// csvDelimiters are tried in this order. Sentences have more commas than semicolons, so a semicolon on every line says more.
const csvDelimiters = ";,"

// A csvParser parses the rows of RFC 4180, which may span lines. It is given one line at a time, so it
// serves both a sample and a pipe, where encoding/csv would read ahead and have no limit on a row's size.
// A quotation mark within an unquoted cell is text, and spaces around a quoted cell are ignored.
type csvParser struct {
	delimiter byte
	text      []byte // the row's cells, end to end
	ends      []int  // of each cell
	open      bool   // the last line ended within quotation marks
}

var errAfterQuote = errors.New(`text follows the closing quotation mark of a cell; within a quoted cell, write "" for "`)

// add parses a line. The row is complete unless p.open is set.
func (p *csvParser) add(line []byte) error {
	if p.open {
		p.text = append(p.text, ' ')
	} else {
		p.text, p.ends = p.text[:0], p.ends[:0]
	}
	for more := true; more; {
		if !p.open {
			if rest, quoted := bytes.CutPrefix(bytes.TrimLeft(line, " "), []byte(`"`)); quoted {
				line, p.open = rest, true
			}
		}
		quoted := p.open
		if quoted {
			if line = p.addQuoted(line); p.open {
				return nil
			}
		}
		var cell []byte
		cell, line, more = bytes.Cut(line, []byte{p.delimiter})
		if !quoted {
			p.text = append(p.text, cell...)
		} else if !isBlankLine(cell) {
			return errAfterQuote
		}
		if p.ends = append(p.ends, len(p.text)); len(p.ends) > maxColumns {
			return fmt.Errorf("the row has more cells than the limit of %d", maxColumns)
		}
	}
	return nil
}

// addQuoted adds the text up to the closing quotation mark, and returns what follows that.
func (p *csvParser) addQuoted(line []byte) []byte {
	for {
		text, rest, found := bytes.Cut(line, []byte(`"`))
		p.text = append(p.text, text...)
		if !found {
			return nil
		}
		var doubled bool
		if line, doubled = bytes.CutPrefix(rest, []byte(`"`)); !doubled {
			p.open = false
			return rest
		}
		p.text = append(p.text, '"')
	}
}

// appendRow appends the cells of the complete row, which are valid until the next line is added.
func (p *csvParser) appendRow(cells [][]byte) [][]byte {
	start := 0
	for _, end := range p.ends {
		cells = append(cells, p.text[start:end])
		start = end
	}
	return cells
}

// parseCSVSample returns the rows up to the first fault.
func parseCSVSample(lines [][]byte, delimiter byte) [][][]byte {
	var rows [][][]byte
	p := csvParser{delimiter: delimiter}
	for _, line := range lines {
		if !p.open && isBlankLine(line) {
			continue
		}
		if p.add(line) != nil {
			break
		}
		if !p.open {
			rows = append(rows, p.appendRow(nil))
			p = csvParser{delimiter: delimiter}
		}
	}
	return rows
}

// csvEvidence says how sure it is that rows were split at the right delimiter.
type csvEvidence int

const (
	notCSV csvEvidence = iota
	// irregularCSV has two or more cells in its first row.
	irregularCSV
	// regularCSV has the same number in nearly all, and seldom a space after the delimiter, as sentences with commas would.
	regularCSV
	// headedCSV has a header.
	headedCSV
)

// titleRows counts the rows above a header that have at most one cell, as a spreadsheet's title has.
func titleRows(rows [][][]byte) int {
	n := slices.IndexFunc(rows, func(row [][]byte) bool { return filled(row) > 1 })
	if n > 0 && namesSides(rows[n:]) {
		return n
	}
	return 0
}

func evidenceOfCSV(rows [][][]byte) csvEvidence {
	rows = rows[titleRows(rows):]
	if len(rows) == 0 || len(rows[0]) < 2 {
		return notCSV
	}
	if namesSides(rows) || namesData(rows) {
		return headedCSV
	}
	regular := 0
	for _, row := range rows {
		if len(row) == len(rows[0]) && !slices.ContainsFunc(row[1:], func(cell []byte) bool { return bytes.HasPrefix(cell, []byte(" ")) }) {
			regular++
		}
	}
	if 4*regular >= 3*len(rows) {
		return regularCSV
	}
	return irregularCSV
}

// A csvFile has rows with commas or semicolons between the cells.
type csvFile struct {
	*textFile
	parser  csvParser
	width   int
	columns columnPair
	cells   [][]byte
}

// newCSVFile takes a file whose next line has text, but neither a tab nor bars.
func newCSVFile(f *textFile) (*csvFile, error) {
	c := &csvFile{textFile: f}
	lines := f.sample(f.options.firstRows())
	delimiters := csvDelimiters
	if named, ok := bytes.CutPrefix(lines[0], []byte("sep=")); ok && len(named) == 1 { // as Excel reads it
		delimiters = string(named)
		f.Scan()
	}
	rows, evidence := c.findDelimiter(delimiters)
	if evidence == notCSV || evidence == irregularCSV && f.options.Columns == "" && !f.options.Header {
		if !f.Scan() && f.Err() != nil { // a fault in the encoding comes first
			return nil, f.Err()
		}
		return nil, f.noSeparator(f.Line(), f.Bytes())
	}
	titles := titleRows(rows)
	for range titles {
		if _, err := c.readRow(); err != nil {
			return nil, err
		}
	}
	if rows = rows[titles:]; titles > 0 {
		f.warnAt(0, "left out %s above the header", plural(titles, "row"))
	}
	c.width = len(rows[0])
	start := tableStart{file: f, line: f.Line() + 1, rows: rows, width: c.width}
	notice := "with no header (option Header leaves out the first row)"
	if evidence != headedCSV && !f.options.hasHeader() && namesSentences(rows) {
		if f.options.Columns == "" {
			evidence = headedCSV
		} else { // the way to keep such a row
			f.noteHeader(start.line)
		}
	}
	if evidence == headedCSV || f.options.hasHeader() {
		if _, err := c.readRow(); err != nil {
			return nil, err
		}
		start.takeNames(c.cells)
		start.rows = parseCSVSample(f.sample(1), c.parser.delimiter)
		notice = "and its first row as a header"
	}
	var err error
	if c.columns, err = start.choose(); err != nil {
		return nil, err
	}
	if f.options.Columns == "" {
		f.warnAt(0, "this is read as CSV, %s; %s", notice, start.describe(c.columns))
	} else if evidence == headedCSV && !f.options.hasHeader() {
		f.warnAt(0, "this is read as CSV, %s", notice)
	}
	return c, nil
}

// findDelimiter sets the delimiter with the best evidence. It waits for more lines while the first row is incomplete.
func (c *csvFile) findDelimiter(delimiters string) (rows [][][]byte, best csvEvidence) {
	for needed := 1; ; needed++ {
		lines := c.sample(needed)
		for _, delimiter := range []byte(delimiters) {
			parsed := parseCSVSample(lines, delimiter)
			if evidence := evidenceOfCSV(parsed); evidence > best {
				c.parser.delimiter, rows, best = delimiter, parsed, evidence
			}
		}
		text := bytes.Join(lines, nil)
		if best > notCSV || bytes.Count(text, []byte(`"`))%2 == 0 || len(lines) != needed || needed == sampleLines || len(text) > sampleBytes {
			return rows, best
		}
	}
}

func (c *csvFile) ready() bool { return c.textIsReady() }

func (c *csvFile) readRow() (bool, error) {
	if !c.nextTextLine() {
		return false, c.Err()
	}
	for {
		if err := c.parser.add(c.Bytes()); err != nil {
			if c.recordLine < c.Line() {
				err = fmt.Errorf("%w (the row starts on line %d)", err, c.recordLine)
			}
			return false, c.Errorf("%w", err)
		}
		switch {
		case !c.parser.open:
			c.cells = c.parser.appendRow(c.cells[:0])
			return true, nil
		case len(c.parser.text) > textio.MaxLine:
			return false, c.errorAt(c.recordLine, "the row is longer than the limit of 16 MiB; a quotation mark may not be closed")
		case c.Scan():
		case c.Err() != nil:
			return false, c.Err()
		default:
			return false, c.errorAt(c.recordLine, "a quotation mark that opens a cell is never closed")
		}
	}
}

func (c *csvFile) read(r *record) (bool, error) {
	if more, err := c.readRow(); !more {
		return false, err
	}
	// Some programs drop the empty cells at the end of a row, but a row cannot lack both sentences.
	if filled(c.cells) > c.width || len(c.cells) <= min(c.columns.source, c.columns.target) {
		return false, c.errorAt(c.recordLine, "the row has %s, but the first has %d; a cell that contains %q needs quotation marks around it",
			plural(len(c.cells), "cell"), c.width, string(c.parser.delimiter))
	}
	r.source.text = breaksToSpaces(cellAt(c.cells, c.columns.source))
	r.target.text = breaksToSpaces(cellAt(c.cells, c.columns.target))
	return true, nil
}
