package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/output"
)

func evalCommand() *cli.Command {
	return &cli.Command{
		Name:      "eval",
		Usage:     "score links against gold links",
		ArgsUsage: "GOLD LINKS",
		Description: `Scores as many lines of LINKS as GOLD has pairs. The scores are fractions of 1.
GOLD has i-j for a sure link and i?j or ipj for a possible one, by themselves or in a
column of a table, or is in the NAACL format.

Example:
   exalign eval test.gold corpus.links`,
		Flags: slices.Concat([]cli.Flag{
			&cli.Float64Flag{Name: "alpha", Value: 0.5, Usage: "the `WEIGHT` of precision in the weighted F-measure, from 0 to 1"},
			&cli.StringSliceFlag{Name: "corpus", TakesFile: true, Usage: "check the gold links against the text in `FILE`; give it twice for two files"},
		}, goldFormatFlags(), corpusFlags(), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runEval,
	}
}

type evalSummary struct {
	AER       float64 `json:"aer"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
	Alpha     float64 `json:"alpha"`
	FAlpha    float64 `json:"f_alpha"`
	Pairs     int     `json:"pairs"`
	Links     int     `json:"links"`
	Sure      int     `json:"sure"`
}

func runEval(c *cli.Context) error {
	args, err := arguments(c, "GOLD", "LINKS")
	if err != nil {
		return err
	}
	alpha := c.Float64("alpha")
	if inRange := alpha >= 0 && alpha <= 1; !inRange {
		return usagef("--alpha must be from 0 to 1, not %v", alpha)
	}
	if err := output.Check(slices.Concat(args, c.StringSlice("corpus"))); err != nil {
		return err
	}
	text, err := evalText(c)
	if err != nil {
		return err
	}
	gold, links, err := corpus.ReadGoldAndLinks(c.Context, args[0], args[1], goldOptions(c, text))
	if err != nil {
		return err
	}
	s := corpus.Evaluate(gold, links)
	summary := evalSummary{
		AER: s.AER(), Precision: s.Precision(), Recall: s.Recall(), F1: s.F1(), Alpha: alpha, FAlpha: s.F(alpha),
		Pairs: s.Pairs, Links: s.Links, Sure: s.Sure,
	}
	if c.Bool("json") {
		return printJSON(c, summary)
	}
	printEval(c, summary)
	return nil
}

// evalText reads the text of --corpus, or returns nil without that flag.
func evalText(c *cli.Context) (*corpus.Corpus, error) {
	if !c.IsSet("corpus") {
		return nil, nil
	}
	paths, err := corpusPaths(c, c.StringSlice("corpus"))
	if err != nil {
		return nil, err
	}
	return readCorpus(c, paths)
}

func printEval(c *cli.Context, s evalSummary) {
	w := c.App.Writer
	fmt.Fprintf(w, "AER        %.4f\nprecision  %.4f\nrecall     %.4f\nF1         %.4f\n", s.AER, s.Precision, s.Recall, s.F1)
	if c.IsSet("alpha") {
		fmt.Fprintf(w, "%-10s %.4f\n", fmt.Sprintf("F(%g)", s.Alpha), s.FAlpha)
	}
	fmt.Fprintf(w, "pairs      %d\nlinks      %d\nsure gold  %d\n", s.Pairs, s.Links, s.Sure)
}
