package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/relax"
)

func certifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "certify",
		Usage:     "minimise the L0 energy of a corpus, and prove a lower bound",
		ArgsUsage: "CORPUS",
		Description: `Finds links of low energy: their negative log probability, plus lambda for each pair
of words that they use. It also proves a bound that no links can beat, and can write
a certificate of both for 'exalign verify'. After the time limit or Ctrl-C it still
gives the best links so far and a valid bound.

The method dual needs no solver, nor does branch, which closes the gap of ibm2 on a few
pairs. The methods cuts and mip need HiGHS and a small corpus.
The method am gives no bound, and is the only one for the HMMs.

` + corpusHelp + `

Example:
   exalign certify examples/en-es.txt --objective ibm2 --certificate proof.json --links out.links`,
		Flags: slices.Concat([]cli.Flag{
			choiceFlag("objective", "the `MODEL`", string(am.IBM1), string(am.IBM1), string(am.IBM2), string(am.HMM), string(am.NonparametricHMM)),
			fileFlag("certificate", "write the links and the proof of the bound to `FILE`"),
			fileFlag("links", "write the best links to `FILE`"),
			fileFlag("report", "write an HTML page with plots to `FILE`"),
			&cli.DurationFlag{Name: "time-limit", Usage: "finish within `TIME`; 0 is no limit", DefaultText: "60s, or none for am"},
			&cli.Float64Flag{Name: "lambda", Value: am.DefaultLambda, Usage: "the penalty for each pair of words in use, in `NATS`"},
			fileFlag("dictionary", "do not penalise the pairs in `FILE`, one source and one target word on each line"),
			dictionaryEncodingFlag(),
			jsonFlag(),
		}, certifyMethodFlags(), goldFlags("score the links against the gold links in `FILE`"), corpusFlags(), []cli.Flag{threadsFlag()}),
		Action: runCertify,
	}
}

func dictionaryEncodingFlag() cli.Flag {
	return &cli.StringFlag{Name: "dictionary-encoding", Usage: "read the dictionary as `NAME`", DefaultText: "detected"}
}

func certifyMethodFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("method", "the `METHOD`", string(relax.Dual), string(relax.Dual), string(relax.Branch), string(relax.Cuts), string(relax.MIP), string(relax.AM)),
		&cli.IntFlag{
			Name: "iterations", Usage: "take at most `N` steps in a stage", Action: atLeast("iterations", 1),
			DefaultText: fmt.Sprintf("%d, or %d for am", relax.DefaultIterations, am.DefaultIterations),
		},
		&cli.IntFlag{
			Name: "rounds", Usage: "solve at most `N` linear programmes; the first has no cuts", Action: atLeast("rounds", 1),
			DefaultText: fmt.Sprint(relax.DefaultRounds),
		},
		&cli.IntFlag{
			Name: "max-memory", Usage: "refuse a corpus for which the method would need over `MB` megabytes",
			DefaultText: "what is free, up to 8000", Action: atLeast("max-memory", 1),
		},
		fileFlag("export", "search nothing, but write the integer programme to `FILE`.lp or .mps"),
	}
}

func runCertify(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	o := certifyOptions(c, paths)
	stdoutTaken := slices.Contains([]string{o.Certificate, o.Links, o.Report}, outfile.Stdout)
	switch {
	case c.Bool("json") && stdoutTaken:
		return usagef("--json and another output cannot both go to standard output")
	case c.IsSet("json") && o.Export != "":
		return usagef("--json does not go with --export, which searches nothing")
	}
	collectEarly()
	if o.Export != "" {
		_, err := exalign.Certify(c.Context, o)
		return err
	}
	var result exalign.CertifyResult
	err = withTwoSignals(c.Context, func(ctx context.Context, first <-chan struct{}) (err error) {
		p := newProgress(c)
		defer p.clear()
		o.Interrupt, o.Progress = first, p.report
		result, err = exalign.Certify(ctx, o)
		return err
	})
	if err != nil {
		return err
	}
	return printResult(c, result, stdoutTaken, printCertified)
}

func certifyOptions(c *cli.Context, paths []string) exalign.CertifyOptions {
	o := exalign.CertifyOptions{
		Text: textOf(c, paths), Gold: goldOf(c, c.String("gold")),
		Objective: am.Objective(c.String("objective")), Lambda: new(c.Float64("lambda")),
		Dictionary: c.String("dictionary"), DictionaryEncoding: c.String("dictionary-encoding"),
		Iterations: c.Int("iterations"), Rounds: c.Int("rounds"), MaxMemory: c.Int("max-memory"),
		Certificate: c.String("certificate"), Links: c.String("links"), Report: c.String("report"), Export: c.String("export"),
		Threads: threads(c), Warn: warner(c),
	}
	if c.IsSet("method") {
		o.Method = relax.Method(c.String("method"))
	}
	if c.IsSet("time-limit") {
		o.TimeLimit = new(c.Duration("time-limit"))
	}
	return o
}

// heapSlack is how far, in percent, the heap may grow past its live data. Go's default is 100.
const heapSlack = 10

// collectEarly lowers the peak memory, unless the user has set GOGC. The searches' large arrays hold
// few pointers, so collecting more often costs little.
func collectEarly() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(heapSlack)
	}
}
