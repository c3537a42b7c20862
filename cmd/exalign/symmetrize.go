package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/output"
)

func symmetrizeCommand() *cli.Command {
	return &cli.Command{
		Name:      "symmetrize",
		Aliases:   []string{"symmetrise"},
		Usage:     "combine the links of two directions",
		ArgsUsage: "FORWARD REVERSE",
		Description: `Prints one line of links for each line of the two files. Both have the source position
first, as exalign and fast_align write them in either direction.

Example:
   exalign symmetrize forward.links reverse.links --method grow-diag-final-and > both.links`,
		Flags: []cli.Flag{
			methodFlag("method", "combine by `METHOD`", corpus.GrowDiagFinalAnd),
			choiceFlag("reverse-order", "the `ORDER` within a link of REVERSE", sourceFirst, sourceFirst, targetFirst),
			fileFlag("output", "write the links to `FILE` in place of standard output", "o"),
			threadsFlag(),
		},
		Action: runSymmetrize,
	}
}

func runSymmetrize(c *cli.Context) error {
	args, err := arguments(c, "FORWARD", "REVERSE")
	if err != nil {
		return err
	}
	method, err := corpus.ParseMethod(c.String("method"))
	if err != nil {
		return option.Wrap(err)
	}
	if err := output.Check(args, c.String("output")); err != nil {
		return err
	}
	out, err := output.CreateLinks(c.Context, cmp.Or(c.String("output"), outfile.Stdout))
	if err != nil {
		return err
	}
	defer out.Discard()
	options := corpus.SymmetrizeOptions{
		LinkOptions:        corpus.LinkOptions{Warn: warner(c)},
		Method:             method,
		ReverseTargetFirst: c.String("reverse-order") == targetFirst,
		Idle:               out.Flush,
	}
	if err := corpus.SymmetrizeFiles(c.Context, args[0], args[1], options, out.WriteLinks); err != nil {
		return err
	}
	return out.Commit()
}
