package main

import (
	"fmt"
	"os"
	"slices"

	"github.com/exalign/exalign/train"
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
	b.printTable([]string{"Corpus", "Model", "Pairs proven", "Search errors", "Audit", "With `--certificate`", "`verify`", "Memory of `verify`", "Bytes a pair"}, rows)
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
		formatCount(checked.Proven), formatCount(checked.SearchErrors), formatSeconds(plain.wall), formatSeconds(written.wall),
		formatSeconds(checked.wall), formatMemory(checked.peak), formatCount(int(file.Size()) / checked.Pairs),
	}, nil
}

func trainExactTable(b *bench) error {
	var rows [][]string
	for _, run := range []struct {
		stages string
		sets   []string
	}{{"1:5,hmm:5,3:5", append(xlwaSets(), "czech", "europarl-de")}, {"1:5,hmm:5,3:3,4:3", append(xlwaSets(), "czech")}} {
		schedule, err := train.ParseSchedule(run.stages)
		if err != nil {
			return err
		}
		for _, name := range run.sets {
			row := []string{"`" + run.stages + "`", "`" + name + "`"}
			for _, exact := range []bool{false, true} {
				s, err := b.meanScore([]string{name}, train.Options{Schedule: schedule, ExactSearch: exact})
				if err != nil {
					return err
				}
				row = append(row, fmt.Sprintf("%.2f", 100*s.aer), formatSeconds(s.time))
			}
			rows = append(rows, row)
		}
	}
	b.printTable([]string{"Schedule", "Set", "`climb`: AER", "Time", "`exact`: AER", "Time"}, rows)
	return nil
}
