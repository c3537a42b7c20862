package main

import (
	"cmp"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/ground/textio"
)

func alignCommand() *cli.Command {
	return &cli.Command{
		Name:      "align",
		Usage:     "print the links of each pair",
		ArgsUsage: "CORPUS",
		Description: `Prints one line of links for each input line: i-j, from 0, source first.
It first trains on CORPUS, with the options of train. With --model or --giza it instead answers
each line as it arrives, in constant memory.
` + corpusHelp + `

Examples:
   exalign align corpus.en corpus.cs > corpus.links
   exalign align raw.tsv --tokenize --lowercase --dictionary glossary.txt --links-format jsonl
   echo 'the house ||| la casa' | exalign align --model es.model --scores -`,
		Flags: slices.Concat([]cli.Flag{
			fileFlag("model", "align with the model in `FILE`"),
			&cli.StringSliceFlag{Name: "giza", TakesFile: true, KeepSpace: true,
				Usage: "align exactly under the final tables of the GIZA++ or MGIZA run with this `PREFIX`; give it again for the reverse run"},
			fileFlag("links", "write to `FILE`, not to standard output", "o"),
			alignmentFormatFlag(),
			&cli.BoolFlag{Name: "scores", Usage: "add two tab-separated columns: each link's posterior, and the pair's score", DisableDefaultText: true},
			&cli.BoolFlag{Name: "copies", Usage: "add those and a third: the share of the pair's words that are copied, not translated", DisableDefaultText: true},
			&cli.Float64Flag{Name: "threshold", Usage: "keep the links whose posterior reaches `P`; a higher one gives fewer and surer links", DefaultText: "the model's"},
		}, knowledgeFlags(), corpusFlags(), []cli.Flag{sampleFlag(), threadsFlag(), jsonFlag()},
			directionFlags(), scheduleFlags(), estimatorFlags(), knowledgeFormatFlags(), alignRunFlags()),
		Action: runAlign,
	}
}

// runTimeLimit is the default limit on one pair's search under --giza.
const runTimeLimit = 10 * time.Second

func alignRunFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("ibm", "with --giza, the `MODEL` of the tables, by default the run's last", "", "3", "4"),
		&cli.DurationFlag{Name: "time-limit", Usage: "with --giza, stop one pair's search after `TIME`; 0 is no limit", Value: runTimeLimit},
		fileFlag("source-vocabulary", "the run's source vocabulary is `FILE`"),
		fileFlag("target-vocabulary", "the run's target vocabulary is `FILE`"),
		&cli.Float64Flag{Name: "p1", Usage: "the run's NULL probability is `P`, where six digits of p0 have lost it", DefaultText: "1 − p0"},
	}
}

func runAlign(c *cli.Context) error {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return err
	}
	bar := newProgress(c)
	defer bar.clear()
	o := exalign.AlignOptions{
		Text: textOf(c, paths), Model: c.String("model"), Knowledge: knowledgeOf(c), Sample: c.Int("sample"), Threshold: c.Float64("threshold"),
		Links: cmp.Or(c.String("links"), outfile.Stdout), LinksFormat: c.String("links-format"), Scores: c.Bool("scores"), Copies: c.Bool("copies"),
		GIZA: c.StringSlice("giza"), IBM: map[string]int{"3": 3, "4": 4}[c.String("ibm")], P1: c.Float64("p1"),
		SourceVocabulary: c.String("source-vocabulary"), TargetVocabulary: c.String("target-vocabulary"),
		Threads: threads(c), Warn: warner(c),
	}
	if c.IsSet("giza") || c.IsSet("time-limit") {
		o.TimeLimit = c.Duration("time-limit")
	}
	switch o.Training, err = trainingOf(c); {
	case err != nil:
		return err
	case c.IsSet("threshold") && o.Threshold == 0:
		return usagef("--threshold must be above 0, or every word would be linked to every other")
	case c.IsSet("p1") && o.P1 == 0:
		return usagef("--p1 must be above 0 and at most 1, not 0")
	case c.Bool("json") && o.Links == outfile.Stdout:
		return usagef("--json and the links cannot both have standard output; name a file with -o")
	}
	if answersLines := (c.IsSet("model") || c.IsSet("giza")) && slices.Contains(paths, textio.Stdin); !answersLines {
		o.Progress = progressBeside(c, bar, o.Links)
	}
	result, err := exalign.Align(c.Context, o)
	if err != nil || !c.Bool("json") {
		return err
	}
	bar.clear()
	return printJSON(c, result)
}

// progressBeside reports to bar, but keeps it off a terminal while the links are being printed there.
func progressBeside(c *cli.Context, bar *progress, links string) func(exalign.Progress) {
	if links != outfile.Stdout || terminalWidth(c.App.Writer) == 0 {
		return bar.report
	}
	return func(step exalign.Progress) {
		if step.Stage == "aligning" {
			bar.clear()
		} else {
			bar.report(step)
		}
	}
}
