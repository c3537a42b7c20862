package exalign

import (
	"cmp"
	"context"
	"fmt"
	"strconv"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
)

// Audit finds the most probable alignment of each pair under IBM Model 3 or 4, proves it, and counts
// the pairs on which hill-climbing missed it. It writes the files that the options name.
//
// It audits one of three things:
//   - the runs of GIZA++ or MGIZA in o.GIZA, for which m and c are nil and d is empty;
//   - a climb on each pair of c (or of o.Text) under m (or under the model saved in o.Model);
//   - the same under a model that it first trains on that text, if no model is given.
//
// The direction d may be model.Both. An empty one is forward, unless the model has only the reverse.
// With o.Export it audits nothing, and the summary is empty.
func Audit(ctx context.Context, m *model.Model, c *corpus.Corpus, d model.Direction, o AuditOptions) (AuditSummary, error) {
	r := &auditRun{AuditOptions: o, model: m, direction: d}
	if c != nil {
		if o.Text.given() {
			return AuditSummary{}, option.Errorf("there is both a corpus and option Text")
		}
		r.Text.Corpus = c
	}
	if err := r.check(); err != nil {
		return AuditSummary{}, err
	}
	if err := r.open(ctx); err != nil {
		return AuditSummary{}, err
	}
	if o.Export != "" {
		return AuditSummary{}, r.export(ctx)
	}
	return r.run(ctx)
}

// AuditGIZA is Audit for the one GIZA++ or MGIZA run that had the prefix as -o.
func AuditGIZA(ctx context.Context, prefix string, o AuditOptions) (AuditSummary, error) {
	o.GIZA = append([]string{prefix}, o.GIZA...)
	return Audit(ctx, nil, nil, "", o)
}

// A PairAudit is the audit of one pair in one direction.
type PairAudit struct {
	// Number counts from 1. It is GIZA++'s number of the pair, or else its line.
	Number    int
	Direction model.Direction
	// Skipped says that a side is empty or too long, or that a run kept no tables for one of the words.
	// The fields below are then not set.
	Skipped bool
	// Status says why the exact search stopped.
	Status viterbi3.Status
	// Climb and Optimal are the climber's links and the best found, with the source position first in either direction.
	Climb, Optimal corpus.Links
	// ClimbLogProb and OptimalLogProb are their natural log probabilities. No alignment is above BoundLogProb,
	// which is OptimalLogProb unless the search was stopped.
	ClimbLogProb, OptimalLogProb, BoundLogProb float64
	// SearchError says that OptimalLogProb is above ClimbLogProb by more than 1e-4.
	SearchError bool
}

// An auditRun is one call of Audit.
type auditRun struct {
	AuditOptions
	model     *model.Model // given, loaded or trained; nil for GIZA++'s runs
	direction model.Direction

	// open sets the rest.
	name     string // of the input, for the report
	sources  []audit.Source
	settings certificate.Settings // all that shapes the sources' problems
	lines    int                  // 0 if unknown
	gold     corpus.Gold
}

func (r *auditRun) export(ctx context.Context) error {
	programme, err := audit.Programme(ctx, r.sources[0], cmp.Or(r.ExportPair, 1))
	if err != nil {
		return err
	}
	return writeProgramme(ctx, r.Export, programme)
}

func (r *auditRun) run(ctx context.Context) (AuditSummary, error) {
	files, err := r.createFiles(ctx)
	defer files.discard()
	if err != nil {
		return AuditSummary{}, err
	}
	tally := newAuditTally(r.sources, r.gold)
	o := audit.Options{Threads: r.Threads, Prove: r.Certificate != "", TimeLimit: r.TimeLimit, CapNull: r.CapNull, First: r.First, Warn: r.Warn}
	if r.Solver == highsSolver {
		o.HiGHS = &ilp.Model3Options{Cuts: r.Cuts, Polynomial: r.CutForm == polynomialCuts, ExcludeFertilities: r.ExcludeFertilities}
	}
	o.Each = func(line audit.Line) error {
		r.showLine(line.Number)
		tally.add(line)
		if err := files.write(line); err != nil {
			return err
		}
		return r.passOn(line)
	}
	if err := audit.Run(ctx, r.sources, o); err != nil {
		return AuditSummary{}, err
	}
	if tally.lines != r.First && tally.lines < len(r.gold) {
		return AuditSummary{}, fmt.Errorf("the gold links cover %d pairs, but there are only %d", len(r.gold), tally.lines)
	}
	summary := r.summarize(tally)
	if err := files.commit(); err != nil {
		return AuditSummary{}, err
	}
	if err := r.writeReport(ctx, summary, tally); err != nil {
		return AuditSummary{}, err
	}
	return summary, nil
}

// showLine reports that a line is done.
func (r *auditRun) showLine(number int) {
	total := r.lines
	if r.First > 0 && (total == 0 || r.First < total) {
		total = r.First
	}
	if total > 0 {
		tell(r.Progress, Progress{Stage: "auditing", Done: number, Total: total})
	} else if r.Progress != nil {
		r.Progress(Progress{Stage: "auditing pair " + strconv.Itoa(number), Done: number})
	}
}

// passOn gives the outcomes of a line to Each.
func (r *auditRun) passOn(line audit.Line) error {
	if r.Each == nil {
		return nil
	}
	for k, o := range line.Outcomes {
		err := r.Each(PairAudit{
			Number: line.Number, Direction: audit.Direction(r.sources[k]), Skipped: o.Skipped(), Status: o.Status,
			Climb: o.ClimbLinks(), Optimal: o.OptimalLinks(), SearchError: o.SearchError(),
			ClimbLogProb: o.ClimbLogProb, OptimalLogProb: o.OptimalLogProb, BoundLogProb: o.BoundLogProb,
		})
		if err != nil {
			return err
		}
	}
	return nil
}
