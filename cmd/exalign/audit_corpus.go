package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// auditSchedule is what the audit trains when it is given no model.
const auditSchedule = "1:5,hmm:5,3:3"

func auditModelFlags() []cli.Flag {
	return []cli.Flag{
		fileFlag("model", "audit under the model in `FILE`, which needs a Model 3 stage"),
		&cli.StringFlag{Name: "schedule", Usage: "without --model, first train these `STAGES` by EM", Value: auditSchedule},
		choiceFlag("direction", "the `DIRECTION` to audit, by default forward", "", string(model.Forward), string(model.Reverse), string(model.Both)),
		&cli.BoolFlag{Name: "pegging", Usage: "climb with pegging, which is slower and misses less", DisableDefaultText: true},
	}
}

// auditTraining returns the options for training the model to audit.
func auditTraining(c *cli.Context) (train.Options, error) {
	if c.IsSet("model") {
		return train.Options{}, refuseFlags(c, "does not go with --model, which is trained already", "schedule")
	}
	schedule, err := train.ParseSchedule(c.String("schedule"))
	if err != nil {
		return train.Options{}, usagef("--schedule: %w", err)
	}
	if !schedule.Has(train.Model3) {
		return train.Options{}, usagef("the audit is of Model 3, so --schedule needs that stage, as in %s", auditSchedule)
	}
	return train.Options{Schedule: schedule, Direction: cmp.Or(model.Direction(c.String("direction")), model.Forward), Threads: threads(c)}, nil
}

func openAuditCorpus(c *cli.Context, p *progress) (auditInput, error) {
	paths, err := corpusPaths(c, c.Args().Slice())
	if err != nil {
		return auditInput{}, err
	}
	training, err := auditTraining(c)
	if err != nil {
		return auditInput{}, err
	}
	if err := checkAuditFiles(c, slices.Concat(paths, []string{c.String("model")})...); err != nil {
		return auditInput{}, err
	}
	var m *model.Model
	reading := readOptions(c)
	if c.IsSet("model") {
		if m, err = loadAuditModel(c); err != nil {
			return auditInput{}, err
		}
		reading.Lowercase = reading.Lowercase || m.Lowercased()
	}
	p.update("reading", 0, 0)
	text, err := corpus.Read(c.Context, paths, reading)
	if err != nil {
		return auditInput{}, err
	}
	in := auditInput{name: strings.Join(paths, " and "), lines: text.Len()}
	if in.gold, err = readGold(c, text); err != nil {
		return in, err
	}
	if m == nil {
		trained, err := trainModel(c, text, training)
		if err != nil {
			return in, err
		}
		m = trained.Model
	}
	in.sources, err = auditModelSources(c, m, text)
	return in, err
}

// loadAuditModel loads the model, and refuses one that cannot be audited before any text is read.
func loadAuditModel(c *cli.Context) (*model.Model, error) {
	m, err := model.Load(c.String("model"))
	if err != nil {
		return nil, err
	}
	if _, err := auditModelSources(c, m, corpus.New(nil)); err != nil {
		return nil, fmt.Errorf("%s: %w", c.String("model"), err)
	}
	return m, nil
}

func auditModelSources(c *cli.Context, m *model.Model, text *corpus.Corpus) ([]audit.Source, error) {
	return audit.Model(m, text, model.Direction(c.String("direction")), c.Bool("pegging"))
}
