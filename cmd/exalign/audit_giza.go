package main

import (
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/giza"
)

func auditGIZAFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "giza", TakesFile: true, KeepSpace: true,
			Usage: "audit the GIZA++ or MGIZA run with this output `PREFIX`; give it again for the reverse run"},
		&cli.IntFlag{Name: "iteration", Usage: "audit the run's alignments A3.`N`", DefaultText: "the last of Model 3", Action: atLeast("iteration", 1)},
		fileFlag("source-vocabulary", "the run's source vocabulary is `FILE`"),
		fileFlag("target-vocabulary", "the run's target vocabulary is `FILE`"),
		&cli.Float64Flag{Name: "p1", Usage: "the run's NULL probability is `P`, where six digits of p0 have lost it", DefaultText: "1 − p0"},
	}
}

// gizaOptions returns the options of each run.
func gizaOptions(c *cli.Context, runs int) ([]giza.Options, error) {
	o := giza.Options{
		Iteration: c.Int("iteration"), P1: c.Float64("p1"), Encoding: c.String("encoding"), Warn: warner(c),
		SourceVocabulary: c.String("source-vocabulary"), TargetVocabulary: c.String("target-vocabulary"),
	}
	switch {
	case c.NArg() > 0:
		return nil, usagef("--giza takes no CORPUS, since the run's files hold the text; a second run needs its own --giza")
	case runs > 2:
		return nil, usagef("--giza can be given twice at most: once for each direction")
	case c.IsSet("p1") && !(o.P1 > 0 && o.P1 <= 1):
		return nil, usagef("--p1 must be above 0 and at most 1, not %v", o.P1)
	}
	if err := textio.CheckEncoding(o.Encoding); err != nil {
		return nil, option.Wrap(err)
	}
	reverse := o
	reverse.SourceVocabulary, reverse.TargetVocabulary = o.TargetVocabulary, o.SourceVocabulary
	return []giza.Options{o, reverse}, nil
}

func openGIZARuns(c *cli.Context, p *progress) (auditInput, error) {
	prefixes := c.StringSlice("giza")
	options, err := gizaOptions(c, len(prefixes))
	if err != nil {
		return auditInput{}, err
	}
	var paths []string
	for k, prefix := range prefixes {
		files, err := giza.Locate(c.Context, prefix, options[k])
		if err != nil {
			return auditInput{}, err
		}
		paths = append(paths, files...)
	}
	if err := checkAuditFiles(c, paths...); err != nil {
		return auditInput{}, err
	}
	runs, names := make([]*giza.Run, len(prefixes)), make([]string, len(prefixes))
	for k, prefix := range prefixes {
		p.update("reading the tables", 0, 0)
		if runs[k], err = giza.Open(c.Context, prefix, options[k]); err != nil {
			return auditInput{}, err
		}
		names[k] = runs[k].Name()
	}
	gold, err := readGIZAGold(c, runs[0])
	return auditInput{
		name: strings.Join(names, " and "), sources: audit.GIZA(c.Int("max-length"), runs...),
		lines: runs[0].TrainingPairs(c.Context), gold: gold,
	}, err
}

// readGIZAGold reads the gold links, and checks them against the run's text. To learn how much
// text that takes it reads them twice, so those from a pipe go unchecked.
func readGIZAGold(c *cli.Context, run *giza.Run) (corpus.Gold, error) {
	if info, err := os.Stat(c.String("gold")); err != nil || !info.Mode().IsRegular() {
		return readGold(c, nil)
	}
	quiet := goldOptions(c, nil)
	quiet.Warn = nil
	gold, err := corpus.ReadGold(c.Context, c.String("gold"), quiet)
	if err != nil {
		return nil, err
	}
	text, err := run.Head(c.Context, len(gold))
	if err != nil {
		return nil, err
	}
	return readGold(c, text)
}
