package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/internal/ground/textio"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "check that a file of links fits its corpus",
		ArgsUsage: "CORPUS LINKS",
		Description: `Checks that LINKS has one line for each pair, and that each link lies within its pair.
The exit status is 1 if not. No pair is skipped for its length, unless --max-length is given.

` + corpusHelp + "\n" + linksHelp + `

Example:
   exalign check corpus.en corpus.cs corpus.links`,
		Flags:  slices.Concat([]cli.Flag{jsonFlag()}, corpusFlags(), []cli.Flag{threadsFlag()}),
		Action: runCheck,
	}
}

func runCheck(c *cli.Context) error {
	text, links, err := textAndLinks(c)
	if err != nil {
		return err
	}
	if !c.IsSet("max-length") {
		text.MaxLength = 0
	}
	bar := newProgress(c)
	result, err := exalign.Check(c.Context, exalign.CheckOptions{Text: text, Links: links, Threads: threads(c), Warn: warner(c), Progress: bar.report})
	bar.clear()
	switch {
	case err != nil:
		return err
	case c.Bool("json"):
		err = printJSON(c, result)
	default:
		printCheck(c, result)
	}
	if err == nil && !result.Valid {
		return errors.New("the links do not fit the corpus: " + result.Faults[0])
	}
	return err
}

func printCheck(c *cli.Context, r exalign.CheckResult) {
	w := c.App.Writer
	fmt.Fprintf(w, "pairs           %d\nlines of links  %d\nlinks           %d\nunlinked pairs  %d\nmisfit pairs    %d\n", r.Pairs, r.Lines, r.Links, r.Unlinked, r.Misfits)
	for _, fault := range r.Faults {
		fmt.Fprintln(w, textio.Printable(fault))
	}
	if r.Hint != "" {
		fmt.Fprintln(w, "hint:", r.Hint)
	}
	if r.Valid {
		fmt.Fprintln(w, "The links fit the corpus.")
	}
}
