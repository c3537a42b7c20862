package main

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/internal/ground/outfile"
)

func phrasesCommand() *cli.Command {
	return &cli.Command{
		Name:      "phrases",
		Usage:     "list the phrase pairs that agree with links",
		ArgsUsage: "CORPUS LINKS",
		Description: `Prints a sorted phrase table in Moses' format, with two scores:
   source ||| target ||| p(source|target) p(target|source) ||| links ||| counts
The counts are those of the target, of the source and of the pair.

` + corpusHelp + "\n" + linksHelp + `

Example:
   exalign phrases corpus.en corpus.cs corpus.links --min-count 2 -o phrase-table.gz`,
		Flags: slices.Concat([]cli.Flag{
			fileFlag("output", "write the table to `FILE` in place of standard output", "o"),
			&cli.IntFlag{Name: "max-phrase-length", Usage: "allow up to `N` words in either phrase", DefaultText: "7", Action: atLeast("max-phrase-length", 1)},
			&cli.IntFlag{Name: "min-count", Usage: "print only the pairs that occur at least `N` times", Value: 1, Action: atLeast("min-count", 1)},
			&cli.BoolFlag{Name: "tight", Usage: "leave out phrases that begin or end with a word without a link", DisableDefaultText: true},
			&cli.IntFlag{Name: "memory", Usage: "sort in `N` MiB, and beyond that in temporary files", DefaultText: "256", Action: atLeast("memory", 1)},
		}, corpusFlags(), []cli.Flag{threadsFlag()}),
		Action: runPhrases,
	}
}

func runPhrases(c *cli.Context) error {
	text, links, err := textAndLinks(c)
	if err != nil {
		return err
	}
	bar := newProgress(c)
	defer bar.clear()
	o := exalign.PhrasesOptions{
		Text: text, Links: links, Output: cmp.Or(c.String("output"), outfile.Stdout),
		MaxPhraseLength: c.Int("max-phrase-length"), Tight: c.Bool("tight"), MinCount: c.Int("min-count"), Memory: c.Int("memory"),
		Threads: threads(c), Warn: warner(c),
	}
	if o.Output != outfile.Stdout || terminalWidth(c.App.Writer) == 0 { // or the table would overwrite the progress
		o.Progress = bar.report
	}
	_, err = exalign.Phrases(c.Context, o)
	return err
}
