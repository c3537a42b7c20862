package exalign

import (
	"context"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/report"
)

// write writes the files that the options ask for.
func (r *certifyRun) write(ctx context.Context) error {
	best := r.result.Best.Alignment
	if err := output.WriteLinks(ctx, r.Links, len(best), best.Links); err != nil {
		return err
	}
	if r.Certificate != "" {
		if err := outfile.Write(ctx, r.Certificate, r.writeCertificate); err != nil {
			return err
		}
	}
	if r.Report == "" {
		return nil
	}
	return outfile.Write(ctx, r.Report, func(w io.Writer) error { return report.WriteCertify(w, r.page()) })
}

func (r *certifyRun) writeCertificate(w io.Writer) error {
	if !strings.HasSuffix(r.Certificate, ".gz") {
		return r.result.Certificate.Write(w)
	}
	zipper := gzip.NewWriter(w)
	if err := r.result.Certificate.Write(zipper); err != nil {
		return err
	}
	return zipper.Close()
}

func (r *certifyRun) page() report.Certify {
	result, p := r.result, r.problem
	for n := range r.trace { // the search's own figures have no allowance for rounding
		r.trace[n].LowerBound = min(r.trace[n].LowerBound, result.LowerBound)
	}
	page := report.Certify{
		Input: r.Text.name(), Objective: string(p.Objective()), Method: string(r.method()),
		Lambda: p.Lambda(), Pairs: p.Corpus().Len(), Optimal: result.Optimal,
		Final:    report.Point{Elapsed: r.elapsed, Energy: result.Best.Energy, LowerBound: result.LowerBound, Lexicon: result.Best.Entries},
		AMEnergy: result.Plain.Energy, AMLexicon: result.Plain.Entries, Trace: r.trace, Notes: r.notes(),
	}
	add := func(name string, solution am.Solution) {
		s := r.score(solution)
		page.Scores = append(page.Scores, report.Score{Name: name, AER: s.AER(), Precision: s.Precision(), Recall: s.Recall(), F1: s.F1()})
	}
	if r.gold != nil {
		add("plain AM", result.Plain)
		add("best links", result.Best)
	}
	return page
}
