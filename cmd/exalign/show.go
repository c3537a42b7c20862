package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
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
			fileFlag("gold", "draw the gold links in `FILE`"),
			&cli.IntFlag{Name: "pair", Value: 1, Usage: "draw the pair on line `N`, from 1", Action: atLeast("pair", 1)},
			&cli.IntFlag{
				Name: "width", Usage: "split the grid to fit `N` columns; 0 never splits it",
				DefaultText: "the terminal's", Action: atLeast("width", 0),
			},
		}, goldFormatFlags(), corpusFlags()),
		Action: runShow,
	}
}

func runShow(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	width := terminalWidth(c.App.Writer)
	if c.IsSet("width") {
		width = c.Int("width")
	}
	result, err := exalign.Show(c.Context, exalign.ShowOptions{
		Text: textOf(c, paths), Links: c.String("links"), Gold: goldOf(c, c.String("gold")),
		Pair: c.Int("pair"), Width: width, Warn: warner(c),
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(c.App.Writer, result.Grid)
	return err
}
