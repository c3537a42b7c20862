package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/outfile"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/internal/jobs/report"
	"github.com/exalign/exalign/relax"
)

// A boundSummary is what certify and verify both say of an energy and its bound.
type boundSummary struct {
	Energy     float64  `json:"energy"`
	LowerBound *float64 `json:"lower_bound"`
	Ratio      *float64 `json:"ratio"`
	Gap        *float64 `json:"gap"`
	Optimal    bool     `json:"optimal"`

	Objective  am.Objective `json:"objective"`
	Lambda     float64      `json:"lambda"`
	Dictionary int          `json:"dictionary_entries"`
	Pairs      int          `json:"pairs"`
	Skipped    int          `json:"skipped"`
}

func (s *boundSummary) setCorpus(text *corpus.Corpus) {
	s.Pairs, s.Skipped = text.Len(), text.Skipped().Empty+text.Skipped().Long
}

// setBound follows the energy. There is no ratio to a bound of 0, unless the energy is 0 too.
func (s *boundSummary) setBound(bound float64, optimal bool) {
	s.LowerBound, s.Gap, s.Optimal = &bound, new(s.Energy-bound), optimal
	if bound > 0 {
		s.Ratio = new(s.Energy / bound)
	} else if optimal {
		s.Ratio = new(1.0)
	}
}

func (s *boundSummary) print(w io.Writer) {
	fmt.Fprintf(w, "problem      %s, lambda %g, %d pairs", s.Objective, s.Lambda, s.Pairs)
	if s.Skipped > 0 {
		fmt.Fprintf(w, " (%d skipped)", s.Skipped)
	}
	if s.Dictionary > 0 {
		fmt.Fprintf(w, ", dictionary of %d", s.Dictionary)
	}
	fmt.Fprintf(w, "\nenergy       %.4f\n", s.Energy)
	if s.LowerBound == nil {
		fmt.Fprintln(w, "lower bound  none")
		return
	}
	fmt.Fprintf(w, "lower bound  %.4f\ngap          %.4f nats", *s.LowerBound, *s.Gap)
	if s.Ratio != nil {
		fmt.Fprintf(w, ", ratio %.5f", *s.Ratio)
	}
	fmt.Fprintf(w, "\noptimal      %s\n", map[bool]string{true: "yes", false: "not proven"}[s.Optimal])
}

type certifySummary struct {
	boundSummary
	Method         relax.Method   `json:"method"`
	BoundSource    *string        `json:"bound_source"`
	CertifiedBound *float64       `json:"certified_bound"`
	Entries        int            `json:"entries"`
	AMEnergy       float64        `json:"am_energy"`
	AMEntries      int            `json:"am_entries"`
	AER            *float64       `json:"aer,omitempty"`
	AMAER          *float64       `json:"am_aer,omitempty"`
	Stopped        relax.Stop     `json:"stopped"`
	Seconds        float64        `json:"seconds"`
	Rounds         []certifyRound `json:"rounds,omitempty"`
	Notes          []string       `json:"notes"`
}

type certifyRound struct {
	Relaxation float64 `json:"lp_bound"`
	LowerBound float64 `json:"lower_bound"`
	Energy     float64 `json:"energy"`
	Cuts       int     `json:"cuts"`
	Seconds    float64 `json:"seconds"`
}

func (r *certifyRun) summary() certifySummary {
	result, p := r.result, r.problem
	s := certifySummary{
		boundSummary: boundSummary{Energy: result.Best.Energy, Objective: p.Objective(), Lambda: p.Lambda(), Dictionary: len(p.Dictionary())},
		Method:       r.options.Method, Entries: result.Best.Entries, AMEnergy: result.Plain.Energy, AMEntries: result.Plain.Entries,
		Stopped: result.Stop, Seconds: r.elapsed.Seconds(), Notes: r.notes(),
	}
	s.setCorpus(p.Corpus())
	if result.Certificate != nil {
		s.setBound(result.LowerBound, result.Optimal)
		s.BoundSource, s.CertifiedBound = new("certificate"), &result.Certificate.LowerBound
		if r.restsOnHiGHS() {
			s.BoundSource = new("highs")
		}
	}
	if r.gold != nil {
		s.AER, s.AMAER = new(r.score(result.Best).AER()), new(r.score(result.Plain).AER())
	}
	for _, round := range result.Rounds {
		s.Rounds = append(s.Rounds, certifyRound{round.Relaxation, round.LowerBound, round.Energy, round.Cuts, round.Elapsed.Seconds()})
	}
	return s
}

func (r *certifyRun) restsOnHiGHS() bool {
	return r.result.Certificate != nil && r.result.LowerBound > r.result.Certificate.LowerBound
}

func (r *certifyRun) score(s am.Solution) corpus.Score {
	links := make([]corpus.Links, min(len(r.gold), len(s.Alignment)))
	for k := range links {
		links[k] = s.Alignment.Links(k)
	}
	return corpus.Evaluate(r.gold, links)
}

func (r *certifyRun) notes() []string {
	notes, result := []string{}, r.result
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	if r.restsOnHiGHS() {
		add(true, fmt.Sprintf("The bound rests on HiGHS's word. A certificate proves only %.4f.", result.Certificate.LowerBound))
	} else {
		add(r.options.Method == relax.MIP, "A bound from the integer programme would rest on HiGHS's word. It found none above that of the certificate.")
	}
	add(result.Stop == relax.Interrupted, "The search was interrupted. These are the best results so far.")
	add(result.Stop == relax.OutOfTime, "The time limit cut the search short. With more time it may do better.")
	add(result.PlainCutShort, "Plain AM did not finish.")
	add(r.options.Method == relax.Cuts && len(result.Rounds) == 0, "No linear programme was solved, so the bound is weak. The method dual is much faster.")
	return notes
}

func (r *certifyRun) print(c *cli.Context) error {
	s, w := r.summary(), c.App.Writer
	if c.Bool("json") {
		return printJSON(c, s)
	}
	if slices.Contains(certifyOutputs(c), outfile.Stdout) {
		w = c.App.ErrWriter
	}
	if len(s.Rounds) > 0 {
		fmt.Fprintf(w, "%5s %14s %14s %14s %10s %8s\n", "round", "LP bound", "lower bound", "energy", "cuts added", "seconds")
		for n, round := range s.Rounds {
			fmt.Fprintf(w, "%5d %14.4f %14.4f %14.4f %10d %8.1f\n", n+1, round.Relaxation, round.LowerBound, round.Energy, round.Cuts, round.Seconds)
		}
		fmt.Fprintln(w)
	}
	s.print(w)
	fmt.Fprintf(w, "plain AM     %.4f\nlexicon      %d word pairs (plain AM %d)\n", s.AMEnergy, s.Entries, s.AMEntries)
	if s.AER != nil {
		fmt.Fprintf(w, "AER          %.4f (plain AM %.4f)\n", *s.AER, *s.AMAER)
	}
	fmt.Fprintf(w, "time         %.1f s, method %s\n", s.Seconds, s.Method)
	for _, note := range s.Notes {
		fmt.Fprintln(w, note)
	}
	return nil
}

// write writes the files that the flags ask for.
func (r *certifyRun) write(ctx context.Context, c *cli.Context) error {
	best := r.result.Best.Alignment
	if err := output.WriteLinks(ctx, c.String("links"), len(best), best.Links); err != nil {
		return err
	}
	if path := c.String("certificate"); path != "" {
		err := outfile.Write(ctx, path, func(w io.Writer) error {
			return writeCertificate(w, r.result.Certificate, strings.HasSuffix(path, ".gz"))
		})
		if err != nil {
			return err
		}
	}
	if !c.IsSet("report") {
		return nil
	}
	return outfile.Write(ctx, c.String("report"), func(w io.Writer) error { return report.WriteCertify(w, r.page()) })
}

func writeCertificate(w io.Writer, certificate *relax.Certificate, zipped bool) error {
	if !zipped {
		return certificate.Write(w)
	}
	zipper := gzip.NewWriter(w)
	if err := certificate.Write(zipper); err != nil {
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
		Input: strings.Join(r.paths, " and "), Objective: string(p.Objective()), Method: string(r.options.Method),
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
