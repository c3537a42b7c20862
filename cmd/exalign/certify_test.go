//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/relax"
)

func TestCtrlCStillGivesLinksAndACertificate(t *testing.T) {
	const text = "../../examples/en-es.txt"
	certificate, links := filepath.Join(t.TempDir(), "proof.json"), filepath.Join(t.TempDir(), "links")
	// The empty dictionary draws a warning just before the search, which would not end by itself.
	cmd := exec.CommandContext(t.Context(), "exalign", "certify", text, "--dictionary", os.DevNull, "--objective", "ibm2",
		"--iterations", "1000000000", "--time-limit", "0", "--certificate", certificate, "--links", links, "--json")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		_, err = bufio.NewReader(stderr).ReadString('\n')
	}
	if err == nil {
		time.Sleep(300 * time.Millisecond)
		err = cmd.Process.Signal(os.Interrupt)
	}
	if err == nil {
		err = cmd.Wait()
	}
	var summary exalign.CertifyResult
	if err == nil {
		err = json.Unmarshal(stdout.Bytes(), &summary)
	}
	if err != nil || summary.Stopped != relax.Interrupted || *summary.LowerBound <= 0 {
		t.Fatalf("%v: %s", err, &stdout)
	}
	if lines, err := os.ReadFile(links); bytes.Count(lines, []byte("\n")) != summary.Pairs {
		t.Errorf("the links are %q (%v)", lines, err)
	}
	if status := run(t.Context(), []string{"verify", certificate, text}, &stdout, &stdout); status != exitDone {
		t.Errorf("verify exits with %d: %s", status, &stdout)
	}
}
