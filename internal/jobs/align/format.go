package align

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/ground/tsv"
	"github.com/exalign/exalign/internal/jobs/giza"
)

// The names of the formats.
const (
	Positions = "i-j"
	A3        = "a3"
	Words     = "words"
	JSONLines = "jsonl"
	Pieces    = "pieces"
)

// scoreDecimals is the precision of printed posteriors and pair scores.
const scoreDecimals = 4

// A Format says how to write each pair's result.
type Format struct {
	Name string
	// Scores asks for the posteriors and the pair's score. Outside JSON Lines they are two more columns.
	Scores bool
	// Copies asks for a column after those, with the share of copied words.
	Copies bool
}

// Check returns an error in the options if there is no such format.
func (f Format) Check() error {
	switch f.Name {
	case Positions, Words, JSONLines:
		return nil
	case A3, Pieces:
		if !f.Scores {
			return nil
		}
		name := f.Name
		if name == A3 {
			name = "A3"
		}
		return option.Errorf("the %s format has no place for option Scores or option Copies", name)
	}
	return option.Errorf("option LinksFormat cannot be %q; choose from i-j, words, jsonl, pieces, a3", f.Name)
}

// CheckReading returns an error in the options if text that is read in this way lacks what the format shows.
func (f Format) CheckReading(o corpus.ReadOptions) error {
	if f.Name == Pieces && o.Subwords == "" {
		return option.Errorf("links between pieces need option Subwords, which says how pieces are marked")
	}
	return nil
}

// NeedsOrigins reports whether the format shows anything of the text as it was written.
func (f Format) NeedsOrigins() bool {
	return f.Name == Words || f.Name == JSONLines || f.Name == Pieces
}

// Append appends the lines of one pair.
func (f Format) Append(line []byte, r Result) []byte {
	switch f.Name {
	case A3:
		return giza.AppendA3(line, r.Index+1, r.Text, r.Links, 0)
	case JSONLines:
		return appendJSON(line, r, f.Scores)
	case Pieces:
		line = r.Origin.PieceLinks(r.Links).AppendTo(line)
	case Words:
		line = f.appendWords(line, r)
	default:
		line = r.Links.AppendTo(line)
	}
	if f.Scores {
		line = f.appendScores(line, r)
	}
	return append(line, '\n')
}

// appendScores appends the columns after the links. Those of a skipped pair are empty.
func (f Format) appendScores(line []byte, r Result) []byte {
	line = append(line, '\t')
	for n, p := range r.Posteriors {
		if n > 0 {
			line = append(line, ' ')
		}
		line = appendScore(line, float64(p))
	}
	columns := []float64{r.Score, r.Copied}
	if !f.Copies {
		columns = columns[:1]
	}
	for _, score := range columns {
		line = append(line, '\t')
		if !r.Text.Empty() {
			line = appendScore(line, score)
		}
	}
	return line
}

func appendScore(line []byte, score float64) []byte {
	return strconv.AppendFloat(line, score, 'f', scoreDecimals, 64)
}

// arrow joins the two words of a link.
const arrow = '→'

func (f Format) appendWords(line []byte, r Result) []byte {
	links := make([]string, len(r.Links))
	for n, l := range r.Links {
		links[n] = escapeWord(r.Origin.Source.Tokens[l.Source]) + string(arrow) + escapeWord(r.Origin.Target.Tokens[l.Target])
	}
	text := strings.Join(links, " ")
	if f.Scores { // which makes the file a table, for a spreadsheet
		text = tsv.Text(text)
	}
	return append(line, text...)
}

// escapeWord escapes what a terminal would obey, and what could pass for the end of a word.
func escapeWord(word string) string {
	var b strings.Builder
	for _, c := range textio.Printable(strings.ReplaceAll(word, `\`, `\\`)) {
		if c == arrow || unicode.IsSpace(c) {
			fmt.Fprintf(&b, `\u%04x`, c)
		} else {
			b.WriteRune(c)
		}
	}
	return b.String()
}
