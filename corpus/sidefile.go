package corpus

// A sideLayout is what is known about the lines of a file that has one side.
type sideLayout struct {
	examined  bool
	column    int // of the sentences, from 1, if the options name one
	numbering numbering
}

// prepareSide is called before each line is read. At the start it passes the header. At the first
// line with any text it examines the layout.
func (f *textFile) prepareSide() {
	if f.layout.examined {
		return
	}
	if f.options.Header && f.Line() == 0 {
		f.Scan()
	}
	line, ok := f.Peek(0, true)
	if !ok || isBlankLine(line) {
		return
	}
	f.layout.examined = true
	switch {
	case f.layout.column > 0:
	case startsJSON(line) || startsTMX(line):
		f.warnAt(f.Line()+1, "this is read as plain text, because JSON Lines and TMX are recognised only in one file with both languages")
	case hasBars(line):
		f.warnAt(f.Line()+1, "%s is read as a word, because with two files each has one language", bars)
	case hasTab(line):
		f.layout.numbering.detect(f, f.sample(1))
	}
}

// sentence returns the current line's text and number.
func (f *textFile) sentence() (s sentence[[]byte], number sentenceNumber, err error) {
	f.recordLine = f.Line()
	line := f.layout.numbering.cut(f, f.Bytes(), &number)
	if column := f.layout.column; column > 0 && !isBlankLine(line) {
		cells := splitAtTabs(nil, line)
		if len(cells) < column-1 { // an editor that trims lines drops an empty last cell
			return s, 0, f.Errorf("the sentence should be in column %d, but the line has %s", column, plural(len(cells), "column"))
		}
		line = cellAt(cells, column-1)
	}
	s.text = unwrap(line, &number)
	return s, number, nil
}

// warnOfNumbers warns that two files number the sentences of one line differently, and reports whether they do.
func (fs textFiles) warnOfNumbers(line int, source, target sentenceNumber, warn func(string)) bool {
	if source == target || source == 0 || target == 0 {
		return false
	}
	warnf(warn, "%s:%d: the sentence is numbered %d, but %d in %s; the files are paired line by line (later cases are not listed)",
		fs[0].Name(), line, source.written(), target.written(), fs[1].Name())
	return true
}
