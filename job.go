package exalign

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
)

// ErrOptions matches, under [errors.Is], an error that lies in a job's options and not in the files that they name.
var ErrOptions = option.ErrInvalid

// Progress says how far a job has come.
type Progress struct {
	// Stage names the work in a few words, as "reading".
	Stage string
	// Done of Total steps are finished. Total is 0 if it is not known.
	Done, Total int
}

// tell calls a job's Warn or Progress, unless it is nil.
func tell[News string | Progress](callback func(News), news News) {
	if callback != nil {
		callback(news)
	}
}

// Text is a job's parallel text: either files, or a corpus in memory.
type Text struct {
	// Paths names one file of pairs, or two files (source, then target). "-" is standard input.
	Paths []string
	// Corpus takes the place of Paths.
	Corpus *corpus.Corpus
	// ReadOptions say how to read Paths. If their Warn is nil, the job's is used.
	corpus.ReadOptions
}

func (t Text) given() bool { return t.Corpus != nil || len(t.Paths) > 0 }

// check returns an error if t does not name one corpus. It opens no file.
func (t Text) check() error {
	switch {
	case t.Corpus != nil && len(t.Paths) > 0:
		return option.Errorf("the text has both Paths and a Corpus")
	case t.Corpus != nil:
		return nil
	}
	return option.Wrap(t.Check(t.Paths))
}

// name names the text in reports and messages.
func (t Text) name() string {
	if t.Corpus != nil {
		return "the corpus"
	}
	return strings.Join(t.Paths, " and ")
}

// read returns the whole text.
func (t Text) read(ctx context.Context, warn func(string)) (*corpus.Corpus, error) {
	if err := t.check(); err != nil || t.Corpus != nil {
		return t.Corpus, err
	}
	if t.Warn == nil {
		t.Warn = warn
	}
	return corpus.Read(ctx, t.Paths, t.ReadOptions)
}

// Gold is the right links of a text's first pairs: either a file, or links in memory.
type Gold struct {
	// Path names a file in any of the gold formats.
	Path string
	// Links takes the place of Path.
	Links corpus.Gold
	// GoldOptions say how to read Path. The job sets their Corpus, and their Warn if it is nil.
	corpus.GoldOptions
}

func (g Gold) given() bool { return g.Links != nil || g.Path != "" }

// read returns the links, or nil if none are given. A file is checked against the text, unless that is nil.
func (g Gold) read(ctx context.Context, text *corpus.Corpus, warn func(string)) (corpus.Gold, error) {
	switch {
	case g.Path == "":
		return g.Links, nil
	case g.Links != nil:
		return nil, option.Errorf("the gold links have both a Path and Links")
	}
	g.Corpus = text
	if g.Warn == nil {
		g.Warn = warn
	}
	return corpus.ReadGold(ctx, g.Path, g.GoldOptions)
}

// writeProgramme exports an integer programme, as MPS if the file's name ends in .mps and otherwise as LP.
func writeProgramme(ctx context.Context, path string, programme *ilp.Model) error {
	if filepath.Ext(path) == ".mps" {
		return outfile.Write(ctx, path, programme.WriteMPS)
	}
	return outfile.Write(ctx, path, programme.WriteLP)
}
