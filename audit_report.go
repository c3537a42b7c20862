package exalign

import (
	"context"
	"io"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/report"
	"github.com/exalign/exalign/viterbi3"
)

// writeReport writes the HTML page, if the options name one.
func (r *auditRun) writeReport(ctx context.Context, s AuditSummary, t *auditTally) error {
	if r.Report == "" {
		return nil
	}
	page := report.Audit{Input: r.name, IBM: s.IBM, Solver: "branch and bound", Notes: s.Notes}
	if s.Solver == highsSolver {
		page.Solver = "HiGHS"
	}
	for _, d := range t.directions {
		page.Runs = append(page.Runs, d.reportRun(t.gold))
	}
	add := func(name string, s AuditScore) {
		page.Scores = append(page.Scores, report.Score{Name: name, AER: s.AER, Precision: s.Precision, Recall: s.Recall, F1: s.F1})
	}
	for _, score := range s.Gold {
		add("hill-climbing, "+score.Links, score.Climb)
		add("optimal, "+score.Links, score.Optimal)
	}
	return outfile.Write(ctx, r.Report, func(w io.Writer) error { return report.WriteAudit(w, page) })
}

func (d *directionTally) reportRun(gold corpus.Gold) report.AuditRun {
	run := report.AuditRun{Name: string(d.direction), Proven: d.sum.Proven, Skipped: d.sum.Skipped, NullCapErrors: d.sum.NullCapErrors}
	for words, t := range d.byLength {
		if t.Pairs > 0 {
			run.Lengths = append(run.Lengths, report.Length{
				Words: words, Pairs: t.Pairs, SearchErrors: t.SearchErrors, TotalLoss: t.totalLoss, MaxLoss: t.MaxLoss, SearchTime: t.SearchTime,
			})
		}
	}
	run.Worst, run.WorstGold = auditReportPairs(d.worst, gold), auditReportPairs(d.worstGold, gold)
	return run
}

func auditReportPairs(outcomes []audit.Outcome, gold corpus.Gold) (pairs []report.Pair) {
	for _, o := range outcomes {
		pair := report.Pair{
			Number: o.Number(), Text: o.Text(), ClimbLogProb: o.ClimbLogProb, OptimalLogProb: o.OptimalLogProb,
			Unproven: o.Status != viterbi3.Proven, Climb: o.ClimbLinks(), Optimal: o.OptimalLinks(),
		}
		if o.Number() <= len(gold) {
			g := gold[o.Number()-1]
			pair.Sure, pair.Possible = linksWithin(g.Sure, pair.Text), linksWithin(g.Possible, pair.Text)
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

// linksWithin drops the gold links of words that GIZA++ cut off, and any that stray outside the pair.
func linksWithin(links corpus.Links, text corpus.TextPair) corpus.Links {
	return slices.DeleteFunc(slices.Clone(links), func(l corpus.Link) bool {
		return int(l.Source) >= len(text.Source) || int(l.Target) >= len(text.Target)
	})
}
