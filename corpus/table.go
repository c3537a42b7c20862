package corpus

import (
	"bytes"
	"slices"
)

// A rowSplitter appends the cells of a line.
type rowSplitter func(cells [][]byte, line []byte) [][]byte

func splitAtTabs(cells [][]byte, line []byte) [][]byte {
	for more := true; more && len(cells) < maxColumns; {
		var cell []byte
		cell, line, more = bytes.Cut(line, []byte("\t"))
		cells = append(cells, cell)
	}
	return cells
}

func splitAtBars(cells [][]byte, line []byte) [][]byte {
	for more := true; more && len(cells) < maxColumns; {
		var cell []byte
		cell, line, more = cutBars(line)
		cells = append(cells, bytes.Trim(cell, blanks))
	}
	return cells
}

// cellAt returns a cell, which is empty if the row is too short to have it.
func cellAt(cells [][]byte, column int) []byte {
	if column >= len(cells) {
		return nil
	}
	return cells[column]
}

// filled returns the number of cells without the blank ones at the end.
func filled(cells [][]byte) int {
	n := len(cells)
	for n > 0 && isBlankLine(cells[n-1]) {
		n--
	}
	return n
}

// A tableFile has a row of cells on each line, with tabs between them. If the options name columns, it may have bars.
type tableFile struct {
	*textFile
	split     rowSplitter
	decidedOn int // the first line with any text
	columns   columnPair
	// A row with more than width cells, and more than usuallyFilled that are not blank, has a stray tab.
	// If it is no wider than the first row, links and scores there are not taken for a sign of that.
	width, usuallyFilled, firstWidth int
	strays                           tally

	cells          [][]byte
	warnedOfQuotes bool
}

func newTableFile(f *textFile, split rowSplitter) (*tableFile, error) {
	t := &tableFile{textFile: f, split: split, decidedOn: f.Line() + 1}
	var rows [][][]byte
	for _, line := range slices.DeleteFunc(f.sample(f.options.firstRows()), isBlankLine) {
		row := split(nil, line)
		for k, cell := range row {
			row[k], _ = unquoteCell(cell)
		}
		rows = append(rows, row)
	}
	t.width, t.firstWidth = len(rows[0]), len(rows[0])
	if usual := max(2, commonest(rows, func(row [][]byte) int { return len(row) })); usual < t.width && f.options.Columns == "" && !f.options.Header {
		t.width = usual // the first row is the one with a stray tab
	}
	t.usuallyFilled = min(t.width, max(2, commonest(rows, filled)))

	start := tableStart{file: f, line: t.decidedOn, rows: rows, width: t.width, firstTwoByDefault: true}
	switch {
	case f.options.hasHeader():
		f.Scan()
		start.takeNames(split(nil, f.Bytes()))
	case namesSides(rows) || t.width > 2 && namesData(rows):
		f.noteHeader(t.decidedOn)
		start.takeNames(rows[0])
		start.keepOrder = true
	}
	var err error
	if t.columns, err = start.choose(); err != nil {
		return nil, err
	}
	if f.options.Columns == "" && t.columns != firstTwo {
		f.warnAt(0, "%s", start.describe(t.columns))
	}
	return t, nil
}

// commonest returns the most frequent size of the rows, and the smaller one in a tie.
func commonest(rows [][][]byte, size func([][]byte) int) int {
	counts := map[int]int{}
	best := size(rows[0])
	for _, row := range rows {
		n := size(row)
		counts[n]++
		if counts[n] > counts[best] || counts[n] == counts[best] && n < best {
			best = n
		}
	}
	return best
}

func (f *textFile) noteHeader(line int) {
	f.warnAt(line, "the line looks like a header, but is read as a pair; option Header leaves it out")
}

func (t *tableFile) ready() bool { return t.Ready() }

func (t *tableFile) read(r *record) (bool, error) {
	if !t.nextLine() {
		if t.strays.count > 1 && t.Err() == nil {
			t.warnAt(0, "in all, %d lines have more than %d columns (%v)", t.strays.count, t.usuallyFilled, &t.strays)
		}
		return false, t.Err()
	}
	if isBlankLine(t.Bytes()) {
		return true, nil
	}
	t.cells = t.split(t.cells[:0], t.Bytes())
	if err := t.checkWidth(); err != nil {
		return false, err
	}
	r.target.text = unwrap(t.unquote(cellAt(t.cells, t.columns.target)), &r.number)
	r.source.text = unwrap(t.unquote(cellAt(t.cells, t.columns.source)), &r.number)
	return true, nil
}

func (t *tableFile) checkWidth() error {
	switch n, needed := len(t.cells), max(t.columns.source, t.columns.target)+1; {
	case n == 1 && t.options.Columns == "":
		return t.Errorf("there is no tab between source and target, as there is on line %d", t.decidedOn)
	case n < max(2, needed-1): // an editor that trims lines drops an empty last cell, but no more than that
		return t.Errorf("the sentences should be in columns %d and %d, but the line has %s", t.columns.source+1, t.columns.target+1, plural(n, "column"))
	case n <= t.width || filled(t.cells) <= t.usuallyFilled:
	case n > t.firstWidth || !every(t.cells[t.usuallyFilled:], func(cell []byte) bool { return onlyLinks(cell) || onlyNumbers(cell) }):
		t.strays.add(t.Line())
		if t.strays.count == 1 {
			t.Warnf("the line has %d columns, but the table has %d; if a sentence contains a tab, it is cut there", filled(t.cells), t.usuallyFilled)
		}
	}
	return nil
}

func (t *tableFile) unquote(cell []byte) []byte {
	text, quoted := unquoteCell(cell)
	if quoted && !t.warnedOfQuotes {
		t.warnedOfQuotes = true
		t.Warnf("quotation marks around a whole cell are taken for a spreadsheet's, and removed (later cases are not listed)")
	}
	return text
}

// unquoteCell undoes the quoting of spreadsheets and CSV libraries: marks around the cell, and every
// mark within it doubled. Marks that are tokens of their own are text, so no position ever moves.
func unquoteCell(cell []byte) (text []byte, quoted bool) {
	mark, doubled := []byte(`"`), []byte(`""`)
	if len(cell) < len(doubled) || cell[0] != '"' || cell[len(cell)-1] != '"' {
		return cell, false
	}
	text = cell[1 : len(cell)-1]
	if len(bytes.Trim(text, blanks)) < len(text) || bytes.Count(text, mark) != 2*bytes.Count(text, doubled) {
		return cell, false
	}
	return bytes.ReplaceAll(text, doubled, mark), true
}
