package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/tune"
	"github.com/exalign/exalign/train"
)

func tuneCommand() *cli.Command {
	return &cli.Command{
		Name:      "tune",
		Usage:     "choose alpha and beta, or lambda, on gold links",
		ArgsUsage: "CORPUS",
		Description: `Trains on all of CORPUS once for each trial. The gold links belong to its first pairs. The odd
ones guide the search, and the even ones are held out to measure the result.
` + corpusHelp + `

Example:
   exalign tune corpus.en corpus.es --gold test.gold --estimator l0 --schedule 1:5,hmm:5`,
		Flags: slices.Concat(goldFlags("tune on the gold links in `FILE`"), []cli.Flag{
			choiceFlag("estimator", "tune the settings of `NAME`", "l0", "l0", "am"),
			&cli.IntFlag{Name: "trials", Usage: "train at most `N` models", Value: 16, Action: atLeast("trials", 1)},
		}, scheduleFlags(), directionFlags(), corpusFlags(), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runTune,
	}
}

type tuneSummary struct {
	Estimator         string   `json:"estimator"`
	Alpha             *float64 `json:"alpha,omitempty"`
	Beta              *float64 `json:"beta,omitempty"`
	Lambda            *float64 `json:"lambda,omitempty"`
	Trials            int      `json:"trials"`
	TuningPairs       int      `json:"tuning_pairs"`
	HeldOutPairs      int      `json:"held_out_pairs"`
	TuningAER         float64  `json:"tuning_aer"`
	HeldOutAER        float64  `json:"held_out_aer"`
	DefaultTuningAER  float64  `json:"default_tuning_aer"`
	DefaultHeldOutAER float64  `json:"default_held_out_aer"`
	Flags             string   `json:"flags"`
}

func runTune(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	if !c.IsSet("gold") {
		return usagef("missing --gold FILE, the links to tune on")
	}
	if err := output.Check(slices.Concat(paths, classFiles(c), []string{c.String("gold")})); err != nil {
		return err
	}
	var start train.Estimator = train.L0{Alpha: train.DefaultAlpha, Beta: train.DefaultBeta}
	if c.String("estimator") == "am" {
		start = train.AM{Lambda: am.DefaultLambda}
	}
	o, err := trainOptionsFor(c, start)
	if err != nil {
		return err
	}
	text, err := readCorpus(c, paths)
	if err != nil {
		return err
	}
	gold, err := readGold(c, text)
	if err != nil {
		return err
	}
	bar := newProgress(c)
	result, err := tune.Search(c.Context, text, gold, o, c.Int("trials"), func(done int) { bar.update("tuning", done, c.Int("trials")) })
	bar.clear()
	if err != nil {
		return err
	}
	return printTuned(c, result)
}

func printTuned(c *cli.Context, r *tune.Result) error {
	s := tuneSummary{
		Estimator: c.String("estimator"), Trials: len(r.Trials), TuningPairs: r.TuningPairs, HeldOutPairs: r.HeldOutPairs,
		TuningAER: r.Best.TuningAER, HeldOutAER: r.Best.HeldOutAER,
		DefaultTuningAER: r.Trials[0].TuningAER, DefaultHeldOutAER: r.Trials[0].HeldOutAER,
	}
	switch e := r.Best.Estimator.(type) {
	case train.L0:
		s.Alpha, s.Beta, s.Flags = &e.Alpha, &e.Beta, fmt.Sprintf("--estimator l0 --alpha %g --beta %g", e.Alpha, e.Beta)
	case train.AM:
		s.Lambda, s.Flags = &e.Lambda, fmt.Sprintf("--estimator am --lambda %g", e.Lambda)
	}
	for _, flag := range slices.Concat(scheduleFlags(), directionFlags(), corpusFlags()) {
		switch name := flag.Names()[0]; {
		case c.IsSet(name) && takesValue(flag):
			s.Flags += fmt.Sprintf(" --%s %s", name, shellWord(fmt.Sprint(c.Value(name))))
		case c.IsSet(name) && c.Bool(name):
			s.Flags += " --" + name
		}
	}
	if c.Bool("json") {
		return printJSON(c, s)
	}
	w := c.App.Writer
	fmt.Fprintf(w, "AER       tuned on  held out\npairs     %8d  %8d\n", s.TuningPairs, s.HeldOutPairs)
	fmt.Fprintf(w, "defaults  %8.4f  %8.4f\ntuned     %8.4f  %8.4f\n", s.DefaultTuningAER, s.DefaultHeldOutAER, s.TuningAER, s.HeldOutAER)
	fmt.Fprintf(w, "\nAfter %d trials, train with:\n  %s\n", s.Trials, s.Flags)
	return nil
}

// shellWord quotes text, if need be, so that a POSIX shell reads it as one word and runs nothing in it.
func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,:/"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
