package exalign

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/report"
)

// ShowOptions control Show. Text is required, and Links or Gold or both.
type ShowOptions struct {
	Text Text
	// Links names a file of links, in any form that corpus.ReadLinks takes.
	Links string
	Gold  Gold
	// Pair is the pair to draw, from 1. Zero means the first.
	Pair int
	// Width splits the grid into blocks of at most so many characters. Zero never splits it.
	Width int

	// Threads is as in the other jobs, but this one goes as fast as it can read.
	Threads  int
	Warn     func(string)
	Progress func(Progress)
}

// A ShowResult is one pair's drawing.
type ShowResult struct {
	// Grid has a row for each source word and a column for each target word, as lines of text.
	Grid string `json:"grid"`
}

// Show draws one pair's links and gold links.
func Show(ctx context.Context, o ShowOptions) (ShowResult, error) {
	o.Pair = cmp.Or(o.Pair, 1)
	if err := o.check(); err != nil {
		return ShowResult{}, err
	}
	var gold corpus.Gold
	if o.Gold.given() { // gold links need the whole text: all their pairs show how they count
		text, err := o.Text.read(ctx, o.Warn)
		if err != nil {
			return ShowResult{}, err
		}
		if gold, err = o.Gold.read(ctx, text, o.Warn); err != nil {
			return ShowResult{}, err
		}
		o.Text.Paths, o.Text.Corpus = nil, text
	}
	grid, err := o.readGrid(ctx)
	if err != nil {
		return ShowResult{}, err
	}
	if o.Pair <= len(gold) {
		grid.Sure, grid.Possible = linksWithin(gold[o.Pair-1].Sure, grid.Text), linksWithin(gold[o.Pair-1].Possible, grid.Text)
	} else if o.Gold.given() {
		tell(o.Warn, fmt.Sprintf("%s has no links for pair %d: it ends at pair %d", cmp.Or(textio.Name(o.Gold.Path), "the gold"), o.Pair, len(gold)))
	}
	var drawing strings.Builder
	err = report.WriteGrid(&drawing, grid, o.Width)
	return ShowResult{Grid: drawing.String()}, err
}

func (o ShowOptions) check() error {
	switch err := o.Text.check(); {
	case err != nil:
		return err
	case o.Links == "" && !o.Gold.given():
		return option.Errorf("give option Links, option Gold or both")
	case o.Pair < 0 || o.Width < 0:
		return option.Errorf("neither option Pair nor option Width can be negative")
	}
	return output.Check(append([]string{o.Links, o.Gold.Path}, o.Text.Paths...))
}

// readGrid reads as far as the pair, and returns its words and links.
func (o ShowOptions) readGrid(ctx context.Context) (report.Grid, error) {
	t, err := openLinked(ctx, o.Text, o.Links, o.Warn, o.Progress)
	if err != nil {
		return report.Grid{}, err
	}
	defer t.close()
	for t.pairs < o.Pair && t.err() == nil && t.scanPair() {
		if o.Links != "" {
			t.scanLinks()
		}
	}
	grid := report.Grid{Text: t.pair}
	switch {
	case t.err() != nil:
		return grid, t.err()
	case t.pairs < o.Pair:
		return grid, fmt.Errorf("there is no pair %d: the corpus ends at line %d", o.Pair, t.pairs)
	case t.pair.Empty():
		return grid, fmt.Errorf("pair %d has an empty side, or one that is longer than option MaxLength", o.Pair)
	case o.Links == "":
		return grid, nil
	case t.lines < o.Pair:
		return grid, fmt.Errorf("%s has no links for pair %d: it ends at line %d", t.linksName, o.Pair, t.lines)
	}
	if misfit := t.links.Misfit(); misfit != nil {
		return grid, fmt.Errorf("%w; links count from 0, source first", misfit)
	}
	grid.Links = t.links.Links()
	return grid, nil
}
