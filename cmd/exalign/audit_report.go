package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/report"
	"github.com/exalign/exalign/viterbi3"
)

func writeAuditReport(c *cli.Context, in auditInput, s *audit.Summary) error {
	page := report.Audit{Input: in.name, Solver: "branch and bound", Notes: auditNotes(c, s)}
	if c.String("solver") == "highs" {
		page.Solver = "HiGHS"
	}
	for _, d := range s.Directions {
		page.Runs = append(page.Runs, auditReportRun(d, in.gold))
	}
	add := func(name string, s corpus.Score) {
		page.Scores = append(page.Scores, report.Score{Name: name, AER: s.AER(), Precision: s.Precision(), Recall: s.Recall(), F1: s.F1()})
	}
	for _, score := range s.Scores {
		add("hill-climbing, "+score.Name, score.Climb)
		add("optimal, "+score.Name, score.Optimal)
	}
	return outfile.Write(c.Context, c.String("report"), func(w io.Writer) error { return report.WriteAudit(w, page) })
}

func auditReportRun(d audit.Direction, gold corpus.Gold) report.AuditRun {
	run := report.AuditRun{Name: d.Name, Proven: d.Proven, Skipped: d.Skipped, NullCapErrors: d.NullCapErrors}
	for words, t := range d.ByLength {
		if t.Pairs > 0 {
			run.Lengths = append(run.Lengths, report.Length{
				Words: words, Pairs: t.Pairs, SearchErrors: t.SearchErrors, TotalLoss: t.TotalLoss, MaxLoss: t.MaxLoss, SearchTime: t.SearchTime,
			})
		}
	}
	run.Worst, run.WorstGold = auditReportPairs(d.Worst, gold), auditReportPairs(d.WorstGold, gold)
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

// linksWithin drops the gold links of words that GIZA++ cut off.
func linksWithin(links corpus.Links, text corpus.TextPair) corpus.Links {
	return slices.DeleteFunc(slices.Clone(links), func(l corpus.Link) bool {
		return int(l.Source) >= len(text.Source) || int(l.Target) >= len(text.Target)
	})
}
