package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

var auditTables = []table{
	{name: "audit", about: "Search errors of GIZA++ and of the built-in climber", run: auditTable},
	{name: "audit-model4", about: "Search errors of GIZA++ under Model 4, and by length", run: auditModel4Table},
	{name: "audit-final", about: "The climb under a run's final tables against its true search errors", run: auditFinalTable},
	{name: "audit-speed", about: "The search against HiGHS, at one thread", run: auditSpeedTable},
	{name: "audit-long", about: "The audit of long pairs", run: auditLongTable},
	{name: "audit-cuts", about: "Count cuts and fertility exclusion on the Model 3 programme", run: auditCutsTable},
}

// An auditRun is one measured run of exalign audit, with what it printed.
type auditRun struct {
	measurement
	Pairs         int     `json:"pairs"`
	Proven        int     `json:"proven"`
	Branched      int     `json:"branched"`
	SearchErrors  int     `json:"search_errors"`
	ErrorRate     float64 `json:"error_rate"`
	NullCapErrors int     `json:"null_cap_errors"`
	MeanLoss      float64 `json:"mean_loss"`
	SearchSeconds float64 `json:"search_seconds"`
	Gold          []struct {
		Climb, Optimal struct{ AER float64 }
	} `json:"gold"`
}

// audit runs exalign audit. It is an error unless every pair is proven.
func (b *bench) audit(args ...string) (auditRun, error) {
	var r auditRun
	m, err := exalignJSON(b, &r, append([]string{"audit"}, args...)...)
	if r.measurement = m; err == nil && r.Proven != r.Pairs {
		err = fmt.Errorf("only %d of %d pairs are proven", r.Proven, r.Pairs)
	}
	return r, err
}

func formatPerPair(seconds float64, pairs int) string {
	each := seconds / float64(pairs)
	if each < 1e-3 {
		return threeDigits(each*1e6) + " µs"
	}
	return threeDigits(each*1e3) + " ms"
}

// lossTolerance is the most by which two solvers may differ, in nats.
const lossTolerance = 1e-5

// sameFindings returns an error unless two solvers found the same search errors.
func sameFindings(a, b auditRun) error {
	if a.SearchErrors != b.SearchErrors || math.Abs(a.MeanLoss-b.MeanLoss) > lossTolerance {
		return fmt.Errorf("one solver finds %d errors with a mean loss of %v, and another %d with %v", a.SearchErrors, a.MeanLoss, b.SearchErrors, b.MeanLoss)
	}
	return nil
}

func auditTable(b *bench) error {
	var findings, costs [][]string
	for _, names := range auditedRuns {
		prefix, err := b.gizaRun(names.run)
		if err != nil {
			return err
		}
		d, err := b.dataSet(names.corpus)
		if err != nil {
			return err
		}
		for _, input := range []struct {
			name string
			args []string
		}{
			{"GIZA++", []string{"--giza", prefix}},
			{"GIZA++, `--cap-null`", []string{"--giza", prefix, "--cap-null"}},
			{"trained here", []string{d.source, d.target}},
		} {
			r, err := b.audit(append(input.args, "--gold", d.gold)...)
			if err != nil {
				return err
			}
			label := []string{"`" + d.name + "`", input.name}
			findings = append(findings, slices.Concat(label, []string{
				formatCount(r.SearchErrors), formatPercent(r.ErrorRate), formatCount(r.NullCapErrors), fmt.Sprintf("%.2f", r.MeanLoss),
				fmt.Sprintf("%.2f", 100*r.Gold[0].Climb.AER), fmt.Sprintf("%.2f", 100*r.Gold[0].Optimal.AER),
			}))
			costs = append(costs, slices.Concat(label, []string{
				formatCount(r.Pairs), formatCount(r.Branched), formatPerPair(r.SearchSeconds, r.Pairs), formatSeconds(r.wall), formatSeconds(r.cpu), formatMemory(r.peak),
			}))
		}
	}
	b.printTable([]string{"Corpus", "Tables", "Errors", "Share, %", "From NULL's cap", "Mean loss", "AER climbing", "AER optimal"}, findings)
	b.printTable([]string{"Corpus", "Tables", "Pairs", "Branched", "Search, a pair", "Wall time", "CPU time", "Peak memory"}, costs)
	return nil
}

func auditSpeedTable(b *bench) error {
	const repeats = 9 // of the search, which is too short to time once
	prefix, err := b.gizaRun("es")
	if err != nil {
		return err
	}
	theirs, err := b.audit("--giza", prefix, "--threads", "1", "--solver", "highs")
	if err != nil {
		return err
	}
	var searches []float64
	var walls []time.Duration
	for range repeats {
		ours, err := b.audit("--giza", prefix, "--threads", "1")
		if err = cmp.Or(err, sameFindings(ours, theirs)); err != nil {
			return err
		}
		searches, walls = append(searches, ours.SearchSeconds), append(walls, ours.wall)
	}
	slices.Sort(searches)
	slices.Sort(walls)
	search, wall := searches[repeats/2], walls[repeats/2]
	b.printTable([]string{"", "`bnb`", "`highs`", "Ratio"}, [][]string{
		{"Search, a pair", formatPerPair(search, theirs.Pairs), formatPerPair(theirs.SearchSeconds, theirs.Pairs), formatRatio(theirs.SearchSeconds / search)},
		{"Whole command", formatSeconds(wall), formatSeconds(theirs.wall), formatRatio(theirs.wall.Seconds() / wall.Seconds())},
	})
	return nil
}
