package main

import (
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/exalign/exalign"
	"github.com/urfave/cli/v2"
)

// printAudit prints the summary. It goes to standard error if a file has taken standard output.
func printAudit(c *cli.Context, s exalign.AuditSummary) error {
	if c.Bool("json") {
		if s.Stopped > 0 {
			warnf(c, "searches that were stopped by the time limit: %d", s.Stopped)
		}
		if s.Skipped > 0 && c.IsSet("giza") { // the reader of a corpus has warned of its own skips
			warnf(c, "pairs that were skipped: %d", s.Skipped)
		}
		return printJSON(c, s)
	}
	w := c.App.Writer
	if auditWritesStdout(c) {
		w = c.App.ErrWriter
	}
	printTotals(w, s)
	for _, d := range s.Directions {
		if len(s.Directions) > 1 {
			fmt.Fprintf(w, "\n%s: %d search errors (%.2f%%)", d.Direction, d.SearchErrors, 100*d.ErrorRate)
		}
		printBands(w, d.ByLength)
	}
	if len(s.Gold) > 0 {
		printAuditScores(w, s.Gold)
	}
	for _, note := range s.Notes {
		fmt.Fprintf(w, "\n%s\n", note)
	}
	return nil
}

func printTotals(w io.Writer, t exalign.AuditSummary) {
	row := func(name, format string, args ...any) {
		fmt.Fprintf(w, "%-18s"+format+"\n", append([]any{name}, args...)...)
	}
	if t.IBM == 4 {
		row("model", "IBM Model 4")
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
	row("search errors", "%d (%.2f%%)", t.SearchErrors, 100*t.ErrorRate)
	if t.SearchErrors > 0 {
		row("  from NULL's cap", "%d", t.NullCapErrors)
		row("  mean loss", "%.3f nats", t.MeanLoss)
		row("  largest loss", "%.3f nats", t.MaxLoss)
	}
	if !t.ClimbedHere {
		row("score mismatches", "%d", t.ScoreMismatches)
	}
	row("search time", "%.3f s (%s a pair)", t.SearchTime.Seconds(), timePerPair(t))
}

func timePerPair(t exalign.AuditSummary) string {
	each := t.SearchTime / time.Duration(max(t.Pairs-t.Skipped, 1))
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

func printBands(w io.Writer, bands []exalign.AuditBand) {
	printColumns(w, func(table io.Writer) {
		fmt.Fprintln(table, "words\tpairs\terrors\tshare\tNULL's cap\tmean loss\tlargest\ttime a pair\t")
		for _, b := range bands {
			fmt.Fprintf(table, "%d-%d\t%d\t%d\t%.1f%%\t%d\t%.3f\t%.3f\t%s\t\n", b.From, b.To, b.Pairs, b.SearchErrors,
				100*b.ErrorRate, b.NullCapErrors, b.MeanLoss, b.MaxLoss, timePerPair(b.AuditSummary))
		}
	})
}

func printAuditScores(w io.Writer, scores []exalign.AuditGold) {
	printColumns(w, func(table io.Writer) {
		fmt.Fprintf(table, "%d gold pairs\tAER climbing\tAER optimal\tF1 climbing\tF1 optimal\t\n", scores[0].Pairs)
		for _, s := range scores {
			fmt.Fprintf(table, "%s\t%.4f\t%.4f\t%.4f\t%.4f\t\n", s.Links, s.Climb.AER, s.Optimal.AER, s.Climb.F1, s.Optimal.F1)
		}
	})
}
