package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/report"
)

// The default time limits of one pair's search. Real pairs need a small part of them.
const (
	searchTimeLimit = 10 * time.Second
	highsTimeLimit  = 60 * time.Second
)

func auditCommand() *cli.Command {
	return &cli.Command{
		Name:      "audit",
		Usage:     "compare hill-climbing with the proven IBM Model 3 optimum",
		ArgsUsage: "CORPUS | --model FILE CORPUS | --giza PREFIX",
		Description: `Finds the most probable Model 3 alignment of each pair, proves it, and reports
where hill-climbing missed it. It audits the alignments of a GIZA++ or MGIZA run,
or climbs by itself under a saved model, or under one that it trains first.

` + corpusHelp + `

Example:
   exalign audit examples/en-es.txt
   exalign audit --giza run/en-es --pairs pairs.tsv --report audit.html`,
		Flags: slices.Concat(auditInputFlags(), corpusFlags(), auditSearchFlags(), auditOutputFlags(),
			goldFlags("score the links before and after against the gold links in `FILE`"), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runAudit,
	}
}

func auditSearchFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("solver", "the exact `SOLVER`", "bnb", "bnb", "highs"),
		&cli.DurationFlag{Name: "time-limit", Usage: "stop one pair's search after `TIME`; 0 is no limit", DefaultText: "10s, or 60s with HiGHS"},
		&cli.BoolFlag{Name: "cap-null", Usage: "put the climber's cap on NULL links on the exact search too", DisableDefaultText: true},
		&cli.IntFlag{Name: "first", Usage: "audit only the first `N` pairs", DefaultText: "all", Action: atLeast("first", 1)},
		choiceFlag("cuts", "with HiGHS, add count cuts of this `KIND`", "none", "none", "forward", "backward", "both"),
		choiceFlag("cut-form", "the `FORM` of those cuts", "rounds", "rounds", "polynomial"),
		&cli.BoolFlag{Name: "exclude-fertilities", Usage: "with HiGHS, leave out fertilities that cannot beat the climber", DisableDefaultText: true},
	}
}

func runAudit(c *cli.Context) error {
	options, err := auditOptions(c)
	if err != nil {
		return err
	}
	if err := checkAuditOutputs(c); err != nil {
		return err
	}
	p := newProgress(c)
	defer p.clear()
	in, err := openAuditInput(c, p)
	if err != nil {
		return err
	}
	if c.IsSet("export") {
		return exportPair(c, in.sources[0])
	}
	out, err := createAuditFiles(c)
	if err != nil {
		return err
	}
	defer out.discard()
	total := in.lines
	if options.First > 0 && (total == 0 || options.First < total) {
		total = options.First
	}
	options.Gold = in.gold
	options.Each = func(line audit.Line) error {
		showAuditProgress(p, line.Number, total)
		return out.write(line)
	}
	summary, err := audit.Run(c.Context, in.sources, options)
	if err != nil {
		return err
	}
	p.clear()
	if err := out.commit(c, in, summary); err != nil {
		return err
	}
	return printAudit(c, summary)
}

func showAuditProgress(p *progress, done, total int) {
	if total > 0 {
		p.update("auditing", done, total)
	} else if p.terminal != nil {
		p.update(fmt.Sprintf("auditing pair %d", done), 0, 0)
	}
}

func auditOptions(c *cli.Context) (audit.Options, error) {
	o := audit.Options{
		Threads: threads(c), TimeLimit: searchTimeLimit, CapNull: c.Bool("cap-null"),
		First: c.Int("first"), Worst: report.MaxWorst, Warn: warner(c),
	}
	if c.String("solver") == "highs" {
		o.TimeLimit = highsTimeLimit
		o.HiGHS = &ilp.Model3Options{
			Cuts:               map[string]cuts.Family{"forward": cuts.Forward, "backward": cuts.Backward, "both": cuts.Both}[c.String("cuts")],
			Polynomial:         c.String("cut-form") == "polynomial",
			ExcludeFertilities: c.Bool("exclude-fertilities"),
		}
	} else if err := refuseFlags(c, "needs --solver highs", "cuts", "cut-form", "exclude-fertilities"); err != nil {
		return o, err
	}
	if c.IsSet("cut-form") && o.HiGHS.Cuts == 0 {
		return o, usagef("--cut-form needs --cuts")
	}
	if c.IsSet("time-limit") {
		if o.TimeLimit = c.Duration("time-limit"); o.TimeLimit < 0 {
			return o, usagef("--time-limit cannot be negative")
		}
	}
	if o.HiGHS != nil {
		return o, ilp.Available()
	}
	return o, nil
}

// refuseFlags returns a usage error for the first of the named flags that is set.
func refuseFlags(c *cli.Context, why string, names ...string) error {
	if k := slices.IndexFunc(names, c.IsSet); k >= 0 {
		return usagef("--%s %s", names[k], why)
	}
	return nil
}

// An auditInput is what an audit runs on.
type auditInput struct {
	name    string
	sources []audit.Source
	lines   int // 0 if unknown
	gold    corpus.Gold
}

func auditInputFlags() []cli.Flag {
	return slices.Concat(auditGIZAFlags(), auditModelFlags())
}

// openAuditInput checks the files, and then reads or trains the tables.
func openAuditInput(c *cli.Context, p *progress) (auditInput, error) {
	if c.IsSet("giza") {
		if err := refuseFlags(c, "does not apply to a GIZA++ run", append(auditFlagNames(auditModelFlags()), "lowercase")...); err != nil {
			return auditInput{}, err
		}
		return openGIZARuns(c, p)
	}
	if err := refuseFlags(c, "needs --giza", auditFlagNames(auditGIZAFlags())...); err != nil {
		return auditInput{}, err
	}
	return openAuditCorpus(c, p)
}

func auditFlagNames(flags []cli.Flag) []string {
	names := make([]string, len(flags))
	for k, flag := range flags {
		names[k] = flag.Names()[0]
	}
	return names
}
