package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/exalign/exalign/corpus"
)

var certifyTables = []table{
	{name: "certify-small", about: "The default certify in a few seconds", run: func(b *bench) error {
		return certifyCorpora(b, []certifyCase{
			{"xlwa-es", "ibm1", 5 * time.Second}, {"xlwa-es", "ibm2", 5 * time.Second},
			{"xlwa-hu", "ibm2", 5 * time.Second}, {"czech", "ibm2", 15 * time.Second},
		})
	}},
	{name: "certify-large", about: "The default certify on 100,000 pairs", run: func(b *bench) error {
		return certifyCorpora(b, []certifyCase{
			{"hansards-100k", "ibm1", time.Minute}, {"hansards-100k", "ibm2", time.Minute}, {"hansards-100k", "ibm2", 3 * time.Minute},
		})
	}},
	{name: "certify-methods", about: "The methods of certify on 50 pairs", run: certifyMethods},
	{name: "certify-gap", about: "Where IBM-2's gap lies, on corpora that HiGHS can solve", run: certifyGap},
	{name: "certify-hmm", about: "Plain AM with an HMM", run: certifyHMM},
}

// A certifyResult is what one run of certify printed and cost.
type certifyResult struct {
	Pairs      int      `json:"pairs"`
	Energy     float64  `json:"energy"`
	LowerBound *float64 `json:"lower_bound"`
	Optimal    bool     `json:"optimal"`
	Entries    int      `json:"entries"`
	AER        float64  `json:"aer"`
	Rounds     []struct {
		LPBound float64 `json:"lp_bound"`
	} `json:"rounds"`

	search, check measurement
}

// certify runs certify. Unless the method is am or mip, the energy and the bound are those that verify then finds.
func (b *bench) certify(d dataSet, method string, flags ...string) (r certifyResult, err error) {
	args := slices.Concat([]string{"certify", d.source, d.target, "--method", method}, flags)
	certificate, verified := b.temp("certificate.json"), method != "am" && method != "mip"
	if verified {
		args = append(args, "--certificate", certificate)
	}
	if d.gold != "" {
		args = append(args, "--gold", d.gold)
	}
	search, err := exalignJSON(b, &r, args...)
	r.search = search
	if err != nil || !verified {
		return r, err
	}
	check, err := exalignJSON(b, &r, "verify", certificate, d.source, d.target)
	r.check = check
	return r, err
}

func formatEnergy(x float64) string { return formatCount(int(math.Round(x))) }

// certifyColumns are the headings of certifyResult.cells.
func certifyColumns() []string { return []string{"Energy", "Bound", "Gap, %", "Time", "Memory"} }

func (r certifyResult) cells() []string {
	bound, gap := notMeasured, notMeasured
	if r.LowerBound != nil {
		bound, gap = formatEnergy(*r.LowerBound), fmt.Sprintf("%.2f", 100*(r.Energy / *r.LowerBound - 1))
	}
	return []string{formatEnergy(r.Energy), bound, gap, formatSeconds(r.search.wall), formatMemory(r.search.peak)}
}

// A certifyCase is a run of the default method.
type certifyCase struct {
	set, objective string
	limit          time.Duration
}

// certifyCorpora also runs the program that --earlier names, if any, on the cases of up to a minute.
func certifyCorpora(b *bench, cases []certifyCase) error {
	var rows [][]string
	add := func(b *bench, program string, c certifyCase) error {
		d, err := b.dataSet(c.set)
		if err != nil {
			return err
		}
		r, err := b.certify(d, "dual", "--objective", c.objective, "--time-limit", c.limit.String())
		name := []string{"`" + c.set + "`", c.objective, fmt.Sprintf("%.0f s", c.limit.Seconds()), program}
		rows = append(rows, slices.Concat(name, r.cells(), []string{formatPercent(r.AER), formatSeconds(r.check.wall)}))
		return err
	}
	earlier := *b
	earlier.binary = b.earlier
	for _, c := range cases {
		if err := add(b, "this", c); err != nil {
			return err
		}
		if b.earlier == "" || c.limit > time.Minute {
			continue
		}
		if err := add(&earlier, "earlier", c); err != nil {
			return err
		}
	}
	b.printTable(slices.Concat([]string{"Corpus", "Objective", "Limit", "Program"}, certifyColumns(), []string{"AER, %", "`verify`"}), rows)
	return nil
}

// certifyMethods makes a table like Schoenemann's tables 2 and 3.
func certifyMethods(b *bench) error {
	whole, err := b.dataSet("xlwa-es")
	if err != nil {
		return err
	}
	d, err := b.head(whole, 50)
	if err != nil {
		return err
	}
	var rows [][]string
	for _, run := range []string{
		"ibm1 am", "ibm1 cuts --rounds 1", "ibm1 cuts", "ibm1 dual",
		"ibm2 am", "ibm2 cuts --rounds 1", "ibm2 cuts", "ibm2 dual", "ibm2 branch",
	} {
		words := strings.Fields(run)
		r, err := b.certify(d, words[1], slices.Concat(words[2:], []string{"--objective", words[0], "--time-limit", "10s"})...)
		if err != nil {
			return err
		}
		rounds, value := notMeasured, notMeasured
		if n := len(r.Rounds); n > 0 {
			rounds, value = strconv.Itoa(n), formatEnergy(r.Rounds[n-1].LPBound)
		}
		rows = append(rows, slices.Concat([]string{words[0], "`" + words[1] + "`", rounds, value}, r.cells()))
	}
	b.printTable(slices.Concat([]string{"Objective", "Method", "LPs", "LP value"}, certifyColumns()), rows)
	return nil
}

// certifyGap splits the gap of the default method at the optimum, which mip finds.
func certifyGap(b *bench) error {
	whole, err := b.dataSet("czech")
	if err != nil {
		return err
	}
	text, err := corpus.Read(b.ctx, []string{whole.source, whole.target}, corpus.ReadOptions{})
	if err != nil {
		return err
	}
	var rows [][]string
	for _, size := range []struct{ length, pairs int }{{3, 30}, {4, 20}, {5, 14}, {6, 6}, {6, 9}, {7, 5}, {8, 4}} {
		d, err := b.pairsOfLength(text, size.length, size.pairs)
		if err != nil {
			return err
		}
		results := map[string]certifyResult{}
		for _, method := range []string{"dual", "branch", "mip"} {
			results[method], err = b.certify(d, method, "--objective", "ibm2")
			if err != nil {
				return err
			}
		}
		dual, branch, mip := results["dual"], results["branch"], results["mip"]
		if !mip.Optimal {
			return fmt.Errorf("mip did not solve %d pairs of %d words", size.pairs, size.length)
		}
		nats := func(x float64) string { return fmt.Sprintf("%.2f", max(0, x)) }
		rows = append(rows, []string{
			strconv.Itoa(size.length), strconv.Itoa(size.pairs), nats(mip.Energy), nats(dual.Energy - mip.Energy), nats(mip.Energy - *dual.LowerBound),
			nats(branch.Energy - *branch.LowerBound), formatSeconds(branch.search.wall), formatSeconds(mip.search.wall),
		})
	}
	b.printTable([]string{"Source words", "Pairs", "Optimum", "In the links", "In the bound", "Left by `branch`", "`branch`", "`mip`"}, rows)
	return nil
}

// pairsOfLength writes the first n pairs that have a source of one length, and a target at most two words longer.
// Only such pairs share IBM-2's positions, and HiGHS cannot solve many long ones.
func (b *bench) pairsOfLength(text *corpus.Corpus, length, n int) (dataSet, error) {
	var source, target []byte
	for k := 0; k < text.Len() && n > 0; k++ {
		if pair := text.Text(k); len(pair.Source) == length && len(pair.Target) <= length+2 {
			source = fmt.Appendln(source, strings.Join(pair.Source, " "))
			target = fmt.Appendln(target, strings.Join(pair.Target, " "))
			n--
		}
	}
	d := dataSet{source: b.temp("short.source"), target: b.temp("short.target")}
	if err := os.WriteFile(d.source, source, 0o600); err != nil {
		return d, err
	}
	return d, os.WriteFile(d.target, target, 0o600)
}

func certifyHMM(b *bench) error {
	d, err := b.dataSet("hansards-100k")
	if err != nil {
		return err
	}
	r, err := b.certify(d, "am", "--objective", "hmm")
	if err != nil {
		return err
	}
	b.printTable([]string{"Pairs", "Energy", "Word pairs", "Time", "Memory", "AER, %"}, [][]string{{
		formatCount(r.Pairs), formatEnergy(r.Energy), formatCount(r.Entries),
		formatSeconds(r.search.wall), formatMemory(r.search.peak), formatPercent(r.AER),
	}})
	return nil
}
