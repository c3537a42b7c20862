package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/report"
)

func showCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Usage:     "draw one pair's links as a grid",
		ArgsUsage: "CORPUS",
		Description: `Draws a row for each source word and a column for each target word, with the links of
--links, of --gold, or of both.

` + corpusHelp + `

Example:
   exalign show corpus.txt --links corpus.links --gold test.gold --pair 2`,
		Flags: slices.Concat([]cli.Flag{
			fileFlag("links", "draw the links in `FILE`"),
			&cli.IntFlag{Name: "pair", Value: 1, Usage: "draw the pair on line `N`, from 1", Action: atLeast("pair", 1)},
			&cli.IntFlag{
				Name: "width", Usage: "split the grid to fit `N` columns; 0 never splits it",
				DefaultText: "the terminal's", Action: atLeast("width", 0),
			},
		}, goldFlags("draw the gold links in `FILE`"), corpusFlags()),
		Action: runShow,
	}
}

func runShow(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	if !c.IsSet("links") && !c.IsSet("gold") {
		return usagef("give --links FILE, --gold FILE or both")
	}
	if err := output.Check(append([]string{c.String("links"), c.String("gold")}, paths...)); err != nil {
		return err
	}
	grid, err := readGrid(c, paths, c.Int("pair"))
	if err != nil {
		return err
	}
	width := terminalWidth(c.App.Writer)
	if c.IsSet("width") {
		width = c.Int("width")
	}
	return report.WriteGrid(c.App.Writer, grid, width)
}

// readGrid gathers the words, links and gold links of the pair on a line, counted from 1.
func readGrid(c *cli.Context, paths []string, line int) (grid report.Grid, err error) {
	var text *corpus.Corpus // only gold links need it: all their pairs show how they count
	lines := 0
	if !c.IsSet("gold") {
		grid.Text, lines, err = scanTo(c, paths, line)
	} else if text, err = readCorpus(c, paths); err == nil {
		lines = text.Len()
		grid.Text = text.Text(min(line, lines) - 1)
	}
	switch {
	case err != nil:
		return grid, err
	case line > lines:
		return grid, fmt.Errorf("there is no pair %d: the corpus ends at line %d", line, lines)
	case grid.Text.Empty():
		return grid, fmt.Errorf("pair %d has an empty side, or one that is longer than --max-length", line)
	}
	gold, err := readGold(c, text)
	switch {
	case err != nil:
		return grid, err
	case line <= len(gold):
		grid.Sure, grid.Possible = gold[line-1].Sure, gold[line-1].Possible
	case c.IsSet("gold"):
		warnf(c, "%s has no links for pair %d: it ends at pair %d", textio.Name(c.String("gold")), line, len(gold))
	}
	if c.IsSet("links") {
		grid.Links, err = readPairLinks(c, grid.Text, line)
	}
	return grid, err
}

// scanTo reads the corpus as far as a line, and returns the last pair and the number of lines that it read.
func scanTo(c *cli.Context, paths []string, line int) (pair corpus.TextPair, lines int, err error) {
	scanner, err := corpus.NewScanner(c.Context, paths, readOptions(c))
	if err != nil {
		return pair, 0, err
	}
	defer scanner.Close()
	for lines < line && scanner.Scan() {
		lines++
	}
	return scanner.Pair(), lines, scanner.Err()
}

// readPairLinks returns one line of --links, which must fit the pair.
func readPairLinks(c *cli.Context, pair corpus.TextPair, line int) (corpus.Links, error) {
	path := c.String("links")
	lines, err := corpus.ReadLinks(c.Context, path, line, corpus.LinkOptions{Warn: warner(c)})
	if err != nil {
		return nil, err
	}
	if len(lines) < line {
		return nil, fmt.Errorf("%s has no links for pair %d: it ends at line %d", textio.Name(path), line, len(lines))
	}
	if err := report.CheckLinks(pair, lines[line-1]); err != nil {
		return nil, fmt.Errorf("%s:%d: %w; links count from 0, source first", textio.Name(path), line, err)
	}
	return lines[line-1], nil
}
