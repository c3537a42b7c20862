package main

import (
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// streamBatch is the number of tokens at which pairs that have arrived together are aligned.
const streamBatch = 1 << 17

func alignCommand() *cli.Command {
	return &cli.Command{
		Name:      "align",
		Usage:     "print the links of each pair",
		ArgsUsage: "CORPUS",
		Description: `Prints one line of links for each input line: i-j, from 0, source first.
Without --model it first trains on CORPUS, with the options of train. With --model it answers
each line as it arrives, in constant memory.
` + corpusHelp + `

Examples:
   exalign align corpus.en corpus.cs > corpus.links
   echo 'the house ||| la casa' | exalign align --model es.model --scores -`,
		Flags: slices.Concat([]cli.Flag{
			fileFlag("model", "align with the model in `FILE`"),
			fileFlag("links", "write to `FILE`, not to standard output", "o"),
			linksFormatFlag(),
			&cli.BoolFlag{Name: "scores", Usage: "add two tab-separated columns: each link's posterior, and the pair's score", DisableDefaultText: true},
			&cli.Float64Flag{Name: "threshold", Usage: "keep the links whose posterior reaches `P`; a higher one gives fewer and surer links", DefaultText: "the model's"},
		}, directionFlags(), scheduleFlags(), estimatorFlags(), corpusFlags(), []cli.Flag{threadsFlag()}),
		Action: runAlign,
	}
}

func runAlign(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	o, err := alignOptions(c)
	if err != nil {
		return err
	}
	destination := outfile.Stdout
	if c.IsSet("links") {
		destination = c.String("links")
	}
	if err := output.Check(slices.Concat(paths, classFiles(c), []string{c.String("model")}), destination); err != nil {
		return err
	}
	if c.IsSet("model") {
		return alignStream(c, o, paths, destination)
	}
	training, err := trainOptions(c)
	if err != nil {
		return err
	}
	text, err := readCorpus(c, paths)
	if err != nil {
		return err
	}
	result, err := trainModel(c, text, training)
	if err != nil {
		return err
	}
	return alignCorpus(c, result.Model, o, text, destination)
}

func alignOptions(c *cli.Context) (model.AlignOptions, error) {
	o := model.AlignOptions{
		Direction: model.Direction(c.String("direction")), Threshold: c.Float64("threshold"),
		Symmetrize: symmetrization(c), Scores: c.Bool("scores"), Threads: threads(c),
	}
	for _, flag := range slices.Concat(scheduleFlags(), estimatorFlags()) {
		if name := flag.Names()[0]; c.IsSet(name) && c.IsSet("model") {
			return o, usagef("--%s says how to train, but --model names a model that is trained already", name)
		}
	}
	switch err := o.Check(); {
	case err != nil:
		return o, option.Wrap(err)
	case c.IsSet("threshold") && o.Threshold == 0:
		return o, usagef("--threshold must be above 0, or every word would be linked to every other")
	case o.Scores && wantsA3(c):
		return o, usagef("the A3 format has no place for --scores")
	}
	return o, nil
}

// alignCorpus writes the links of a corpus that is in memory.
func alignCorpus(c *cli.Context, m *model.Model, o model.AlignOptions, text *corpus.Corpus, destination string) error {
	w, err := newAlignmentWriter(c, m, o, destination)
	if err != nil {
		return err
	}
	defer w.Discard()
	bar := newProgress(c)
	defer bar.clear()
	err = w.align(c.Context, text, func() {
		if destination != outfile.Stdout || terminalWidth(c.App.Writer) == 0 {
			bar.update("aligning", w.pairs, text.Len())
		}
	})
	if err != nil {
		return err
	}
	return w.Commit()
}

// alignStream answers the lines that have arrived before it waits for more.
func alignStream(c *cli.Context, o model.AlignOptions, paths []string, destination string) error {
	m, err := model.Load(c.String("model"))
	if err != nil {
		return err
	}
	w, err := newAlignmentWriter(c, m, o, destination)
	if err != nil {
		return fmt.Errorf("%s: %w", c.String("model"), err)
	}
	defer w.Discard()
	reading := readOptions(c)
	reading.Lowercase = reading.Lowercase || m.Lowercased()
	scanner, err := corpus.NewScanner(c.Context, paths, reading)
	if err != nil {
		return err
	}
	defer scanner.Close()
	for more := true; more; {
		var batch []corpus.TextPair
		batch, more = nextBatch(scanner)
		if err := w.align(c.Context, corpus.New(batch), func() {}); err != nil {
			return err
		}
		if err := w.Flush(); err != nil {
			return err
		}
	}
	if err := scanner.Err(); err != nil {
		return err
	}
	warnFellBack(c, w.fellBack)
	if 2*w.unknown > w.tokens {
		warnf(c, "%d of %d tokens are new to the model: are the languages, their order and the case those of its training text?", w.unknown, w.tokens)
	}
	return w.Commit()
}

// nextBatch waits for one pair, and adds those that are there without waiting. It reports whether more may follow.
func nextBatch(scanner *corpus.Scanner) (batch []corpus.TextPair, more bool) {
	for size := 0; size == 0 || size < streamBatch && scanner.Ready(); {
		if !scanner.Scan() {
			return batch, false
		}
		pair := scanner.Pair()
		batch, size = append(batch, pair), size+1+len(pair.Source)+len(pair.Target)
	}
	return batch, true
}
