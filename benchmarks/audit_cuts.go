package main

import (
	"cmp"
	"slices"
	"strings"
)

func init() {
	register(table{name: "audit-cuts", about: "Count cuts and fertility exclusion on the Model 3 programme", run: auditCutsTable})
}

// auditCutsTable gives the search time of each variant of the programme. All must find what the search finds.
func auditCutsTable(b *bench) error {
	variants := []string{
		"", "--exclude-fertilities", "--cuts forward", "--cuts backward", "--cuts both",
		"--cuts both --exclude-fertilities", "--cuts both --cut-form polynomial",
	}
	header, rows := []string{"Options"}, make([][]string, len(variants))
	for k, variant := range variants {
		rows[k] = []string{"`" + variant + "`"}
	}
	rows[0][0] = "none"
	for _, run := range []struct{ name, pairs string }{{"es", "100"}, {"czech", "50"}} {
		prefix, err := b.gizaRun(run.name)
		if err != nil {
			return err
		}
		args := []string{"--giza", prefix, "--first", run.pairs, "--threads", "1"}
		search, err := b.audit(args...)
		if err != nil {
			return err
		}
		header = append(header, "`"+run.name+"`, "+run.pairs+" pairs", "Against none")
		var plain auditRun
		for k, variant := range variants {
			r, err := b.audit(slices.Concat(args, []string{"--solver", "highs"}, strings.Fields(variant))...)
			if err = cmp.Or(err, sameFindings(search, r)); err != nil {
				return err
			}
			if k == 0 {
				plain = r
			}
			rows[k] = append(rows[k], formatPerPair(r.SearchSeconds, r.Pairs), formatRatio(r.SearchSeconds/plain.SearchSeconds))
		}
	}
	b.printTable(header, rows)
	return nil
}
