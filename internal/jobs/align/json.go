package align

import (
	"fmt"
	"math"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/exalign/exalign/corpus"
)

// appendJSON appends one pair as a line of JSON. A pair has some hundreds of values, and package
// encoding/json would take about half as long to write them as the aligner takes to find them.
func appendJSON(line []byte, r Result, scored bool) []byte {
	source, target, skipped := r.Origin.Source, r.Origin.Target, r.Text.Empty()
	line = appendArray(append(line, `{"source":`...), source.Tokens, appendString)
	line = appendArray(append(line, `,"target":`...), target.Tokens, appendString)
	line = appendArray(append(line, `,"links":`...), r.Links, appendLink)
	line = appendArray(append(line, `,"posteriors":`...), r.Posteriors, appendPosterior)
	line = appendNumber(append(line, `,"score":`...), r.Score, scored && !skipped)
	line = appendNumber(append(line, `,"copied":`...), r.Copied, scored && !skipped)
	line = appendOffsets(append(line, `,"source_offsets":`...), source)
	line = appendOffsets(append(line, `,"target_offsets":`...), target)
	if r.HasPieces() {
		line = appendArray(append(line, `,"piece_links":`...), r.Origin.PieceLinks(r.Links), appendLink)
	}
	if skipped {
		line = append(line, `,"skipped":true`...)
	}
	return append(line, "}\n"...)
}

func appendArray[Item any](line []byte, items []Item, appendItem func([]byte, Item) []byte) []byte {
	line = append(line, '[')
	for n, item := range items {
		if n > 0 {
			line = append(line, ',')
		}
		line = appendItem(line, item)
	}
	return append(line, ']')
}

// appendOffsets appends null for tokens that did not come from a sentence.
func appendOffsets(line []byte, side corpus.Origin) []byte {
	if len(side.Offsets) != len(side.Tokens) {
		return append(line, "null"...)
	}
	return appendArray(line, side.Offsets, func(line []byte, s corpus.Span) []byte { return appendCouple(line, s.Start, s.End) })
}

func appendLink(line []byte, l corpus.Link) []byte { return appendCouple(line, l.Source, l.Target) }

func appendCouple(line []byte, first, second int32) []byte {
	line = strconv.AppendInt(append(line, '['), int64(first), 10)
	line = strconv.AppendInt(append(line, ','), int64(second), 10)
	return append(line, ']')
}

func appendPosterior(line []byte, p float32) []byte { return appendNumber(line, float64(p), true) }

func appendNumber(line []byte, x float64, known bool) []byte {
	if !known || math.IsNaN(x) || math.IsInf(x, 0) {
		return append(line, "null"...)
	}
	return appendScore(line, x)
}

// appendString escapes, beyond what JSON requires, whatever a terminal would obey or a reader could take for a line end.
func appendString(line []byte, text string) []byte {
	line = append(line, '"')
	for _, c := range text {
		switch {
		case c == '"' || c == '\\':
			line = append(line, '\\', byte(c))
		case c >= ' ' && c <= '~':
			line = append(line, byte(c))
		case unicode.IsControl(c) || c > unicode.MaxLatin1 && unicode.In(c, unicode.Zl, unicode.Zp, unicode.Bidi_Control):
			line = fmt.Appendf(line, `\u%04x`, c)
		default:
			line = utf8.AppendRune(line, c)
		}
	}
	return append(line, '"')
}
