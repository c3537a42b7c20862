package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
)

// A bench is what a table needs to measure commands.
type bench struct {
	ctx     context.Context
	out     io.Writer // tables
	log     io.Writer // progress
	shared  string    // holds data/ and giza-runs/
	scratch string    // removed at the end
	binary  string    // exalign; built on first use
	earlier string    // an earlier exalign to measure side by side, or empty

	// Where the other aligners are installed. Empty means that one is not to be measured.
	fastAlign, mgiza, eflomal string
}

// temp returns the path of a file in the scratch folder.
func (b *bench) temp(name string) string { return filepath.Join(b.scratch, name) }

// exalignPath returns the binary to measure, and builds it the first time.
func (b *bench) exalignPath() (string, error) {
	if b.binary != "" {
		return b.binary, nil
	}
	path := b.temp("exalign")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	build := exec.CommandContext(b.ctx, "go", "build", "-o", path, "github.com/exalign/exalign/cmd/exalign")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building exalign: %w\n%s", err, output)
	}
	b.binary = path
	return path, nil
}

// exalign measures one run of exalign, and keeps its standard output in the measurement.
func (b *bench) exalign(args ...string) (measurement, error) { return b.exalignTo("", args...) }

// exalignTo measures one run of exalign whose standard output goes to the named file.
func (b *bench) exalignTo(stdout string, args ...string) (measurement, error) {
	path, err := b.exalignPath()
	if err != nil {
		return measurement{}, err
	}
	return b.measure(command{path: path, args: args, stdout: stdout})
}

// exalignJSON measures one run of exalign with --json, and decodes what it prints into result.
func exalignJSON[Result any](b *bench, result *Result, args ...string) (measurement, error) {
	m, err := b.exalign(slices.Concat(args, []string{"--json"})...)
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(m.stdout, result); err != nil {
		return m, fmt.Errorf("the output of exalign %s: %w", args[0], err)
	}
	return m, nil
}

// aer returns the alignment error rate of a file of links, as a fraction of 1.
func (b *bench) aer(gold, links string) (float64, error) {
	var score struct {
		AER float64 `json:"aer"`
	}
	_, err := exalignJSON(b, &score, "eval", gold, links)
	return score.AER, err
}
