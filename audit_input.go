package exalign

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// open checks the files, and then reads or trains the tables. It sets the sources and their settings.
func (r *auditRun) open(ctx context.Context) error {
	open := r.openText
	if len(r.GIZA) > 0 {
		open = r.openRuns
	}
	if err := open(ctx); err != nil {
		return err
	}
	s := &r.settings
	s.IBM, s.Direction, s.CapNull, s.First = r.sources[0].IBM(), string(audit.Direction(r.sources[0])), r.CapNull, r.First
	if len(r.sources) == 2 {
		s.Direction = string(model.Both)
	}
	return nil
}

func (r *auditRun) openRuns(ctx context.Context) error {
	runs, err := giza.LocateAll(ctx, r.GIZA, giza.Options{
		IBM: r.IBM, Tables: giza.Tables(r.Tables), Iteration: r.Iteration, P1: r.P1, Encoding: r.Text.Encoding, Warn: r.Warn,
		SourceVocabulary: r.SourceVocabulary, TargetVocabulary: r.TargetVocabulary, SourceClasses: r.SourceClasses, TargetClasses: r.TargetClasses,
	})
	if err != nil {
		return err
	}
	var paths, names []string
	for _, run := range runs {
		paths, names = append(paths, run.Paths()...), append(names, run.Name())
	}
	if err := cmp.Or(r.checkModel(runs[0].IBM()), r.checkFiles(paths...)); err != nil {
		return err
	}
	for _, run := range runs {
		tell(r.Progress, Progress{Stage: "reading the tables"})
		if err := run.Read(ctx); err != nil {
			return err
		}
	}
	r.settings = certificate.Settings{
		Source: certificate.GIZA, MaxLength: cmp.Or(r.Text.MaxLength, corpus.DefaultMaxLength), Tables: string(giza.Matching), P1: r.P1,
	}
	if runs[0].Final() {
		r.settings.Tables = string(giza.Final)
	} else if runs[0].Iteration() == runs[len(runs)-1].Iteration() {
		r.settings.Iteration = runs[0].Iteration()
	}
	r.name, r.lines, r.sources = strings.Join(names, " and "), runs[0].TrainingPairs(ctx), audit.GIZA(r.settings.MaxLength, runs...)
	r.gold, err = r.readRunGold(ctx, runs[0])
	return err
}

// readRunGold reads the gold links, and checks them against the run's text. To learn how much
// text that takes it reads them twice, so those from a pipe go unchecked.
func (r *auditRun) readRunGold(ctx context.Context, run *giza.Run) (corpus.Gold, error) {
	if info, err := os.Stat(r.Gold.Path); err != nil || !info.Mode().IsRegular() {
		return r.Gold.read(ctx, nil, r.Warn)
	}
	quiet := r.Gold
	quiet.Warn = nil
	gold, err := quiet.read(ctx, nil, nil)
	if err != nil {
		return nil, err
	}
	text, err := run.Head(ctx, len(gold))
	if err != nil {
		return nil, err
	}
	return r.Gold.read(ctx, text, r.Warn)
}

func (r *auditRun) openText(ctx context.Context) error {
	if err := cmp.Or(r.checkModel(r.textModel()), r.checkFiles(slices.Concat(r.Text.Paths, []string{r.Model})...)); err != nil {
		return err
	}
	if err := r.loadModel(); err != nil {
		return err
	}
	if r.model != nil {
		r.Text.ReadOptions = r.model.ReadOptions(r.Text.ReadOptions)
	}
	tell(r.Progress, Progress{Stage: "reading"})
	text, err := r.Text.read(ctx, r.Warn)
	if err != nil {
		return err
	}
	if r.gold, err = r.Gold.read(ctx, text, r.Warn); err != nil {
		return err
	}
	if r.model == nil {
		if r.model, err = r.train(ctx, text); err != nil {
			return err
		}
	}
	r.name, r.lines, r.settings = r.Text.name(), text.Len(), r.textSettings(text)
	if r.sources, err = r.modelSources(text, r.textModel()); err != nil {
		return err
	}
	if r.IBM == 0 && r.textModel() == 3 {
		if _, err := r.modelSources(corpus.New(nil), 4); err == nil {
			tell(r.Warn, "auditing Model 3; the model has a Model 4 stage too, which option IBM 4 audits")
		}
	}
	return nil
}

// textModel returns the model to audit on text. Every model with fertilities has Model 3's tables, but a schedule may lack the stage.
func (r *auditRun) textModel() int {
	if r.IBM == 0 && r.Schedule.Has(train.Model4) && !r.Schedule.Has(train.Model3) {
		return 4
	}
	return cmp.Or(r.IBM, 3)
}

func (r *auditRun) textSettings(text *corpus.Corpus) certificate.Settings {
	s := certificate.Settings{
		Source: certificate.Model, MaxLength: cmp.Or(r.Text.MaxLength, corpus.DefaultMaxLength), Rules: cmp.Or(r.Rules, gizaRules), Pegging: r.Pegging,
		Lowercase: text.Lowercased(), Tokenize: text.Tokenized(), Subwords: string(r.Text.Subwords), Columns: r.Text.Columns, Header: r.Text.Header,
	}
	for k := range text.Len() { // a corpus in memory may have been read with a higher limit
		s.MaxLength = max(s.MaxLength, len(text.Pair(k).Source), len(text.Pair(k).Target))
	}
	return s
}

func (r *auditRun) modelSources(text *corpus.Corpus, ibm int) ([]audit.Source, error) {
	return audit.Model(r.model, text, audit.ModelOptions{IBM: ibm, Direction: r.direction, AlignRules: r.Rules == alignRules, Pegging: r.Pegging})
}

// loadModel loads any saved model, and refuses one that cannot be audited before any text is read.
func (r *auditRun) loadModel() (err error) {
	if r.Model == "" {
		return nil
	}
	if r.model, err = model.Load(r.Model); err != nil {
		return err
	}
	if _, err := r.modelSources(corpus.New(nil), r.textModel()); err != nil {
		return aboutModel(r.Model, err)
	}
	return nil
}

// auditSchedule returns what the audit of a model trains by default. Its last stage is that model's.
func auditSchedule(ibm int) train.Schedule {
	schedule := train.Schedule{{Model: train.Model1, Iterations: 5}, {Model: train.HMM, Iterations: 5}, {Model: train.Model3, Iterations: 3}}
	if ibm == 4 {
		schedule = append(schedule, train.Stage{Model: train.Model4, Iterations: 3})
	}
	return schedule
}

func (r *auditRun) checkSchedule() error {
	usual := auditSchedule(r.textModel())
	if len(r.Schedule) > 0 && !r.Schedule.Has(usual[len(usual)-1].Model) {
		return option.Errorf("the audit is of Model %d, so option Schedule needs that stage, as in %v", r.textModel(), usual)
	}
	return nil
}

func (r *auditRun) train(ctx context.Context, text *corpus.Corpus) (*model.Model, error) {
	o := train.Options{Schedule: r.Schedule, Direction: cmp.Or(r.direction, model.Forward), Threads: r.Threads, Warn: r.Warn}
	if len(o.Schedule) == 0 {
		o.Schedule = auditSchedule(r.textModel())
	}
	o.Progress = trainingProgress(r.Progress)
	trained, err := train.Train(ctx, text, o)
	if err != nil {
		return nil, err
	}
	warnOfFallBack(r.Warn, trained.FellBack)
	return trained.Model, nil
}
