package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/exalign/exalign"
)

// summarize runs exalign audit, whose searches may be stopped.
func (b *bench) summarize(args ...string) (s exalign.AuditSummary, err error) {
	_, err = exalignJSON(b, &s, append([]string{"audit"}, args...)...)
	return s, err
}

// auditedRuns name each corpus's GIZA++ run. That of Model 4 has the same name under model4/.
var auditedRuns = []struct{ run, corpus string }{{"es", "xlwa-es"}, {"czech", "czech"}, {"hansards-100k", "hansards-100k"}}

// auditWithGold audits the run in a folder under a model, and scores it against a corpus's gold links.
func (b *bench) auditWithGold(run, corpus string, ibm int) (exalign.AuditSummary, error) {
	prefix, err := b.gizaRun(run)
	if err != nil {
		return exalign.AuditSummary{}, err
	}
	d, err := b.dataSet(corpus)
	if err != nil {
		return exalign.AuditSummary{}, err
	}
	return b.summarize("--giza", prefix, "--ibm", strconv.Itoa(ibm), "--gold", d.gold, "--time-limit", "1m")
}

// auditModel4Table gives Model 4's search errors, and those of the largest corpus by length, beside Model 3's.
func auditModel4Table(b *bench) error {
	var rows [][]string
	var largest exalign.AuditSummary
	for _, names := range auditedRuns {
		s, err := b.auditWithGold(filepath.Join("model4", names.run), names.corpus, 4)
		if err != nil {
			return err
		}
		largest = s
		rows = append(rows, []string{
			"`" + names.corpus + "`", formatCount(s.Pairs), formatCount(s.Stopped), formatCount(s.SearchErrors), formatPercent(s.ErrorRate),
			formatCount(s.NullCapErrors), fmt.Sprintf("%.2f", s.MeanLoss),
			fmt.Sprintf("%.2f", 100*s.Gold[0].Climb.AER), fmt.Sprintf("%.2f", 100*s.Gold[0].Optimal.AER),
		})
	}
	b.printTable([]string{"Corpus", "Pairs", "Stopped", "Errors", "Share, %", "From NULL's cap", "Mean loss", "AER climbing", "AER optimal"}, rows)
	names := auditedRuns[len(auditedRuns)-1]
	model3, err := b.auditWithGold(names.run, names.corpus, 3)
	if err != nil {
		return err
	}
	return b.printByLength(model3.Directions[0].ByLength, largest.Directions[0].ByLength)
}

func (b *bench) printByLength(model3, model4 []exalign.AuditBand) error {
	var rows [][]string
	for k, four := range model4 {
		if len(model3) != len(model4) || model3[k].Pairs != four.Pairs {
			return fmt.Errorf("the two runs differ in their pairs of %d to %d words", four.From, four.To)
		}
		three := model3[k]
		rows = append(rows, []string{
			fmt.Sprintf("%d–%d", four.From, four.To), formatCount(four.Pairs),
			formatPercent(three.ErrorRate), formatPercent(float64(three.NullCapErrors) / float64(three.Pairs)), fmt.Sprintf("%.2f", three.MeanLoss),
			formatPercent(four.ErrorRate), fmt.Sprintf("%.2f", four.MeanLoss), formatCount(four.Stopped),
		})
	}
	b.printTable([]string{"Words", "Pairs", "Model 3: errors, %", "from NULL's cap, %", "mean loss", "Model 4: errors, %", "mean loss", "stopped"}, rows)
	return nil
}

// auditFinalTable compares, on each run that kept both kinds of tables, its search errors with those of a climb under its final tables.
func auditFinalTable(b *bench) error {
	var rows [][]string
	for _, kind := range []struct {
		folder string
		ibm    int
	}{{".", 3}, {"model4", 4}} {
		for _, names := range auditedRuns {
			prefix, err := b.gizaRun(filepath.Join(kind.folder, names.run))
			if err != nil {
				return err
			}
			if _, err := os.Stat(prefix + ".p0_3.final"); err != nil {
				continue
			}
			row, err := b.compareTables(prefix, kind.ibm)
			if err != nil {
				return err
			}
			rows = append(rows, append([]string{"`" + names.corpus + "`", strconv.Itoa(kind.ibm)}, row...))
		}
	}
	b.printTable([]string{"Corpus", "Model", "True errors", "Share, %", "Errors under the final tables", "Share, %", "Pairs in both"}, rows)
	return nil
}

func (b *bench) compareTables(prefix string, ibm int) (row []string, err error) {
	times := map[string]int{} // for how many kinds of tables a pair has a search error
	both := 0
	for _, tables := range []string{"matching", "final"} {
		path := b.temp("pairs.tsv")
		s, err := b.summarize("--giza", prefix, "--ibm", strconv.Itoa(ibm), "--tables", tables, "--pairs", path)
		if err != nil {
			return nil, err
		}
		row = append(row, formatCount(s.SearchErrors), formatPercent(s.ErrorRate))
		pairs, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		const errorColumn = 9
		for line := range strings.Lines(string(pairs)) {
			if cells := strings.Split(line, "\t"); cells[errorColumn] == "1" {
				both += times[cells[0]]
				times[cells[0]]++
			}
		}
	}
	return append(row, formatCount(both)), nil
}
