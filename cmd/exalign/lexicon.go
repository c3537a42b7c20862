package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/model"
)

func lexiconCommand() *cli.Command {
	return &cli.Command{
		Name:      "lexicon",
		Usage:     "print a model's translation probabilities",
		ArgsUsage: "MODEL",
		Description: `Prints a tab-separated table with a header. Each row has a given word, which is empty for
NULL, a word of the other language, and its probability. So that a spreadsheet keeps words as
text, one that does not begin with a letter gets an apostrophe in front.
With --format moses, each line is "word given probability", as Moses and Marian read it.

Examples:
   exalign lexicon cs.model --min 0.1 > lexicon.tsv
   exalign lexicon cs.model --format moses -o lex.f2e
   exalign lexicon cs.model --format moses -o lex.e2f --direction reverse`,
		Flags: []cli.Flag{
			choiceFlag("format", "the `FORMAT`", "tsv", "tsv", "moses"),
			choiceFlag("direction", "the `DIRECTION`; forward is t(target word | source word)", "", string(model.Forward), string(model.Reverse)),
			&cli.Float64Flag{Name: "min", Usage: "leave out the probabilities below `P`"},
			fileFlag("output", "write to `FILE`, not to standard output", "o"),
			&cli.BoolFlag{Name: "raw", Usage: "print the words exactly, for a program to read", DisableDefaultText: true},
		},
		Action: runLexicon,
	}
}

func runLexicon(c *cli.Context) error {
	args, err := arguments(c, "MODEL")
	if err != nil {
		return err
	}
	_, err = exalign.Lexicon(c.Context, exalign.LexiconOptions{
		Model: args[0], Direction: model.Direction(c.String("direction")), Min: c.Float64("min"),
		Output: cmp.Or(c.String("output"), outfile.Stdout), Format: c.String("format"), Raw: c.Bool("raw"), Warn: warner(c),
	})
	return err
}
