package main

import (
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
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
			linksFormatFlag(),
		}, scheduleFlags(), estimatorFlags(), directionFlags(), corpusFlags(), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runTrain,
	}
}

type trainSummary struct {
	Method       string          `json:"method"`
	Direction    model.Direction `json:"direction"`
	Pairs        int             `json:"pairs"`
	SkippedEmpty int             `json:"skipped_empty"`
	SkippedLong  int             `json:"skipped_long"`
	FellBack     int             `json:"fell_back"`
	Unproven     int             `json:"unproven"`
	Entries      int             `json:"entries"`
	Seconds      float64         `json:"seconds"`
}

func runTrain(c *cli.Context) error {
	start := time.Now()
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	outputs := []string{c.String("output"), c.String("links")}
	toStdout := slices.Contains(outputs, outfile.Stdout)
	switch {
	case !c.IsSet("output") && !c.IsSet("links"):
		return usagef("missing -o FILE, where the model is to go")
	case c.IsSet("links-format") && !c.IsSet("links"):
		return usagef("--links-format needs --links")
	case toStdout && c.Bool("json"):
		return usagef("--json and an output named - cannot both have standard output")
	}
	if err := output.Check(slices.Concat(paths, classFiles(c)), outputs...); err != nil {
		return err
	}
	o, err := trainOptions(c)
	if err != nil {
		return err
	}
	text, err := readCorpus(c, paths)
	if err != nil {
		return err
	}
	result, err := trainModel(c, text, o)
	if err != nil {
		return err
	}
	if err := saveTrained(c, result.Model, text); err != nil {
		return err
	}
	summary := c.App.Writer
	if toStdout {
		summary = c.App.ErrWriter
	}
	return printTrained(c, summary, result, text, time.Since(start))
}

func saveTrained(c *cli.Context, m *model.Model, text *corpus.Corpus) error {
	if path := c.String("output"); path != "" {
		if err := m.Save(c.Context, path); err != nil {
			return err
		}
	}
	if !c.IsSet("links") {
		return nil
	}
	return alignCorpus(c, m, model.AlignOptions{Threads: threads(c)}, text, c.String("links"))
}

func printTrained(c *cli.Context, w io.Writer, result *train.Result, text *corpus.Corpus, took time.Duration) error {
	s := trainSummary{
		Method: result.Model.String(), Direction: result.Model.Direction(), Pairs: text.Len(),
		SkippedEmpty: text.Skipped().Empty, SkippedLong: text.Skipped().Long,
		FellBack: result.FellBack, Unproven: result.Unproven, Entries: result.Model.Entries(), Seconds: took.Seconds(),
	}
	if c.Bool("json") {
		return printJSON(c, s)
	}
	fmt.Fprintf(w, "method     %s\ndirection  %s\npairs      %d\nskipped    %d\nfell back  %d\nentries    %d\nseconds    %.1f\n",
		s.Method, s.Direction, s.Pairs, s.SkippedEmpty+s.SkippedLong, s.FellBack, s.Entries, s.Seconds)
	return nil
}
