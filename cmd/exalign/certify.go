package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/report"
	"github.com/exalign/exalign/relax"
)

// certifyTimeLimit is the default of the methods that bound. Plain AM ends by itself.
const certifyTimeLimit = 60 * time.Second

func certifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "certify",
		Usage:     "minimise the L0 energy of a corpus, and prove a lower bound",
		ArgsUsage: "CORPUS",
		Description: `Finds links of low energy: their negative log probability, plus lambda for each pair
of words that they use. It also proves a bound that no links can beat, and can write
a certificate of both for 'exalign verify'. After the time limit or Ctrl-C it still
gives the best links so far and a valid bound.

The method dual needs no solver. The methods cuts and mip need HiGHS and a small corpus.
The method am gives no bound, and is the only one for the HMMs.

` + corpusHelp + `

Example:
   exalign certify examples/en-es.txt --objective ibm2 --certificate proof.json --links out.links`,
		Flags: slices.Concat(certifySearchFlags(), []cli.Flag{
			fileFlag("certificate", "write the links and the proof of the bound to `FILE`"),
			fileFlag("links", "write the best links to `FILE`"),
			fileFlag("report", "write an HTML page with plots to `FILE`"),
			fileFlag("export", "search nothing, but write the integer programme to `FILE`.lp or .mps"),
		}, goldFlags("score the links against the gold links in `FILE`"), corpusFlags(), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runCertify,
	}
}

func certifySearchFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("objective", "the `MODEL`", string(am.IBM1), string(am.IBM1), string(am.IBM2), string(am.HMM), string(am.NonparametricHMM)),
		&cli.Float64Flag{Name: "lambda", Value: am.DefaultLambda, Usage: "the penalty for each pair of words in use, in `NATS`"},
		fileFlag("dictionary", "do not penalise the pairs in `FILE`, one source and one target word on each line"),
		&cli.StringFlag{
			Name: "dictionary-encoding", Usage: "read the dictionary as `NAME`", DefaultText: "detected",
			Action: func(_ *cli.Context, name string) error {
				if err := textio.CheckEncoding(name); err != nil {
					return option.Wrap(err)
				}
				return nil
			},
		},
		choiceFlag("method", "the `METHOD`", string(relax.Dual), string(relax.Dual), string(relax.Cuts), string(relax.MIP), string(relax.AM)),
		&cli.DurationFlag{Name: "time-limit", Usage: "finish within `TIME`; 0 is no limit", DefaultText: "60s, or none for am"},
		&cli.IntFlag{
			Name: "iterations", Usage: "take at most `N` steps in a stage", Action: atLeast("iterations", 1),
			DefaultText: fmt.Sprintf("%d, or %d for am", relax.DefaultIterations, am.DefaultIterations),
		},
		&cli.IntFlag{Name: "rounds", Value: relax.DefaultRounds, Usage: "solve at most `N` linear programmes; the first has no cuts", Action: atLeast("rounds", 1)},
		&cli.IntFlag{
			Name: "max-memory", Usage: "refuse a corpus for which the method would need over `MB` megabytes",
			DefaultText: "what is free, up to 8000", Action: atLeast("max-memory", 1),
		},
	}
}

// A certifyRun is one run of the command.
type certifyRun struct {
	start   time.Time
	paths   []string
	options relax.Options
	problem *am.Problem
	gold    corpus.Gold
	trace   []report.Point
	result  *relax.Result
	elapsed time.Duration
}

func runCertify(c *cli.Context) (err error) {
	r := &certifyRun{start: time.Now()}
	if r.options, err = certifyOptions(c); err != nil {
		return err
	}
	if err := r.checkFiles(c); err != nil {
		return err
	}
	collectEarly()
	if err := r.read(c); err != nil {
		return err
	}
	if c.IsSet("export") {
		return r.export(c)
	}
	finishing := untilSignal(c.Context, func(ctx context.Context) { err = r.solve(ctx, c) })
	if err != nil {
		return explainSize(err)
	}
	if err := r.write(finishing, c); err != nil {
		return err
	}
	return r.print(c)
}

func certifyOptions(c *cli.Context) (relax.Options, error) {
	o := relax.Options{
		Method: relax.Method(c.String("method")), TimeLimit: c.Duration("time-limit"), Iterations: c.Int("iterations"),
		Rounds: c.Int("rounds"), MaxMemory: min(relax.DefaultMaxMemory, freeMemory()), Threads: threads(c),
	}
	if c.IsSet("max-memory") {
		o.MaxMemory = 1e6 * min(int64(c.Int("max-memory")), math.MaxInt32)
	}
	if !c.IsSet("time-limit") && o.Method != relax.AM {
		o.TimeLimit = certifyTimeLimit
	}
	objective, lambda := am.Objective(c.String("objective")), c.Float64("lambda")
	bounded := objective == am.IBM1 || objective == am.IBM2
	switch extension := filepath.Ext(c.String("export")); {
	case !(lambda >= 0 && lambda <= am.MaxLambda):
		return o, usagef("--lambda must be from 0 to %.0f, not %v", am.MaxLambda, lambda)
	case o.TimeLimit < 0:
		return o, usagef("--time-limit cannot be negative")
	case !c.IsSet("export"):
	case !bounded:
		return o, usagef("--objective %s has no integer programme to export", objective)
	case extension != ".lp" && extension != ".mps":
		return o, usagef("the name given to --export must end in .lp or .mps")
	default:
		return o, refuseFlags(c, "does not go with --export, which searches nothing",
			"method", "time-limit", "iterations", "rounds", "certificate", "links", "report", "gold", "json")
	}
	if !bounded && o.Method != relax.AM {
		return o, usagef("--objective %s has no lower bound, so it needs --method am", objective)
	}
	return o, checkMethodFlags(c, o.Method)
}

func checkMethodFlags(c *cli.Context, method relax.Method) error {
	refused := map[relax.Method][]string{
		relax.Dual: {"rounds"},
		relax.Cuts: {"iterations"},
		relax.AM:   {"certificate", "rounds", "max-memory"},
	}
	why := "does not apply to --method " + string(method)
	if method == relax.AM {
		why += ", which proves no bound"
	}
	return refuseFlags(c, why, refused[method]...)
}

func certifyOutputs(c *cli.Context) []string {
	return []string{c.String("certificate"), c.String("links"), c.String("report"), c.String("export")}
}

func (r *certifyRun) checkFiles(c *cli.Context) (err error) {
	if r.paths, err = corpusPaths(c, c.Args().Slice()); err != nil {
		return err
	}
	outputs := certifyOutputs(c)
	if slices.Contains(outputs, outfile.Stdout) && c.Bool("json") {
		return usagef("--json and another output cannot both go to standard output")
	}
	return output.Check(slices.Concat(r.paths, []string{c.String("dictionary"), c.String("gold")}), outputs...)
}

func (r *certifyRun) read(c *cli.Context) error {
	dictionary, err := readDictionary(c)
	if err != nil {
		return err
	}
	text, err := readCorpus(c, r.paths)
	if err != nil {
		return err
	}
	if r.problem, err = am.NewProblem(text, am.Objective(c.String("objective")), c.Float64("lambda"), dictionary); err != nil {
		return err
	}
	warnOfUnusedDictionary(c, r.problem, dictionary)
	r.gold, err = readGold(c, text)
	return err
}

func (r *certifyRun) export(c *cli.Context) error {
	programme, err := relax.Programme(c.Context, r.problem, r.options.MaxMemory)
	if err != nil {
		return explainSize(err)
	}
	if path := c.String("export"); filepath.Ext(path) == ".mps" {
		return outfile.Write(c.Context, path, programme.WriteMPS)
	}
	return outfile.Write(c.Context, c.String("export"), programme.WriteLP)
}

// explainSize names the flags that help when a corpus is too large or HiGHS is missing.
func explainSize(err error) error {
	if size, ok := errors.AsType[*relax.SizeError](err); ok {
		return fmt.Errorf("%w\nrun it with --method %s, or raise --max-memory", err, size.Instead)
	}
	if errors.Is(err, ilp.ErrNoSolver) {
		return fmt.Errorf("%w\n--method dual needs no solver", err)
	}
	return err
}

func (r *certifyRun) solve(ctx context.Context, c *cli.Context) (err error) {
	p := newProgress(c)
	defer p.clear()
	o, reading := r.options, time.Since(r.start)
	if o.TimeLimit > 0 {
		o.TimeLimit = max(1, o.TimeLimit-reading)
	}
	o.Progress = func(now relax.Progress) {
		point := report.Point{Elapsed: reading + now.Elapsed, Energy: now.Energy, LowerBound: now.LowerBound, Lexicon: now.Entries}
		r.record(point)
		if p.terminal != nil {
			p.update(describeProgress(now.Stage, point), 0, 0)
		}
	}
	r.result, err = relax.Solve(ctx, r.problem, o)
	r.elapsed = time.Since(r.start)
	return err
}

// record adds a point to the trace if it shows a change. Later points lie further apart, so the trace stays short.
func (r *certifyRun) record(now report.Point) {
	if math.IsInf(now.Energy, 0) {
		return
	}
	if now.LowerBound < 0 { // which says nothing, and can be large enough to flatten the plot
		now.LowerBound = math.Inf(-1)
	}
	if len(r.trace) > 0 {
		last := r.trace[len(r.trace)-1]
		if now.Energy == last.Energy && (now.LowerBound == last.LowerBound || now.Elapsed < last.Elapsed+last.Elapsed/50) {
			return
		}
	}
	r.trace = append(r.trace, now)
}

func describeProgress(stage string, p report.Point) string {
	line := fmt.Sprintf("%.0f s, %s", p.Elapsed.Seconds(), stage)
	if !math.IsInf(p.Energy, 0) {
		line += fmt.Sprintf(": energy %.1f", p.Energy)
	}
	if gap := p.Gap(); !math.IsNaN(gap) {
		line += fmt.Sprintf(", bound %.1f, gap %.2f%%", p.LowerBound, 100*gap)
	}
	return line
}
