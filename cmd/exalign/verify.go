package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a certificate's energy and lower bound, with no solver",
		ArgsUsage: "CERTIFICATE CORPUS",
		Description: `Recomputes the energy of the links in a certificate from 'exalign certify', and the
bound that its multipliers prove. If a claim does not hold, it says why and exits with 1.
The certificate states its own --objective, --lambda, --dictionary, --lowercase and
--max-length. They are printed, and any of these flags refuses one that disagrees.

` + corpusHelp + `

Example:
   exalign verify proof.json examples/en-es.txt`,
		Flags: slices.Concat([]cli.Flag{
			jsonFlag(),
			choiceFlag("objective", "accept only a certificate for this `MODEL`", "", string(am.IBM1), string(am.IBM2)),
			&cli.Float64Flag{Name: "lambda", Usage: "accept only a certificate with this penalty, in `NATS`", DefaultText: "any"},
			fileFlag("dictionary", "accept only a certificate with the dictionary in `FILE`; an empty file means none"),
			dictionaryEncodingFlag(),
		}, corpusFlags(), []cli.Flag{threadsFlag()}),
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
		printCorpusBound(c.App.Writer, *result.CorpusBound, result.Pairs, result.Skipped)
	}
	return err
}

func verifyOptions(c *cli.Context) (exalign.VerifyOptions, error) {
	if c.NArg() == 0 {
		return exalign.VerifyOptions{}, usagef("missing CERTIFICATE and CORPUS")
	}
	paths, err := corpusPaths(c, c.Args().Tail())
	o := exalign.VerifyOptions{
		Certificate: c.Args().First(), Text: textOf(c, paths), Objective: am.Objective(c.String("objective")),
		Dictionary: c.String("dictionary"), DictionaryEncoding: c.String("dictionary-encoding"),
		Threads: threads(c), Warn: warner(c),
	}
	if c.IsSet("lambda") {
		o.Lambda = new(c.Float64("lambda"))
	}
	if c.IsSet("lowercase") {
		o.Lowercase = new(c.Bool("lowercase"))
	}
	if !c.IsSet("max-length") {
		o.Text.MaxLength = 0
	}
	return o, err
}
