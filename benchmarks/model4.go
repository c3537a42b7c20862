package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

var model4Tables = []table{
	{name: "model4-speed", about: "Time and memory of the audit of Model 4", run: model4SpeedTable},
	{name: "model4-highs", about: "The Model 4 search against HiGHS, on short pairs", run: model4HiGHSTable},
	{name: "model4-long", about: "The audit of long pairs under Model 4", run: model4LongTable},
}

func model4SpeedTable(b *bench) error {
	var rows [][]string
	for _, input := range []struct {
		run   string
		flags []string
	}{{"es", nil}, {"czech", nil}, {"hansards-100k", []string{"--first", "10000"}}} {
		prefix, err := b.gizaRun("model4/" + input.run)
		if err != nil {
			return err
		}
		var r auditRun
		m, err := exalignJSON(b, &r, append([]string{"audit", "--giza", prefix, "--ibm", "4"}, input.flags...)...)
		if err != nil {
			return err
		}
		rows = append(rows, []string{
			"`" + input.run + "`", formatCount(r.Pairs), formatCount(r.Branched), formatCount(r.Pairs - r.Proven),
			formatPerPair(r.SearchSeconds, r.Pairs), formatSeconds(m.wall), formatSeconds(m.cpu), formatMemory(m.peak),
		})
	}
	b.printTable([]string{"Run", "Pairs", "Branched", "Stopped", "Search, a pair", "Wall time", "CPU time", "Peak memory"}, rows)
	return nil
}

// A duel sums the times of the search and of HiGHS on the same pairs.
type duel struct {
	pairs, stopped int // stopped is by HiGHS's time limit
	search, highs  time.Duration
}

// add solves a pair both ways. It is an error if the results contradict each other.
func (d *duel) add(b *bench, solver *viterbi4.Solver, p *viterbi4.Problem) error {
	const (
		repeats    = 9 // of the search, which is too short to time once
		highsLimit = 20 * time.Second
	)
	var ours viterbi3.Result
	var times []time.Duration
	for range repeats {
		var err error
		began := time.Now()
		if ours, err = solver.Solve(b.ctx, p, nil, viterbi3.Limits{}); err != nil {
			return err
		}
		times = append(times, time.Since(began))
	}
	began := time.Now()
	theirs, err := ilp.SolveModel4(b.ctx, p, nil, highsLimit)
	if err != nil {
		return err
	}
	d.highs += time.Since(began)
	slices.Sort(times)
	d.search += times[repeats/2]
	d.pairs++
	if theirs.Status == viterbi3.Stopped {
		d.stopped++
	}
	if math.Max(theirs.Bound-ours.Cost, ours.Cost-theirs.Cost) > lossTolerance {
		return fmt.Errorf("the search proves the cost %v, and HiGHS has one between %v and %v", ours.Cost, theirs.Bound, theirs.Cost)
	}
	return nil
}

func (d *duel) row(name string) []string {
	return []string{
		name, formatCount(d.pairs), formatPerPair(d.search.Seconds(), d.pairs), formatSeconds(d.highs / time.Duration(d.pairs)),
		formatCount(d.stopped), formatCount(int(d.highs/d.search)) + "×",
	}
}

// model4HiGHSTable takes, for each length up to 25, the first pair of a run whose longer side has that length.
func model4HiGHSTable(b *bench) error {
	const longest, lengthsPerRow = 25, 5
	prefix, err := b.gizaRun("model4/czech")
	if err != nil {
		return err
	}
	run, err := giza.Open(b.ctx, prefix, giza.Options{IBM: 4})
	if err != nil {
		return err
	}
	pairs, err := run.Pairs(b.ctx)
	if err != nil {
		return err
	}
	defer pairs.Close()
	var p viterbi4.Problem
	var solver viterbi4.Solver
	var duels [longest / lengthsPerRow]duel
	for seen := map[int]bool{}; len(seen) < longest; {
		pair, err := pairs.Next()
		if err != nil {
			return fmt.Errorf("looking for a pair of each length: %w", err)
		}
		l, m := pair.Size()
		length := max(l, m)
		if length > longest || seen[length] {
			continue
		}
		seen[length] = true
		run.Build4(pair, &p)
		if err := duels[(length-1)/lengthsPerRow].add(b, &solver, &p); err != nil {
			return pair.Errorf("%w", err)
		}
	}
	var rows [][]string
	var all duel
	for n, d := range duels {
		rows = append(rows, d.row(fmt.Sprintf("%d to %d", n*lengthsPerRow+1, (n+1)*lengthsPerRow)))
		all = duel{all.pairs + d.pairs, all.stopped + d.stopped, all.search + d.search, all.highs + d.highs}
	}
	b.printTable([]string{"Words", "Pairs", "Search, a pair", "HiGHS, a pair", "HiGHS stopped", "Ratio"}, append(rows, all.row("all")))
	return nil
}

// model4LongTable audits pairs that are made by running sentences together, under a model of the Czech sentences.
// That model knows hardly a word of the French ones, which makes them the hardest case.
func model4LongTable(b *bench) error {
	d, err := b.dataSet("czech")
	if err != nil {
		return err
	}
	model := b.temp("long4.model")
	if _, err := b.exalign("train", d.source, d.target, "--schedule", "1:5,hmm:5,3:3,4:3", "--direction", "forward", "-o", model); err != nil {
		return err
	}
	var rows [][]string
	for _, c := range []longCase{
		{"czech", 200, 20, false}, {"czech", 1000, 2, false}, {"czech", 1000, 1, true},
		{"hansards-100k", 200, 2, false}, {"hansards-100k", 1000, 1, false},
	} {
		row, err := c.audit(b, model)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	b.printTable([]string{"Text", "Words", "Pairs", "Proven", "Largest gap left", "Wall time, a pair", "Peak memory"}, rows)
	return nil
}

// A longCase is some pairs of at least so many target words, from a data set.
type longCase struct {
	set          string
	words, pairs int
	pegging      bool
}

func (c longCase) audit(b *bench, model string) (row []string, err error) {
	d, err := b.dataSet(c.set)
	if err != nil {
		return nil, err
	}
	text, err := corpus.Read(b.ctx, []string{d.source, d.target}, corpus.ReadOptions{})
	if err != nil {
		return nil, err
	}
	long, table, name := b.temp("long4.txt"), b.temp("long4.tsv"), "`"+c.set+"`"
	if err := os.WriteFile(long, runTogether(text, c.words, c.pairs), 0o600); err != nil {
		return nil, err
	}
	args := []string{"audit", "--model", model, long, "--ibm", "4", "--pairs", table, "--max-length", "2000", "--threads", "1"}
	if c.pegging {
		args, name = append(args, "--rules", "giza", "--pegging"), name+", with pegging"
	}
	var r auditRun
	m, err := exalignJSON(b, &r, args...)
	if err != nil {
		return nil, err
	}
	gap, err := largestGap(table)
	return []string{
		name, formatCount(c.words), formatCount(r.Pairs), formatCount(r.Proven), fmt.Sprintf("%.1f", gap),
		formatSeconds(m.wall / time.Duration(r.Pairs)), formatMemory(m.peak),
	}, err
}
