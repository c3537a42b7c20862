package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/internal/ground/outfile"
)

func trainCommand() *cli.Command {
	return &cli.Command{
		Name:      "train",
		Usage:     "train a model and save it",
		ArgsUsage: "CORPUS",
		Description: `With no options this trains the default aligner, the most accurate one. Naming --schedule or
--estimator gives the papers' plain method: by default 1:5,hmm:5,3:3,4:3 with em, in both
directions, combined by grow-diag-final-and.
` + corpusHelp + `

Examples:
   exalign train corpus.en corpus.cs -o cs.model
   exalign train corpus.txt --schedule 1:5,hmm:5,3:3 --estimator l0 -o cs.model --links cs.links`,
		Flags: slices.Concat([]cli.Flag{
			fileFlag("output", "write the model to `FILE`", "o"),
			fileFlag("links", "write the links of CORPUS to `FILE`"),
			alignmentFormatFlag(),
		}, knowledgeFlags(), corpusFlags(), []cli.Flag{sampleFlag(), threadsFlag(), jsonFlag()},
			scheduleFlags(), estimatorFlags(), directionFlags(), knowledgeFormatFlags()),
		Action: runTrain,
	}
}

func runTrain(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	bar := newProgress(c)
	o := exalign.TrainOptions{
		Text: textOf(c, paths), Knowledge: knowledgeOf(c), Sample: c.Int("sample"),
		Output: c.String("output"), Links: c.String("links"), LinksFormat: givenString(c, "links-format"),
		Threads: threads(c), Warn: warner(c), Progress: progressBeside(c, bar, c.String("links")),
	}
	toStdout := o.Output == outfile.Stdout || o.Links == outfile.Stdout
	switch o.Training, err = trainingOf(c); {
	case o.Output == "" && o.Links == "":
		return usagef("missing -o FILE, where the model is to go")
	case toStdout && c.Bool("json"):
		return usagef("--json and an output named - cannot both have standard output")
	case err != nil:
		return err
	}
	result, err := exalign.Train(c.Context, o)
	bar.clear()
	if err != nil {
		return err
	}
	return printResult(c, result, toStdout, printTrained)
}

func printTrained(w io.Writer, r exalign.TrainResult) {
	skipped := r.SkippedEmpty + r.SkippedLong
	fmt.Fprintf(w, "method     %s\ndirection  %s\npairs      %d\nskipped    %d\n", r.Method, r.Direction, r.Pairs, skipped)
	if r.TrainedOn < r.Pairs-skipped {
		fmt.Fprintf(w, "sample     %d\n", r.TrainedOn)
	}
	fmt.Fprintf(w, "fell back  %d\nentries    %d\nseconds    %.1f\n", r.FellBack, r.Entries, r.Seconds)
}
