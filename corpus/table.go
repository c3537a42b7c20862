package corpus

import "bytes"

// minLinesNotText is the number of lines in a row, at the start of a table, that shows that a
// column holds numbers or links.
const minLinesNotText = 5

// A table is what is known about a tab-separated corpus.
type table struct {
	columns int    // of its first line
	notText [2]int // for each side, the lines in a row where it was a number or links

	warnedOfQuotes, warnedOfColumns bool
}

func (f *textFile) splitAtTab(line []byte) (source, target []byte, err error) {
	tab := []byte("\t")
	source, rest, ok := bytes.Cut(line, tab)
	if !ok {
		return nil, nil, f.Errorf("there is no tab between source and target, as there is on line %d", f.decidedOn)
	}
	target, _, more := bytes.Cut(rest, tab)
	columns := max(2, 1+bytes.Count(bytes.TrimRight(line, blanks), tab))
	if f.Line() == f.decidedOn {
		f.table.columns = 1 + bytes.Count(line, tab)
	}
	if columns > f.table.columns && !f.table.warnedOfColumns {
		f.table.warnedOfColumns = true
		f.Warnf("the line has %d columns, but line %d has %d; if a sentence contains a tab, it is cut there (later cases are not listed)",
			columns, f.decidedOn, f.table.columns)
	}
	source, target = f.unquote(source), f.unquote(target)
	if more && f.Line() <= f.decidedOn+minLinesNotText { // one more than is needed, for a header
		f.checkText(0, source)
		f.checkText(1, target)
	}
	return source, target, nil
}

// checkText warns of a side that is a column of identifiers, scores or links.
func (f *textFile) checkText(side int, cell []byte) {
	run := &f.table.notText[side]
	if !isNumber(bytes.Trim(cell, blanks)) && countLinks(cell) == 0 {
		*run = 0
	} else if *run++; *run == minLinesNotText {
		f.Warnf("column %d has numbers or links so far, but is read as text; the source and the target must be the first two columns", side+1)
	}
}

func (f *textFile) unquote(cell []byte) []byte {
	text, quoted := unquoteCell(cell)
	if quoted && !f.table.warnedOfQuotes {
		f.table.warnedOfQuotes = true
		f.Warnf("quotation marks around a whole cell are taken for a spreadsheet's, and removed (later cases are not listed)")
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
