package main

import (
	"bufio"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/internal/ground/tsv"
	"github.com/exalign/exalign/internal/jobs/output"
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

Example:
   exalign lexicon cs.model --min 0.1 > lexicon.tsv`,
		Flags: []cli.Flag{
			choiceFlag("direction", "the `DIRECTION`; forward is t(target word | source word)", "", string(model.Forward), string(model.Reverse)),
			&cli.Float64Flag{Name: "min", Usage: "leave out the probabilities below `P`"},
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
	least := c.Float64("min")
	if inRange := least >= 0 && least <= 1; !inRange {
		return usagef("--min must be from 0 to 1, not %v", least)
	}
	if err := output.Check(args); err != nil {
		return err
	}
	m, err := model.Load(args[0])
	if err != nil {
		return err
	}
	direction, header := model.Forward, "source\ttarget\tp(target|source)\n"
	if c.String("direction") == string(model.Reverse) || !c.IsSet("direction") && m.Direction() == model.Reverse {
		direction, header = model.Reverse, "target\tsource\tp(source|target)\n"
	}
	entries, err := m.Lexicon(direction)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}
	cell := tsv.Text
	if c.Bool("raw") {
		cell = func(word string) string { return word }
	}
	w := bufio.NewWriter(c.App.Writer)
	fmt.Fprint(w, header)
	for e := range entries {
		if e.Probability < least {
			continue
		}
		if _, err := fmt.Fprintf(w, "%s\t%s\t%.6g\n", cell(e.Given), cell(e.Word), e.Probability); err != nil {
			return err
		}
	}
	return w.Flush()
}
