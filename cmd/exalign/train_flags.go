package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// The flags in this file say how to train. The commands train, align and tune share them.

func scheduleFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "schedule", Usage: "train the `STAGES` in turn, each MODEL:ITERATIONS, as in 1:5,hmm:5,3:3,4:3; the models are 1, 2, hmm, 3 and 4"},
		choiceFlag("search", "`HOW` Model 3 finds a pair's alignment", "climb", "climb", "exact"),
		&cli.IntFlag{Name: "classes", Usage: "induce `N` word classes for Model 4", Value: train.DefaultClasses, Action: atLeast("classes", 1)},
		fileFlag("source-classes", "read Model 4's source word classes from an mkcls `FILE`"),
		fileFlag("target-classes", "read Model 4's target word classes from an mkcls `FILE`"),
	}
}

func estimatorFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("estimator", "estimate the parameters by `NAME`", "", "em", "l0", "loo", "kn", "am"),
		&cli.Float64Flag{Name: "alpha", Usage: "the `WEIGHT` of l0's prior", Value: train.DefaultAlpha},
		&cli.Float64Flag{Name: "beta", Usage: "the `PROBABILITY` below which l0's prior counts an entry as absent", Value: train.DefaultBeta},
		&cli.Float64Flag{Name: "lambda", Usage: "am's `PENALTY` for each entry of the lexicon", Value: am.DefaultLambda},
	}
}

func directionFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("direction", "the `DIRECTION`; forward gives each target word at most one link", "",
			string(model.Forward), string(model.Reverse), string(model.Both)),
		choiceFlag("symmetrize", "combine the best alignments of the two directions by `METHOD`", "", methodNames()...),
	}
}

func methodNames() []string {
	var names []string
	for m := corpus.Intersect; m <= corpus.GrowDiagFinalAnd; m++ {
		names = append(names, m.String())
	}
	return names
}

// symmetrization returns the method of --symmetrize, or nil without that flag.
func symmetrization(c *cli.Context) *corpus.Method {
	method, err := corpus.ParseMethod(c.String("symmetrize"))
	if err != nil {
		return nil
	}
	return &method
}

// classFiles returns the files that the training flags name, for output.Check.
func classFiles(c *cli.Context) []string {
	return []string{c.String("source-classes"), c.String("target-classes")}
}

// trainOptions reads the training flags, and then the files of word classes.
func trainOptions(c *cli.Context) (train.Options, error) {
	e, err := estimator(c)
	if err != nil {
		return train.Options{}, err
	}
	return trainOptionsFor(c, e)
}

// trainOptionsFor is trainOptions for a command without estimatorFlags.
func trainOptionsFor(c *cli.Context, e train.Estimator) (o train.Options, err error) {
	o = train.Options{
		Estimator: e, ExactSearch: c.String("search") == "exact", Direction: model.Direction(c.String("direction")),
		Symmetrize: symmetrization(c), Threads: threads(c), Warn: warner(c),
	}
	if c.IsSet("schedule") {
		if o.Schedule, err = train.ParseSchedule(c.String("schedule")); err != nil {
			return o, usagef("--schedule: %w", err)
		}
	}
	if c.IsSet("classes") && !slices.Contains(classFiles(c), "") {
		return o, usagef("--classes has nothing to induce, since both sides have a file of classes")
	}
	if c.IsSet("classes") || c.IsSet("source-classes") || c.IsSet("target-classes") {
		o.Classes = c.Int("classes")
	}
	if err := o.Check(); err != nil {
		return o, option.Wrap(err)
	}
	for side, classes := range []*train.WordClasses{&o.SourceClasses, &o.TargetClasses} {
		if path := classFiles(c)[side]; path != "" && err == nil {
			*classes, err = train.ReadWordClasses(c.Context, path, warner(c))
		}
	}
	return o, err
}

// estimator returns nil without --estimator.
func estimator(c *cli.Context) (train.Estimator, error) {
	name := c.String("estimator")
	for _, setting := range [][2]string{{"alpha", "l0"}, {"beta", "l0"}, {"lambda", "am"}} {
		if c.IsSet(setting[0]) && name != setting[1] {
			return nil, usagef("--%s is a setting of --estimator %s", setting[0], setting[1])
		}
	}
	if c.IsSet("beta") && c.Float64("beta") == 0 { // which the zero value of L0 could hide
		return nil, usagef("--beta must be above 0")
	}
	return map[string]train.Estimator{
		"em": train.EM{}, "l0": train.L0{Alpha: c.Float64("alpha"), Beta: c.Float64("beta")},
		"loo": train.LeaveOneOut{}, "kn": train.KneserNey{}, "am": train.AM{Lambda: c.Float64("lambda")},
	}[name], nil
}

// trainModel trains with a progress line, and warns of the pairs that needed special treatment.
func trainModel(c *cli.Context, text *corpus.Corpus, o train.Options) (*train.Result, error) {
	bar := newProgress(c)
	defer bar.clear()
	o.Progress = func(it train.Iteration) {
		bar.update(fmt.Sprintf("training (%s, model %s)", it.Direction, it.Model), it.Done, it.Total)
	}
	result, err := train.Train(c.Context, text, o)
	if err != nil {
		return nil, err
	}
	warnFellBack(c, result.FellBack)
	if result.Unproven > 0 {
		warnf(c, "exact searches that stopped at their limit and used the best alignment found: %d", result.Unproven)
	}
	return result, nil
}

func warnFellBack(c *cli.Context, pairs int) {
	if pairs > 0 {
		warnf(c, "pairs with sides too unequal for Models 3 and 4, which a simpler model aligned: %d", pairs)
	}
}
