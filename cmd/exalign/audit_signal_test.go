//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// The alignments come through a named pipe that never ends, so the signal arrives while the outputs are being written.
func TestAuditInterrupted(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	const earlier = "9-9\n"
	run, out := t.TempDir(), t.TempDir()
	alignments, links := filepath.Join(run, "en-es.A3.final"), filepath.Join(out, "links")
	check(os.CopyFS(run, os.DirFS("../../testdata/giza")))
	check(errors.Join(os.Remove(alignments), syscall.Mkfifo(alignments, 0o600), os.WriteFile(links, []byte(earlier), 0o600)))

	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "exalign", "audit", "--giza", filepath.Join(run, "en-es"), "--threads", "2",
		"--links", links, "--pairs", filepath.Join(out, "pairs"), "--report", filepath.Join(out, "page"))
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	check(cmd.Start())
	pipe, err := os.OpenFile(alignments, os.O_WRONLY, 0)
	check(err)
	defer pipe.Close()
	var pairs strings.Builder
	for n := range 30_000 { // far more than a pipe and the read-ahead hold
		fmt.Fprintf(&pairs, "# Sentence pair (%d) source length 1 target length 1 alignment score : 0.576\nverde\nNULL ({ }) green ({ 1 })\n", n+1)
	}
	_, err = pipe.WriteString(pairs.String())
	check(errors.Join(err, cmd.Process.Signal(os.Interrupt)))

	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitFailed || stdout.Len() > 0 || stderr.String() != "exalign: interrupted\n" {
		t.Errorf("%v, with the output %q and the message %q", cmd.ProcessState, &stdout, &stderr)
	}
	text, err := os.ReadFile(links)
	if entries, _ := os.ReadDir(out); string(text) != earlier || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the earlier file has %d bytes (%v)", entries, len(text), err)
	}
}
