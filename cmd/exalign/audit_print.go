package main

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/audit"
)

// printAudit prints the summary. It goes to standard error if a file has taken standard output.
func printAudit(c *cli.Context, s *audit.Summary) error {
	notes := auditNotes(c, s)
	if c.Bool("json") {
		if s.Stopped > 0 || s.Skipped > 0 && c.IsSet("giza") { // the reader of a corpus has warned of its own skips
			warnf(c, "%d searches were stopped by the time limit, and %d empty or over-long pairs were skipped", s.Stopped, s.Skipped)
		}
		return printJSON(c, newAuditJSON(c, s))
	}
	w := c.App.Writer
	if auditWritesStdout(c) {
		w = c.App.ErrWriter
	}
	printTotals(w, s.Totals, c.IsSet("giza"))
	for _, d := range s.Directions {
		if len(s.Directions) > 1 {
			fmt.Fprintf(w, "\n%s: %d search errors (%.2f%%)", d.Name, d.SearchErrors, 100*d.ErrorRate())
		}
		printBands(w, d.Bands())
	}
	if len(s.Scores) > 0 {
		printAuditScores(w, s.Scores)
	}
	for _, note := range notes {
		fmt.Fprintf(w, "\n%s\n", note)
	}
	return nil
}

func printTotals(w io.Writer, t audit.Totals, rescored bool) {
	row := func(name, format string, args ...any) {
		fmt.Fprintf(w, "%-18s"+format+"\n", append([]any{name}, args...)...)
	}
	row("pairs", "%d", t.Pairs)
	row("proven optimal", "%d", t.Proven)
	for _, other := range []struct {
		name  string
		count int
	}{{"stopped", t.Stopped}, {"infeasible", t.Infeasible}, {"skipped", t.Skipped}} {
		if other.count > 0 {
			row(other.name, "%d", other.count)
		}
	}
	row("search errors", "%d (%.2f%%)", t.SearchErrors, 100*t.ErrorRate())
	if t.SearchErrors > 0 {
		row("  from NULL's cap", "%d", t.NullCapErrors)
		row("  mean loss", "%.3f nats", t.MeanLoss())
		row("  largest loss", "%.3f nats", t.MaxLoss)
	}
	if rescored {
		row("score mismatches", "%d", t.ScoreMismatches)
	}
	row("search time", "%.3f s (%s a pair)", t.SearchTime.Seconds(), timePerPair(t))
}

func timePerPair(t audit.Totals) string {
	each := t.SearchTime / time.Duration(max(t.Searched(), 1))
	if each < 10*time.Millisecond {
		return fmt.Sprintf("%.0f µs", each.Seconds()*1e6)
	}
	return fmt.Sprintf("%.0f ms", each.Seconds()*1e3)
}

// printColumns prints a blank line, and then the tab-ended cells that write gives, set to the right.
func printColumns(w io.Writer, write func(table io.Writer)) {
	fmt.Fprintln(w)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	write(table)
	_ = table.Flush() // standard output keeps its errors for the exit status
}

func printBands(w io.Writer, bands []audit.Band) {
	printColumns(w, func(table io.Writer) {
		fmt.Fprintln(table, "words\tpairs\terrors\tshare\tNULL's cap\tmean loss\tlargest\ttime a pair\t")
		for _, b := range bands {
			fmt.Fprintf(table, "%d-%d\t%d\t%d\t%.1f%%\t%d\t%.3f\t%.3f\t%s\t\n", b.From, b.To, b.Pairs, b.SearchErrors,
				100*b.ErrorRate(), b.NullCapErrors, b.MeanLoss(), b.MaxLoss, timePerPair(b.Totals))
		}
	})
}

func printAuditScores(w io.Writer, scores []audit.Score) {
	printColumns(w, func(table io.Writer) {
		fmt.Fprintf(table, "%d gold pairs\tAER climbing\tAER optimal\tF1 climbing\tF1 optimal\t\n", scores[0].Climb.Pairs)
		for _, s := range scores {
			fmt.Fprintf(table, "%s\t%.4f\t%.4f\t%.4f\t%.4f\t\n", s.Name, s.Climb.AER(), s.Optimal.AER(), s.Climb.F1(), s.Optimal.F1())
		}
	})
}

// auditNotes returns what a reader must know beside the figures, one sentence each.
func auditNotes(c *cli.Context, s *audit.Summary) []string {
	var notes []string
	for _, note := range []struct {
		count int
		text  string
	}{
		{s.Stopped, "Searches stopped by --time-limit, which may hide errors or understate losses"},
		{s.Infeasible, "Pairs that Model 3 cannot generate, which keep the climber's links"},
		{s.ZeroErrors, "Search errors with a climber's probability of zero, which the losses leave out"},
		{s.ScoreMismatches, "Pairs whose printed score the tables do not reproduce"},
		{s.Missing, "Pair numbers that the run leaves out, which get an empty line of links"},
	} {
		if note.count > 0 {
			notes = append(notes, fmt.Sprintf("%s: %d.", note.text, note.count))
		}
	}
	if c.Bool("cap-null") {
		notes = append(notes, "The optimum is that under the climber's cap on NULL links.")
	}
	return notes
}

type auditJSON struct {
	auditTotalsJSON
	Missing    int                  `json:"missing"`
	Solver     string               `json:"solver"`
	CapNull    bool                 `json:"cap_null"`
	Directions []auditDirectionJSON `json:"directions"`
	Gold       []auditGoldJSON      `json:"gold,omitempty"`
}

type auditTotalsJSON struct {
	Pairs           int     `json:"pairs"`
	Proven          int     `json:"proven"`
	Stopped         int     `json:"stopped"`
	Infeasible      int     `json:"infeasible"`
	Skipped         int     `json:"skipped"`
	SearchErrors    int     `json:"search_errors"`
	ErrorRate       float64 `json:"error_rate"`
	NullCapErrors   int     `json:"null_cap_errors"`
	ZeroErrors      int     `json:"zero_probability_errors"`
	MeanLoss        float64 `json:"mean_loss"`
	MaxLoss         float64 `json:"max_loss"`
	ScoreMismatches int     `json:"score_mismatches"`
	Branched        int     `json:"branched"`
	SearchSeconds   float64 `json:"search_seconds"`
}

type auditDirectionJSON struct {
	Direction string `json:"direction"`
	auditTotalsJSON
	ByLength []auditBandJSON `json:"by_length"`
}

type auditBandJSON struct {
	From int `json:"from"`
	To   int `json:"to"`
	auditTotalsJSON
}

type auditGoldJSON struct {
	Links   string         `json:"links"`
	Pairs   int            `json:"pairs"`
	Climb   auditScoreJSON `json:"climb"`
	Optimal auditScoreJSON `json:"optimal"`
}

type auditScoreJSON struct {
	AER       float64 `json:"aer"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
}

func newAuditJSON(c *cli.Context, s *audit.Summary) auditJSON {
	out := auditJSON{auditTotalsJSON: newAuditTotalsJSON(s.Totals), Missing: s.Missing, Solver: c.String("solver"), CapNull: c.Bool("cap-null")}
	for _, d := range s.Directions {
		direction := auditDirectionJSON{d.Name, newAuditTotalsJSON(d.Totals), []auditBandJSON{}}
		for _, b := range d.Bands() {
			direction.ByLength = append(direction.ByLength, auditBandJSON{b.From, b.To, newAuditTotalsJSON(b.Totals)})
		}
		out.Directions = append(out.Directions, direction)
	}
	convert := func(s corpus.Score) auditScoreJSON { return auditScoreJSON{s.AER(), s.Precision(), s.Recall(), s.F1()} }
	for _, score := range s.Scores {
		out.Gold = append(out.Gold, auditGoldJSON{score.Name, score.Climb.Pairs, convert(score.Climb), convert(score.Optimal)})
	}
	return out
}

func newAuditTotalsJSON(t audit.Totals) auditTotalsJSON {
	return auditTotalsJSON{
		Pairs: t.Pairs, Proven: t.Proven, Stopped: t.Stopped, Infeasible: t.Infeasible, Skipped: t.Skipped,
		SearchErrors: t.SearchErrors, ErrorRate: t.ErrorRate(), NullCapErrors: t.NullCapErrors, ZeroErrors: t.ZeroErrors,
		MeanLoss: t.MeanLoss(), MaxLoss: t.MaxLoss, ScoreMismatches: t.ScoreMismatches, Branched: t.Branched,
		SearchSeconds: t.SearchTime.Seconds(),
	}
}
