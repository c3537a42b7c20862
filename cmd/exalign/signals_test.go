//go:build unix

package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// A signal arrives when part of an output has been written and the command is waiting for more input.
func TestSignalDuringWriting(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			const earlier = "9-9\n"
			lines := strings.Repeat("0-0 1-1 2-2 3-3\n", 1<<17) // far more than a pipe and the read-ahead hold
			reverse, output := filepath.Join(t.TempDir(), "reverse"), filepath.Join(t.TempDir(), "links")
			for path, text := range map[string]string{reverse: lines + lines, output: earlier} {
				if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			status, stderr := signalAfterInput(t, signal, lines, "symmetrize", "-", reverse, "-o", output)
			if text, err := os.ReadFile(output); string(text) != earlier {
				t.Errorf("the earlier file now has %d bytes (%v)", len(text), err)
			}
			if signal == syscall.SIGKILL {
				return
			}
			if status != exitFailed || stderr != "exalign: interrupted\n" {
				t.Errorf("status %d, message %q", status, stderr)
			}
			if entries, err := os.ReadDir(filepath.Dir(output)); len(entries) != 1 {
				t.Errorf("the folder holds %v (%v)", entries, err)
			}
		})
	}
}

func signalAfterInput(t *testing.T, signal os.Signal, input string, args ...string) (status int, stderr string) {
	t.Helper()
	var messages bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "exalign", args...)
	cmd.Stderr = &messages
	stdin, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err == nil {
		_, err = io.WriteString(stdin, input)
	}
	if err == nil {
		err = cmd.Process.Signal(signal)
	}
	if err != nil {
		t.Fatal(err)
	}
	if cmd.Wait() == nil {
		t.Fatal("the command succeeded")
	}
	return cmd.ProcessState.ExitCode(), messages.String()
}
