package main

import (
	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// The flags in this file say how to train. The commands train, align and tune share them.

func scheduleFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "schedule", Usage: "train the `STAGES` in turn, each MODEL:ITERATIONS, as in 1:5,hmm:5,3:3,4:3; the models are 1, 2, hmm, 3 and 4"},
		choiceFlag("search", "`HOW` Models 3 and 4 find a pair's alignment", "climb", "climb", "exact"),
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

// symmetrization returns the method of --symmetrize, or nil without that flag.
func symmetrization(c *cli.Context) *corpus.Method {
	method, err := corpus.ParseMethod(c.String("symmetrize"))
	if err != nil {
		return nil
	}
	return &method
}

// trainingOf reads scheduleFlags, estimatorFlags and directionFlags.
func trainingOf(c *cli.Context) (exalign.Training, error) {
	e, err := estimator(c)
	if err != nil {
		return exalign.Training{}, err
	}
	return trainingWith(c, e)
}

// trainingWith is trainingOf for a command without estimatorFlags.
func trainingWith(c *cli.Context, e train.Estimator) (t exalign.Training, err error) {
	t = exalign.Training{
		Estimator: e, Search: givenString(c, "search"), SourceClasses: c.String("source-classes"), TargetClasses: c.String("target-classes"),
		Direction: model.Direction(c.String("direction")), Symmetrize: symmetrization(c),
	}
	if c.IsSet("classes") {
		t.Classes = c.Int("classes")
	}
	if c.IsSet("schedule") {
		if t.Schedule, err = train.ParseSchedule(c.String("schedule")); err != nil {
			return t, usagef("--schedule: %w", err)
		}
	}
	return t, nil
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

func sampleFlag() cli.Flag {
	return &cli.IntFlag{
		Name: "sample", Usage: "train on at most `N` pairs, drawn evenly", Action: atLeast("sample", 1),
		DefaultText: "a million pairs or 32 million tokens; all with --schedule or --estimator",
	}
}

func knowledgeFlags() []cli.Flag {
	return []cli.Flag{
		fileFlag("dictionary", "favour the word pairs in `FILE`, one on each line, source first"),
		fileFlag("known", "keep the links in `FILE`, which belong to the first pairs, and learn from them"),
		fileFlag("priors", "weigh links by `FILE`, which has a line of i-j:w for each pair; w is a natural logarithm"),
	}
}

// knowledgeFormatFlags say how to read the files of knowledgeFlags. Known links are read as gold links are.
func knowledgeFormatFlags() []cli.Flag { return append(goldFormatFlags(), dictionaryEncodingFlag()) }

func knowledgeOf(c *cli.Context) exalign.Knowledge {
	return exalign.Knowledge{
		Dictionary: c.String("dictionary"), DictionaryEncoding: c.String("dictionary-encoding"),
		Known: goldOf(c, c.String("known")), Priors: exalign.Priors{Path: c.String("priors")},
	}
}
