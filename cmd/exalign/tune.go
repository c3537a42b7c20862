package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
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
			&cli.IntFlag{Name: "trials", Usage: "train at most `N` models", Value: exalign.DefaultTrials, Action: atLeast("trials", 1)},
		}, scheduleFlags(), directionFlags(), corpusFlags(), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runTune,
	}
}

// A tuned is a result with the flags that repeat its best trial.
type tuned struct {
	exalign.TuneResult
	Flags string `json:"flags"`
}

func runTune(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	if !c.IsSet("gold") {
		return usagef("missing --gold FILE, the links to tune on")
	}
	var start train.Estimator // l0 by default
	if c.String("estimator") == "am" {
		start = train.AM{Lambda: am.DefaultLambda}
	}
	training, err := trainingWith(c, start)
	if err != nil {
		return err
	}
	bar := newProgress(c)
	result, err := exalign.Tune(c.Context, exalign.TuneOptions{
		Text: textOf(c, paths), Gold: goldOf(c, c.String("gold")), Training: training, Trials: c.Int("trials"),
		Threads: threads(c), Warn: warner(c), Progress: bar.report,
	})
	bar.clear()
	if err != nil {
		return err
	}
	return printTuned(c, tuned{result, flagsToRepeat(c, result.Best)})
}

// flagsToRepeat returns the flags with which train does what a trial did.
func flagsToRepeat(c *cli.Context, best train.Estimator) (flags string) {
	switch e := best.(type) {
	case train.L0:
		flags = fmt.Sprintf("--estimator l0 --alpha %g --beta %g", e.Alpha, e.Beta)
	case train.AM:
		flags = fmt.Sprintf("--estimator am --lambda %g", e.Lambda)
	}
	for _, flag := range slices.Concat(scheduleFlags(), directionFlags(), corpusFlags()) {
		switch name := flag.Names()[0]; {
		case c.IsSet(name) && takesValue(flag):
			flags += fmt.Sprintf(" --%s %s", name, shellWord(fmt.Sprint(c.Value(name))))
		case c.IsSet(name) && c.Bool(name):
			flags += " --" + name
		}
	}
	return flags
}

func printTuned(c *cli.Context, t tuned) error {
	if c.Bool("json") {
		return printJSON(c, t)
	}
	w := c.App.Writer
	fmt.Fprintf(w, "AER       tuned on  held out\npairs     %8d  %8d\n", t.TuningPairs, t.HeldOutPairs)
	fmt.Fprintf(w, "defaults  %8.4f  %8.4f\ntuned     %8.4f  %8.4f\n", t.DefaultTuningAER, t.DefaultHeldOutAER, t.TuningAER, t.HeldOutAER)
	fmt.Fprintf(w, "\nAfter %d trials, train with:\n  %s\n", t.Trials, t.Flags)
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
