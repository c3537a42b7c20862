package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A command is a program to measure.
type command struct {
	path   string
	args   []string
	dir    string    // the working folder; empty means ours
	stdin  string    // a file to read; empty means no input
	piped  io.Reader // takes the place of stdin, through a pipe
	stdout string    // a file to write; empty keeps the output in the measurement
}

func (c command) String() string {
	return strings.Join(append([]string{filepath.Base(c.path)}, c.args...), " ")
}

// A measurement is what one run of a command cost, with the processes that it waited for.
type measurement struct {
	wall, cpu time.Duration
	peak      int64 // the largest resident set in bytes; 0 where the system does not tell
	stdout    []byte
}

// then returns the cost of running m's command and after it next's.
func (m measurement) then(next measurement) measurement {
	return measurement{wall: m.wall + next.wall, cpu: m.cpu + next.cpu, peak: max(m.peak, next.peak)}
}

// measure runs a command to its end. A failure is an error, with the last of its messages.
//
// Linux counts a parent's peak memory towards that of a child, and a table may have loaded a
// corpus into this process. So a fresh copy of this program launches the command and measures it.
func (b *bench) measure(c command) (measurement, error) {
	fmt.Fprintln(b.log, "$", c)
	self, err := os.Executable()
	if err != nil {
		return measurement{}, err
	}
	costFile, err := os.CreateTemp(b.scratch, "cost-")
	if err != nil {
		return measurement{}, err
	}
	defer costFile.Close()

	var stdout, stderr bytes.Buffer
	launcher := exec.CommandContext(b.ctx, self, append([]string{c.path}, c.args...)...)
	launcher.Env = append(os.Environ(), costFileVariable+"="+costFile.Name())
	launcher.Dir, launcher.Stdin, launcher.Stdout, launcher.Stderr = c.dir, c.piped, &stdout, &stderr
	if err := runRedirected(launcher, c.stdin, c.stdout); err != nil {
		const shownBytes = 2000
		return measurement{}, fmt.Errorf("%s: %w\n%s", c, err, stderr.Bytes()[max(0, stderr.Len()-shownBytes):])
	}
	var spent cost
	if err := json.NewDecoder(costFile).Decode(&spent); err != nil {
		return measurement{}, fmt.Errorf("%s: reading its cost: %w", c, err)
	}
	return measurement{wall: spent.Wall, cpu: spent.CPU, peak: spent.Peak, stdout: stdout.Bytes()}, nil
}

// runRedirected runs cmd with its input and output in the files that are named.
func runRedirected(cmd *exec.Cmd, stdin, stdout string) error {
	if stdin != "" {
		in, err := os.Open(stdin)
		if err != nil {
			return err
		}
		defer in.Close()
		cmd.Stdin = in
	}
	if stdout != "" {
		out, err := os.Create(stdout)
		if err != nil {
			return err
		}
		defer out.Close()
		cmd.Stdout = out
	}
	return cmd.Run()
}

// costFileVariable makes this program a launcher, and names the file for its result.
const costFileVariable = "EXALIGN_BENCH_COST_FILE"

// cost is what a launcher hands back.
type cost struct {
	Wall, CPU time.Duration
	Peak      int64
}

// serveAsLauncher returns at once unless measure started this process.
func serveAsLauncher() {
	costFile := os.Getenv(costFileVariable)
	if costFile == "" {
		return
	}
	if err := launch(costFile, os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func launch(costFile, path string, args []string) error {
	cmd := exec.Command(path, args...)
	cmd.Env = append(os.Environ(), costFileVariable+"=")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return err
	}
	state := cmd.ProcessState
	text, err := json.Marshal(cost{Wall: time.Since(start), CPU: state.UserTime() + state.SystemTime(), Peak: peakBytes(state)})
	if err != nil {
		return err
	}
	return os.WriteFile(costFile, text, 0o600)
}
