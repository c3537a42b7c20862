package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
)

func evalCommand() *cli.Command {
	return &cli.Command{
		Name:      "eval",
		Usage:     "score links against gold links",
		ArgsUsage: "GOLD LINKS",
		Description: `Scores as many lines of LINKS as GOLD has pairs. The scores are fractions of 1.
GOLD has i-j for a sure link and i?j, ipj or i-j-P for a possible one, by themselves or in a
column of a table, or is in the NAACL format.
` + linksHelp + `

Example:
   exalign eval test.gold corpus.links`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{Name: "corpus", TakesFile: true, Usage: "match the gold links with the text in `FILE`; give it twice for two files"},
			jsonFlag(),
			&cli.Float64Flag{Name: "alpha", Value: 0.5, Usage: "the `WEIGHT` of precision in the weighted F-measure, from 0 to 1"},
		}, goldFormatFlags(), corpusFlags(), []cli.Flag{threadsFlag()}),
		Action: runEval,
	}
}

func runEval(c *cli.Context) error {
	args, err := arguments(c, "GOLD", "LINKS")
	if err != nil {
		return err
	}
	result, err := exalign.Evaluate(c.Context, exalign.EvaluateOptions{
		Gold: goldOf(c, args[0]), Links: args[1], Text: textOf(c, c.StringSlice("corpus")),
		Alpha: new(c.Float64("alpha")), Threads: threads(c), Warn: warner(c),
	})
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return printJSON(c, result)
	}
	printEval(c, result)
	return nil
}

func printEval(c *cli.Context, s exalign.EvaluateResult) {
	w := c.App.Writer
	fmt.Fprintf(w, "AER        %.4f\nprecision  %.4f\nrecall     %.4f\nF1         %.4f\n", s.AER, s.Precision, s.Recall, s.F1)
	if c.IsSet("alpha") {
		fmt.Fprintf(w, "%-10s %.4f\n", fmt.Sprintf("F(%g)", s.Alpha), s.FAlpha)
	}
	fmt.Fprintf(w, "pairs      %d\nlinks      %d\nsure gold  %d\n", s.Pairs, s.Links, s.Sure)
}
