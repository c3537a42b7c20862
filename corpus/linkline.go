package corpus

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// numberedColumn is the column of the links on a line that starts with its number, as SimAlign writes it.
const numberedColumn = 2

// A linkLineParser parses the lines of a file of links. The first one decides on the layout.
type linkLineParser struct {
	column      int // of the links, from 1; 0 until it is decided
	json        bool
	sawPossible bool
	parsed      GoldLinks
}

// parse reads a line that is not blank. The links are valid until the next call.
func (p *linkLineParser) parse(line []byte, r *linkRecord) (err error) {
	if p.column == 0 {
		p.column, p.json = columnOfLinks(line), isJSONLinks(line)
	}
	if p.json {
		r.links, err = parseJSONLinks(line)
		return err
	}
	if p.column == 1 && p.parseLinks(line, r) == nil { // links and nothing else, as nearly always
		if severalColumnsOfLinks(line) {
			return errors.New("more than one column has links; cut out the one that is meant")
		}
		return nil
	}
	if p.column == numberedColumn {
		if r.number, err = numberOfLine(line); err != nil {
			return err
		}
	}
	text, columns := linkCell(line, p.column)
	if columns == 0 || columns < p.column-1 { // an editor that trims lines drops an empty last cell
		text = line
	}
	if err := p.parseLinks(text, r); err != nil {
		return explainFormat(err, line)
	}
	return nil
}

func (p *linkLineParser) parseLinks(text []byte, r *linkRecord) error {
	g := &p.parsed
	g.Sure, g.Possible = g.Sure[:0], g.Possible[:0]
	if err := g.appendLinks(text); err != nil {
		return err
	}
	p.sawPossible = p.sawPossible || len(g.Possible) > 0
	g.Sure = append(g.Sure, g.Possible...).normalized()
	r.links = g.Sure
	return nil
}

// numberOfLine returns the number in the first column, if that is one. Links there are an error, since they would be lost.
func numberOfLine(line []byte) (sentenceNumber, error) {
	label, _, found := bytes.Cut(line, []byte("\t"))
	if !found && onlyLinks(line) {
		return 0, errors.New("the line has no number and tab before its links, as the others have")
	}
	return parseSentenceNumber(label), nil
}

// columnOfLinks tells from a file's first line which column has the links.
func columnOfLinks(line []byte) int {
	if first, columns := linkCell(line, 1); onlyLinks(line) || columns > 0 && onlyLinks(first) {
		return 1
	}
	if third, columns := linkCell(line, usualLinkColumn); columns >= usualLinkColumn && onlyLinks(third) {
		return usualLinkColumn
	}
	column, found := 0, 1
	label, _, _ := bytes.Cut(line, []byte("\t"))
	for cell := range cells(line) {
		column++
		if column == numberedColumn && onlyLinks(cell) && isLabel(label) || column > usualLinkColumn && onlyLinks(cell) && (found == 1 || countLinks(cell) > 0) {
			found = column
		}
	}
	return found
}

// linkCell returns one column of the line and the number of columns, or 0 if anything but scores follows that one.
func linkCell(line []byte, column int) (text []byte, columns int) {
	for cell := range cells(line) {
		if columns++; columns == column {
			text = cell
		} else if columns > column && !onlyNumbers(cell) {
			return nil, 0
		}
	}
	return text, columns
}

// severalColumnsOfLinks tells a line of links that has columns from one with tabs for spaces.
func severalColumnsOfLinks(line []byte) bool {
	if !hasTab(line) {
		return false
	}
	columns := 0
	for cell := range cells(line) {
		if countTokens(cell) > 1 {
			columns++
		}
	}
	return columns > 1
}

// explainFormat replaces the error for a line that is not links, if its format is one that users mistake for that.
func explainFormat(err error, line []byte) error {
	if a3.IsHeader(line) {
		return errors.New("the line is in GIZA++'s A3 format, which is read only from the first line of a file")
	}
	if _, _, ok := parseNAACLLine(line, 0); ok {
		return errors.New("the line is in the NAACL format, which is read only as a whole file of gold links")
	}
	return err
}

func isJSONLinks(line []byte) bool {
	return bytes.HasPrefix(line, []byte("{")) && json.Valid(line)
}

// parseJSONLinks reads a line such as {"links": [[0, 0], [1, 2]]}, as align writes it.
func parseJSONLinks(line []byte) (Links, error) {
	var record struct {
		Links *[][]uint16 `json:"links"`
	}
	if json.Unmarshal(line, &record) != nil || record.Links == nil || !every(*record.Links, func(l []uint16) bool { return len(l) == 2 }) {
		return nil, fmt.Errorf(`%s is not JSON with "links" such as [[0, 1]], from 0 to %d`, textio.Quote(line), maxPosition)
	}
	links := make(Links, len(*record.Links))
	for k, l := range *record.Links {
		links[k] = Link{int32(l[0]), int32(l[1])}
	}
	return links.normalized(), nil
}
