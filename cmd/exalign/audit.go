package main

import (
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// The default time limits of one pair. Nearly all real pairs need a small part of them.
const (
	searchTimeLimit = 10 * time.Second
	highsTimeLimit  = 60 * time.Second
)

func auditCommand() *cli.Command {
	return &cli.Command{
		Name:      "audit",
		Usage:     "compare hill-climbing with the proven optimum of IBM Model 3 or 4",
		ArgsUsage: "CORPUS | --model FILE CORPUS | --giza PREFIX",
		Description: `Finds the most probable alignment of each pair under Model 3 or 4, proves it, and
reports where hill-climbing missed it. It audits the alignments of a GIZA++ or MGIZA
run, or climbs by itself under a saved model, or under one that it trains first.

` + corpusHelp + `

Example:
   exalign audit examples/en-es.txt
   exalign audit --giza run/en-es --ibm 4 --pairs pairs.tsv --report audit.html`,
		Flags: slices.Concat(auditCommonFlags(), auditOutputFlags(), auditTextFlags(), corpusFlags(), auditRunFlags(),
			auditSearchFlags(), goldFormatFlags()),
		Action: runAudit,
	}
}

func auditCommonFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "giza", TakesFile: true, KeepSpace: true,
			Usage: "audit the GIZA++ or MGIZA run with this output `PREFIX`; give it again for the reverse run"},
		fileFlag("model", "audit under the model in `FILE`, which needs a stage of Model 3 or 4"),
		choiceFlag("ibm", "the `MODEL` to audit, by default 3 where its tables are at hand", "", "3", "4"),
		fileFlag("report", "write an HTML page with plots and the worst pairs to `FILE`"),
		fileFlag("pairs", "write a tab-separated row for each pair to `FILE`"),
		fileFlag("links", "write the optimal links to `FILE`"),
		fileFlag("certificate", "write each pair's proof to `FILE`, for verify to check"),
		fileFlag("gold", "score the links before and after against the gold links in `FILE`"),
		&cli.IntFlag{Name: "first", Usage: "audit only the first `N` pairs", DefaultText: "all", Action: atLeast("first", 1)},
		&cli.DurationFlag{Name: "time-limit", Usage: "stop one pair's climb and search after `TIME`; 0 is no limit", DefaultText: "10s, or 60s with HiGHS"},
		jsonFlag(), threadsFlag(),
	}
}

func auditOutputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "with-text", Usage: "add the sentences to the rows of --pairs", DisableDefaultText: true},
		fileFlag("climb-links", "write the climber's links to `FILE`"),
		choiceFlag("links-format", "the `FORMAT` of links, where a3 is GIZA++'s", "i-j", "i-j", "a3"),
		methodFlag("symmetrize", "the `METHOD` that combines the links of two directions", corpus.Union),
		fileFlag("export", "audit nothing, but write one pair's integer programme to `FILE`.lp or .mps"),
		&cli.IntFlag{Name: "export-pair", Usage: "export pair `N`", DefaultText: "1", Action: atLeast("export-pair", 1)},
	}
}

func auditTextFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "schedule", Usage: "without --model, first train these `STAGES` by EM", DefaultText: "1:5,hmm:5,3:3, and then 4:3 for Model 4"},
		choiceFlag("direction", "the `DIRECTION` to audit, by default forward", "", string(model.Forward), string(model.Reverse), string(model.Both)),
		choiceFlag("rules", "climb by the `RULES` of GIZA++, or by those of align --model", "giza", "giza", "align"),
		&cli.BoolFlag{Name: "pegging", Usage: "climb with pegging, which is slower and misses less", DisableDefaultText: true},
	}
}

func auditRunFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("tables", "use the `TABLES` that made a run's links, or climb from those links under its final ones", "auto", "auto", "matching", "final"),
		&cli.IntFlag{Name: "iteration", Usage: "audit the run's alignments A3.`N`", DefaultText: "the model's last", Action: atLeast("iteration", 1)},
		fileFlag("source-vocabulary", "the run's source vocabulary is `FILE`"),
		fileFlag("target-vocabulary", "the run's target vocabulary is `FILE`"),
		fileFlag("source-classes", "the run's source word classes are in `FILE`"),
		fileFlag("target-classes", "the run's target word classes are in `FILE`"),
		&cli.Float64Flag{Name: "p1", Usage: "the run's NULL probability is `P`, where six digits of p0 have lost it", DefaultText: "1 − p0"},
	}
}

func auditSearchFlags() []cli.Flag {
	return []cli.Flag{
		&cli.BoolFlag{Name: "cap-null", Usage: "put the climber's cap on NULL links on the exact search too", DisableDefaultText: true},
		choiceFlag("solver", "the exact `SOLVER`", "bnb", "bnb", "highs"),
		choiceFlag("cuts", "with HiGHS and Model 3, add count cuts of this `KIND`", "none", "none", "forward", "backward", "both"),
		choiceFlag("cut-form", "the `FORM` of those cuts", "rounds", "rounds", "polynomial"),
		&cli.BoolFlag{Name: "exclude-fertilities", Usage: "with HiGHS and Model 3, leave out fertilities that cannot beat the climber", DisableDefaultText: true},
	}
}

func runAudit(c *cli.Context) error {
	if err := checkAuditFlags(c); err != nil {
		return err
	}
	o, err := auditOptions(c)
	if err != nil {
		return err
	}
	p := newProgress(c)
	o.Progress = p.report
	summary, err := exalign.Audit(c.Context, nil, nil, model.Direction(c.String("direction")), o)
	p.clear()
	if err != nil || o.Export != "" {
		return err
	}
	return printAudit(c, summary)
}

// checkAuditFlags refuses what the options cannot express.
func checkAuditFlags(c *cli.Context) error {
	switch {
	case c.Duration("time-limit") < 0:
		return usagef("--time-limit cannot be negative")
	case c.IsSet("p1") && c.Float64("p1") == 0:
		return usagef("--p1 must be above 0 and at most 1, not 0")
	case c.Bool("json") && c.IsSet("export"):
		return usagef("--json does not go with --export, which audits nothing")
	case c.Bool("json") && auditWritesStdout(c):
		return usagef("--json and an output named - cannot share standard output")
	case !c.IsSet("giza"):
		_, err := corpusPaths(c, c.Args().Slice())
		return err
	}
	return nil
}

func auditWritesStdout(c *cli.Context) bool {
	return slices.ContainsFunc([]string{"pairs", "links", "climb-links", "report", "certificate"},
		func(name string) bool { return c.String(name) == outfile.Stdout })
}

func auditOptions(c *cli.Context) (o exalign.AuditOptions, err error) {
	o = exalign.AuditOptions{
		Threads: threads(c), TimeLimit: auditTimeLimit(c), CapNull: c.Bool("cap-null"), Warn: warner(c),
		IBM: map[string]int{"3": 3, "4": 4}[c.String("ibm")], First: c.Int("first"), Gold: goldOf(c, c.String("gold")),

		Text: textOf(c, c.Args().Slice()), Model: c.String("model"), Rules: givenString(c, "rules"), Pegging: c.Bool("pegging"),

		GIZA: c.StringSlice("giza"), Tables: givenString(c, "tables"), Iteration: c.Int("iteration"), P1: c.Float64("p1"),
		SourceVocabulary: c.String("source-vocabulary"), TargetVocabulary: c.String("target-vocabulary"),
		SourceClasses: c.String("source-classes"), TargetClasses: c.String("target-classes"),

		Solver: givenString(c, "solver"), CutForm: givenString(c, "cut-form"), ExcludeFertilities: c.Bool("exclude-fertilities"),
		Cuts: map[string]cuts.Family{"forward": cuts.Forward, "backward": cuts.Backward, "both": cuts.Both}[c.String("cuts")],

		Pairs: c.String("pairs"), WithText: c.Bool("with-text"), Links: c.String("links"), ClimbLinks: c.String("climb-links"),
		LinksFormat: c.String("links-format"), Report: c.String("report"), Certificate: c.String("certificate"),
		Export: c.String("export"), ExportPair: c.Int("export-pair"),
	}
	if c.IsSet("schedule") {
		if o.Schedule, err = train.ParseSchedule(c.String("schedule")); err != nil {
			return o, usagef("--schedule: %w", err)
		}
	}
	if c.IsSet("symmetrize") {
		o.Symmetrize = new(corpus.Method)
		*o.Symmetrize, err = corpus.ParseMethod(c.String("symmetrize"))
	}
	return o, err
}

func auditTimeLimit(c *cli.Context) time.Duration {
	switch {
	case c.IsSet("time-limit") || c.IsSet("export"):
		return c.Duration("time-limit")
	case c.String("solver") == "highs":
		return highsTimeLimit
	}
	return searchTimeLimit
}
