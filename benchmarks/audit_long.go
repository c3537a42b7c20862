package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/exalign/exalign/corpus"
)

// auditLongTable audits pairs that are made by running sentences together, under a model of the sentences.
func auditLongTable(b *bench) error {
	d, err := b.dataSet("czech")
	if err != nil {
		return err
	}
	text, err := corpus.Read(b.ctx, []string{d.source, d.target}, corpus.ReadOptions{})
	if err != nil {
		return err
	}
	model, long, table := b.temp("long.model"), b.temp("long.txt"), b.temp("long.tsv")
	if _, err := b.exalign("train", d.source, d.target, "--schedule", "1:5,hmm:5,3:3", "--direction", "forward", "-o", model); err != nil {
		return err
	}
	var rows [][]string
	for _, size := range []struct{ words, pairs int }{{100, 20}, {200, 20}, {400, 4}, {1000, 2}} {
		if err := os.WriteFile(long, runTogether(text, size.words, size.pairs), 0o600); err != nil {
			return err
		}
		var r auditRun
		m, err := exalignJSON(b, &r, "audit", "--model", model, long, "--pairs", table, "--max-length", "2000", "--threads", "1")
		if err != nil {
			return err
		}
		gap, err := largestGap(table)
		if err != nil {
			return err
		}
		rows = append(rows, []string{
			formatCount(size.words), formatCount(r.Pairs), formatCount(r.Proven), formatCount(r.SearchErrors),
			fmt.Sprintf("%.1f", r.MeanLoss), fmt.Sprintf("%.1f", gap), formatPerPair(r.SearchSeconds, r.Pairs), formatMemory(m.peak),
		})
	}
	b.printTable([]string{"Words", "Pairs", "Proven", "Errors", "Mean loss", "Largest gap left", "Search, a pair", "Peak memory"}, rows)
	return nil
}

// runTogether returns the lines of n pairs, each of which joins those of text until it has that many target words.
func runTogether(text *corpus.Corpus, words, n int) (lines []byte) {
	next := 0
	for range n {
		var source, target []string
		for ; len(target) < words; next++ {
			pair := text.Text(next % text.Len())
			source, target = append(source, pair.Source...), append(target, pair.Target...)
		}
		lines = fmt.Appendf(lines, "%s ||| %s\n", strings.Join(source, " "), strings.Join(target, " "))
	}
	return lines
}

// largestGap returns the largest difference between bound and best alignment in a file of audit --pairs.
func largestGap(path string) (float64, error) {
	const optimalColumn, boundColumn = 2, 8
	table, err := os.ReadFile(path)
	_, rows, _ := strings.Cut(string(table), "\n")
	gap := 0.0
	for row := range strings.Lines(rows) {
		var logProbs [2]float64
		for k, column := range []int{optimalColumn, boundColumn} {
			if logProbs[k], err = strconv.ParseFloat(strings.Split(row, "\t")[column], 64); err != nil {
				return 0, err
			}
		}
		gap = max(gap, logProbs[1]-logProbs[0])
	}
	return gap, err
}
