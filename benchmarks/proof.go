package main

import (
	"fmt"
	"os"
	"slices"
)

var proofTables = []table{
	{name: "proof", about: "Writing and checking the audit's certificates", run: proofTable},
	{name: "train-exact", about: "Training Models 3 and 4 with the climber and with the exact search", run: trainExactTable},
}

func proofTable(b *bench) error {
	var rows [][]string
	for _, run := range []struct{ folder, corpus, ibm string }{
		{"czech", "czech", "3"}, {"hansards-100k", "hansards-100k", "3"}, {"model4/es", "xlwa-es", "4"}, {"model4/czech", "czech", "4"},
	} {
		prefix, err := b.gizaRun(run.folder)
		if err != nil {
			return err
		}
		cells, err := b.proofRow("--giza", prefix, "--ibm", run.ibm)
		if err != nil {
			return fmt.Errorf("%s: %w", run.folder, err)
		}
		rows = append(rows, slices.Concat([]string{"`" + run.corpus + "`", run.ibm}, cells))
	}
	b.printTable([]string{"Corpus", "Model", "Pairs proven", "Search errors", "Audit, CPU time", "With `--certificate`", "`verify`", "Memory of `verify`", "Bytes a pair"}, rows)
	return nil
}

// proofRow audits a run without a certificate and with one, and checks that. It is an error unless all three agree.
func (b *bench) proofRow(args ...string) ([]string, error) {
	path := b.temp("audit.proof")
	plain, err := b.audit(args...)
	if err != nil {
		return nil, err
	}
	written, err := b.audit(append(args, "--certificate", path)...)
	if err != nil {
		return nil, err
	}
	var checked auditRun
	if checked.measurement, err = exalignJSON(b, &checked, append([]string{"verify", path}, args...)...); err != nil {
		return nil, err
	}
	for _, r := range []auditRun{written, checked} {
		if r.Proven != plain.Proven || r.SearchErrors != plain.SearchErrors {
			return nil, fmt.Errorf("%d pairs are proven with %d errors, but without a certificate %d with %d", r.Proven, r.SearchErrors, plain.Proven, plain.SearchErrors)
		}
	}
	file, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	return []string{
		formatCount(checked.Proven), formatCount(checked.SearchErrors), formatSeconds(plain.cpu), formatSeconds(written.cpu),
		formatSeconds(checked.cpu), formatMemory(checked.peak), formatCount(int(file.Size()) / checked.Pairs),
	}, nil
}

func trainExactTable(b *bench) error {
	var rows [][]string
	for _, run := range []struct {
		schedule string
		sets     []string
	}{{"1:5,hmm:5,3:5", append(xlwaSets(), "czech", "europarl-de")}, {"1:5,hmm:5,3:3,4:3", append(xlwaSets(), "czech")}} {
		for _, name := range run.sets {
			cells, err := b.trainExactRow(name, run.schedule)
			if err != nil {
				return err
			}
			rows = append(rows, slices.Concat([]string{"`" + run.schedule + "`", "`" + name + "`"}, cells))
		}
	}
	b.printTable([]string{"Schedule", "Set", "`climb`: AER", "CPU time", "`exact`: AER", "CPU time"}, rows)
	return nil
}

// trainExactRow aligns a set with each search, and returns the error rate and the time of each.
func (b *bench) trainExactRow(name, schedule string) (cells []string, err error) {
	d, err := b.dataSet(name)
	if err != nil {
		return nil, err
	}
	links := b.temp("exact.links")
	for _, search := range []string{"climb", "exact"} {
		m, err := b.exalignTo(links, "align", d.source, d.target, "--schedule", schedule, "--search", search)
		if err != nil {
			return nil, err
		}
		aer, err := b.aer(d.gold, links)
		if err != nil {
			return nil, err
		}
		cells = append(cells, fmt.Sprintf("%.2f", 100*aer), formatSeconds(m.cpu))
	}
	return cells, nil
}
