package main

import (
	"fmt"
	"math"
	"slices"
	"time"
)

var certifyTables = []table{
	{name: "certify-ibm1", about: "The methods of certify on IBM-1", run: func(b *bench) error { return certifyMethods(b, "ibm1") }},
	{name: "certify-ibm2", about: "The methods of certify on IBM-2", run: func(b *bench) error { return certifyMethods(b, "ibm2") }},
	{name: "certify-languages", about: "The default certify on other languages", run: func(b *bench) error {
		return certifyCorpora(b, "xlwa-ru", "xlwa-hu")
	}},
	{name: "certify-large", about: "The default certify on larger corpora", run: func(b *bench) error {
		return certifyCorpora(b, "czech", "hansards-100k")
	}},
	{name: "certify-hmm", about: "Plain AM with the HMMs on a million pairs", run: certifyHMM},
}

// A certifyResult is what one run of certify printed and cost. Its bound has been verified.
type certifyResult struct {
	Pairs      int      `json:"pairs"`
	Energy     float64  `json:"energy"`
	LowerBound *float64 `json:"lower_bound"`
	Entries    int      `json:"entries"`
	AER        float64  `json:"aer"`
	Rounds     []struct {
		LPBound float64 `json:"lp_bound"`
	} `json:"rounds"`

	search, check measurement
}

func (b *bench) certify(d dataSet, method string, flags ...string) (r certifyResult, err error) {
	args := slices.Concat([]string{"certify", d.source, d.target, "--gold", d.gold, "--method", method}, flags)
	certificate := b.temp("certificate.json")
	if method != "am" {
		args = append(args, "--certificate", certificate)
	}
	search, err := exalignJSON(b, &r, args...)
	if r.search = search; err != nil || method == "am" {
		return r, err
	}
	check, err := exalignJSON(b, &r, "verify", certificate, d.source, d.target) // its figures replace the claims
	r.check = check
	return r, err
}

func formatEnergy(x float64) string { return formatCount(int(math.Round(x))) }

// certifyColumns are the headings of certifyResult.cells.
func certifyColumns() []string {
	return []string{"Energy", "Bound", "Gap, %", "Time", "Memory", "AER, %"}
}

func (r certifyResult) cells() []string {
	bound, gap := notMeasured, notMeasured
	if r.LowerBound != nil {
		bound, gap = formatEnergy(*r.LowerBound), fmt.Sprintf("%.2f", 100*(r.Energy / *r.LowerBound - 1))
	}
	return []string{formatEnergy(r.Energy), bound, gap, formatSeconds(r.search.wall), formatMemory(r.search.peak), formatPercent(r.AER)}
}

// certifyMethods makes a table like Schoenemann's tables 2 and 3.
func certifyMethods(b *bench, objective string) error {
	whole, err := b.dataSet("xlwa-es")
	if err != nil {
		return err
	}
	var rows [][]string
	for _, size := range []struct {
		pairs   int
		lpLimit time.Duration
	}{{50, 10 * time.Second}, {200, 30 * time.Second}, {allPairs, 5 * time.Minute}} {
		d, err := b.head(whole, size.pairs)
		if err != nil {
			return err
		}
		sized, err := b.compareMethods(d, objective, size.lpLimit)
		if err != nil {
			return err
		}
		rows = append(rows, sized...)
	}
	b.printTable(slices.Concat([]string{"Pairs", "Method", "LP value"}, certifyColumns()), rows)
	return nil
}

func (b *bench) compareMethods(d dataSet, objective string, lpLimit time.Duration) (rows [][]string, err error) {
	run := func(name, method string, flags ...string) (solvedLP bool) {
		var r certifyResult
		if err == nil {
			r, err = b.certify(d, method, append(flags, "--objective", objective)...)
		}
		value := notMeasured
		switch n := len(r.Rounds); {
		case n > 1:
			name += fmt.Sprintf(", %d rounds", n)
			fallthrough
		case n == 1:
			value = formatEnergy(r.Rounds[n-1].LPBound)
		case method == "cuts":
			name += ", not solved"
		}
		rows = append(rows, slices.Concat([]string{formatCount(r.Pairs), name, value}, r.cells()))
		return len(r.Rounds) > 0
	}
	run("plain AM", "am")
	if run("root LP", "cuts", "--time-limit", lpLimit.String(), "--rounds", "1") {
		run("cuts", "cuts", "--time-limit", lpLimit.String())
	}
	run("dual", "dual")
	return rows, err
}

func certifyCorpora(b *bench, names ...string) error {
	var rows [][]string
	for _, name := range names {
		d, err := b.dataSet(name)
		if err != nil {
			return err
		}
		for _, objective := range []string{"ibm1", "ibm2"} {
			r, err := b.certify(d, "dual", "--objective", objective)
			if err != nil {
				return err
			}
			rows = append(rows, slices.Concat([]string{"`" + name + "`", formatCount(r.Pairs), objective}, r.cells(), []string{formatSeconds(r.check.wall)}))
		}
	}
	b.printTable(slices.Concat([]string{"Corpus", "Pairs", "Objective"}, certifyColumns(), []string{"`verify`"}), rows)
	return nil
}

func certifyHMM(b *bench) error {
	d, err := b.dataSet("hansards-full")
	if err != nil {
		return err
	}
	var rows [][]string
	for _, objective := range []string{"hmm", "hmm-nonparametric"} {
		r, err := b.certify(d, "am", "--objective", objective)
		if err != nil {
			return err
		}
		rows = append(rows, []string{
			"`" + objective + "`", formatCount(r.Pairs), formatEnergy(r.Energy), formatCount(r.Entries),
			formatSeconds(r.search.wall), formatMemory(r.search.peak), formatPercent(r.AER),
		})
	}
	b.printTable([]string{"Objective", "Pairs", "Energy", "Word pairs", "Time", "Memory", "AER, %"}, rows)
	return nil
}
