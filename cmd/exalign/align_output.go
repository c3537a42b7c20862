package main

import (
	"context"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// scoreDecimals is the precision of printed posteriors and pair scores.
const scoreDecimals = 4

// An alignmentWriter aligns pairs and writes each one's result.
type alignmentWriter struct {
	*output.LinksFile
	aligner    *model.Aligner
	a3, scores bool
	line       []byte

	pairs, fellBack, tokens, unknown int // so far
}

// newAlignmentWriter starts an output. The caller must defer discard.
func newAlignmentWriter(c *cli.Context, m *model.Model, o model.AlignOptions, path string) (*alignmentWriter, error) {
	aligner, err := m.NewAligner(o)
	if err != nil {
		return nil, err
	}
	file, err := output.CreateLinks(c.Context, path)
	if err != nil {
		return nil, err
	}
	return &alignmentWriter{LinksFile: file, aligner: aligner, a3: wantsA3(c), scores: o.Scores}, nil
}

// align writes the results of text, and calls written after each.
func (w *alignmentWriter) align(ctx context.Context, text *corpus.Corpus, written func()) error {
	return w.aligner.Align(ctx, text, func(k int, a model.Alignment) error {
		pair := text.Pair(k)
		w.pairs, w.tokens, w.unknown = w.pairs+1, w.tokens+len(pair.Source)+len(pair.Target), w.unknown+a.Unknown
		if a.FellBack {
			w.fellBack++
		}
		defer written()
		switch {
		case w.a3:
			w.line = giza.AppendA3(w.line[:0], w.pairs, text.Text(k), a.Links, 0)
		case w.scores:
			w.line = appendScored(w.line[:0], a, pair.Empty())
		default:
			return w.WriteLinks(a.Links)
		}
		_, err := w.Write(w.line)
		return err
	})
}

// appendScored appends the links, their posteriors and the pair's score. A pair that was not aligned has three empty columns.
func appendScored(line []byte, a model.Alignment, empty bool) []byte {
	line = append(a.Links.AppendTo(line), '\t')
	for n, p := range a.Posteriors {
		if n > 0 {
			line = append(line, ' ')
		}
		line = strconv.AppendFloat(line, float64(p), 'f', scoreDecimals, 32)
	}
	if line = append(line, '\t'); !empty {
		line = strconv.AppendFloat(line, a.Score, 'f', scoreDecimals, 64)
	}
	return append(line, '\n')
}
