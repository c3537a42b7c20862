package corpus

import (
	"bytes"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
)

// startsJSON reports whether a file's first line is meant as JSON. One that has a separator must
// be a whole record with two values, since sentences can have braces too.
func startsJSON(line []byte) bool {
	line = bytes.Trim(line, blanks)
	if len(line) == 0 || line[0] != '{' && line[0] != '[' {
		return false
	}
	var p jsonParser
	if p.parse(line) == nil && len(p.fields) >= 2 {
		return true
	}
	rest := bytes.TrimLeft(line, "{[ ")
	return !hasTab(line) && !hasBars(line) && (len(rest) == 0 || rest[0] == '"')
}

// A jsonFile has one record of JSON on each line. Two of its values are the sentences.
type jsonFile struct {
	*textFile
	parser         jsonParser
	source, target string // the keys
}

func newJSONFile(f *textFile, lines [][]byte) (*jsonFile, error) {
	j := &jsonFile{textFile: f}
	first := slices.IndexFunc(lines, func(line []byte) bool { return !isBlankLine(line) })
	start := tableStart{file: f, line: f.Line() + first + 1, keys: true}
	if err := j.parser.parse(lines[first]); err != nil {
		return nil, f.errorAt(start.line, "%w", err)
	}
	if bytes.HasPrefix(bytes.ReplaceAll(lines[first], []byte(" "), nil), []byte("[{")) {
		return nil, f.errorAt(start.line, "this is one JSON array, but JSON Lines has each record on a line of its own; jq -c '.[]' converts it")
	}
	start.names, start.rows = j.sampleTable(lines)
	if start.width = len(start.names); start.width < 2 {
		return nil, f.errorAt(start.line, `the record needs two sentences, as in {"source": "the house", "target": "la casa"}`)
	}
	columns, err := start.choose()
	if err != nil {
		return nil, err
	}
	j.source, j.target = start.names[columns.source], start.names[columns.target]
	if f.options.Columns == "" && (j.source != "source" || j.target != "target") {
		f.warnAt(0, "%s", start.describe(columns))
	}
	return j, nil
}

// sampleTable returns the records as a table, with a column for each key in order of appearance.
func (j *jsonFile) sampleTable(lines [][]byte) (names []string, rows [][][]byte) {
	columns := map[string]int{}
	for _, line := range lines {
		if j.parser.parse(line) != nil {
			continue // reading will report it, unless it is blank
		}
		row := make([][]byte, min(len(names)+len(j.parser.fields), maxColumns))
		for _, field := range j.parser.fields {
			k, seen := columns[string(field.name)]
			if !seen && len(names) == maxColumns {
				continue
			} else if !seen {
				k, names = len(names), append(names, string(field.name))
				columns[names[k]] = k
			}
			if field.kind != jsonOther {
				row[k] = bytes.ReplaceAll(field.text, []byte{tokenEnd}, []byte(" "))
			}
		}
		rows = append(rows, row)
	}
	return names, rows
}

func (j *jsonFile) ready() bool { return j.textIsReady() }

func (j *jsonFile) read(r *record) (_ bool, err error) {
	if !j.nextTextLine() {
		return false, j.Err()
	}
	if err := j.parser.parse(j.Bytes()); err != nil {
		return false, j.Errorf("%w", err)
	}
	if r.source, err = j.side(j.source); err != nil {
		return false, err
	}
	r.target, err = j.side(j.target)
	return err == nil, err
}

func (j *jsonFile) side(key string) (s sentence[[]byte], err error) {
	hasKey := func(field jsonField) bool { return string(field.name) == key }
	k := slices.IndexFunc(j.parser.fields, hasKey)
	if k < 0 && j.options.Columns != "" {
		return s, nil // as in a corpus of many languages, each of which only some records have
	} else if k < 0 {
		return s, j.Errorf("the record has no sentence under the key %s; if some may lack one, name the keys with option Columns", textio.Quote(key))
	}
	switch field := j.parser.fields[k]; {
	case slices.ContainsFunc(j.parser.fields[k+1:], hasKey):
		return s, j.Errorf("the record has the key %s twice", textio.Quote(key))
	case field.kind == jsonOther:
		return s, j.Errorf("the value of %s is neither a string nor an array of strings", textio.Quote(key))
	case field.kind == jsonTokens:
		return sentence[[]byte]{text: field.text, listed: true}, nil
	default:
		return sentence[[]byte]{text: breaksToSpaces(field.text)}, nil
	}
}
