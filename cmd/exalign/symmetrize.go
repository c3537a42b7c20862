package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
)

func symmetrizeCommand() *cli.Command {
	return &cli.Command{
		Name:      "symmetrize",
		Aliases:   []string{"symmetrise"},
		Usage:     "combine the links of two directions",
		ArgsUsage: "FORWARD REVERSE",
		Description: `Prints one line of links for each line of the two files. Both have the source position
first, as exalign and fast_align write them in either direction. They may also be the A3
files of two GIZA++ or MGIZA runs. The growing methods give the links of fast_align's atools,
and those that start with symal- give the links of Moses' symal.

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
	_, err = exalign.Symmetrize(c.Context, exalign.SymmetrizeOptions{
		Forward: args[0], Reverse: args[1], Method: &method, ReverseOrder: orders[c.String("reverse-order")],
		Output: cmp.Or(c.String("output"), outfile.Stdout), Threads: threads(c), Warn: warner(c),
	})
	return err
}
