package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/model"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a certificate from audit or certify, with no search",
		ArgsUsage: "CERTIFICATE --giza PREFIX | CERTIFICATE [--model FILE] CORPUS",
		Description: `Checks a certificate from 'exalign audit' against the run or the model that was
audited, and counts the proven pairs and the search errors itself. For one from
'exalign certify', it recomputes the energy of the links and the lower bound.
If a claim does not hold, it says why and exits with 1.
A certificate states its own settings. They are printed, and a flag that names one
of them refuses a certificate that disagrees.

` + corpusHelp + `

Example:
   exalign verify run.proof --giza run/en-es
   exalign verify proof.json examples/en-es.txt`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringSliceFlag{Name: "giza", TakesFile: true, KeepSpace: true,
				Usage: "the audit was of the run with this output `PREFIX`; give it again for the reverse run"},
			fileFlag("model", "the audit was of the corpus under the model in `FILE`"),
			jsonFlag(), threadsFlag(),
		}, verifyAuditFlags(), []cli.Flag{
			choiceFlag("objective", "accept only a certificate for this `MODEL`", "", string(am.IBM1), string(am.IBM2)),
			&cli.Float64Flag{Name: "lambda", Usage: "accept only a certificate with this penalty, in `NATS`", DefaultText: "any"},
			fileFlag("dictionary", "accept only a certificate with the dictionary in `FILE`; an empty file means none"),
			dictionaryEncodingFlag(),
		}, corpusFlags()),
		Action: runVerify,
	}
}

// A verifyRefusal has the keys of a result that scripts rely on, and no figures.
type verifyRefusal struct {
	Valid      bool     `json:"valid"`
	Energy     *float64 `json:"energy"`
	LowerBound *float64 `json:"lower_bound"`
	Reason     string   `json:"reason"`
}

func runVerify(c *cli.Context) error {
	o, err := verifyOptions(c)
	if err != nil {
		return err
	}
	p := newProgress(c)
	o.Progress = p.report
	result, err := exalign.Verify(c.Context, o)
	p.clear()
	switch {
	case err != nil && c.Bool("json") && c.Err() == nil && !errors.Is(err, exalign.ErrOptions):
		_ = printJSON(c, verifyRefusal{Reason: withFlags(err.Error())}) // the reason is the error to report
	case err != nil:
	case c.Bool("json"):
		return printJSON(c, result)
	default:
		fmt.Fprintln(c.App.Writer, "The certificate is valid.")
		if result.AuditProofs != nil {
			printAuditProofs(c.App.Writer, result)
		} else {
			printCorpusBound(c.App.Writer, *result.CorpusBound, result.Pairs, result.Skipped)
		}
	}
	return err
}

func verifyOptions(c *cli.Context) (o exalign.VerifyOptions, err error) {
	switch {
	case c.NArg() == 0 && c.IsSet("giza"):
		return o, usagef("missing CERTIFICATE")
	case c.NArg() == 0:
		return o, usagef("missing CERTIFICATE and CORPUS")
	case c.NArg() == 1 && !c.IsSet("giza") && !c.IsSet("model"):
		return o, usagef("missing CORPUS, or --giza for the certificate of a run's audit")
	case !c.IsSet("giza"):
		if _, err := corpusPaths(c, c.Args().Tail()); err != nil {
			return o, err
		}
	}
	o = exalign.VerifyOptions{
		Certificate: c.Args().First(), Text: textOf(c, c.Args().Tail()), Lowercase: ifSet(c, "lowercase", c.Bool),
		Threads: threads(c), Warn: warner(c),

		Objective: am.Objective(c.String("objective")), Lambda: ifSet(c, "lambda", c.Float64),
		Dictionary: c.String("dictionary"), DictionaryEncoding: c.String("dictionary-encoding"),

		GIZA: c.StringSlice("giza"), Model: c.String("model"), TimeLimit: c.Duration("time-limit"), WorkLimit: c.Int("work-limit"),
		SourceVocabulary: c.String("source-vocabulary"), TargetVocabulary: c.String("target-vocabulary"),
		SourceClasses: c.String("source-classes"), TargetClasses: c.String("target-classes"),

		IBM: map[string]int{"3": 3, "4": 4}[c.String("ibm")], First: ifSet(c, "first", c.Int), Iteration: c.Int("iteration"),
		Direction: model.Direction(c.String("direction")), Tables: c.String("tables"), Rules: c.String("rules"), P1: ifSet(c, "p1", c.Float64),
		CapNull: ifSet(c, "cap-null", c.Bool), Pegging: ifSet(c, "pegging", c.Bool),
		Tokenize: ifSet(c, "tokenize", c.Bool), Header: ifSet(c, "header", c.Bool),
	}
	if !c.IsSet("max-length") {
		o.Text.MaxLength = 0
	}
	return o, nil
}

// ifSet returns the value of a flag, or nil if it is not set.
func ifSet[T bool | int | float64](c *cli.Context, name string, value func(name string) T) *T {
	if !c.IsSet(name) {
		return nil
	}
	return new(value(name))
}
