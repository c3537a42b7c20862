package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"exalign": main})
}

// scriptConditions are the conditions that scripts may use beside testscript's own.
// Other test files add to them in init.
var scriptConditions = map[string]func() (bool, error){
	"shared": func() (bool, error) { return os.Getenv("EXALIGN_SHARED") != "", nil },
	"root":   func() (bool, error) { return os.Geteuid() == 0, nil },
}

// scriptSetups prepare each script's environment. Other test files add to them in init.
var scriptSetups = []func(*testscript.Env) error{
	exportPath("EXAMPLES", "../../examples"),
	exportPath("EXALIGN_SHARED", os.Getenv("EXALIGN_SHARED")),
}

func exportPath(name, path string) func(*testscript.Env) error {
	return func(env *testscript.Env) error {
		absolute, err := filepath.Abs(path)
		if path != "" {
			env.Setenv(name, absolute)
		}
		return err
	}
}

func TestScript(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus, "json": scriptJSON, "lines": scriptLines,
			"unescape": scriptUnescape, "gzip": scriptGzip, "gunzip": scriptGunzip,
		},
		Condition: func(name string) (bool, error) {
			if condition, ok := scriptConditions[name]; ok {
				return condition()
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
		Setup: func(env *testscript.Env) error {
			for _, setup := range scriptSetups {
				if err := setup(env); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

func scriptUsage(ts *testscript.TestScript, wrong bool, usage string) {
	if wrong {
		ts.Fatalf("usage: %s", usage)
	}
}

// scriptStatus runs a program like exec, and checks its exit status.
func scriptStatus(ts *testscript.TestScript, neg bool, args []string) {
	scriptUsage(ts, neg || len(args) < 2, "status N PROGRAM [ARGUMENT...]")
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}

// scriptJSON checks a key of the one JSON object on standard output: its text, or its range.
func scriptJSON(ts *testscript.TestScript, neg bool, args []string) {
	scriptUsage(ts, neg || len(args) != 2 && len(args) != 3, "json KEY VALUE | json KEY LEAST MOST")
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	got := string(object[args[0]])
	number := func(text string) float64 {
		x, err := strconv.ParseFloat(text, 64)
		ts.Check(err)
		return x
	}
	if len(args) == 2 && got != args[1] || len(args) == 3 && (number(got) < number(args[1]) || number(got) > number(args[2])) {
		ts.Fatalf("%s is %s, want %v", args[0], got, args[1:])
	}
}

func scriptLines(ts *testscript.TestScript, neg bool, args []string) {
	scriptUsage(ts, neg || len(args) != 2, "lines N FILE")
	if n := bytes.Count([]byte(ts.ReadFile(args[1])), []byte("\n")); strconv.Itoa(n) != args[0] {
		ts.Fatalf("%s has %d lines, want %s", args[1], n, args[0])
	}
}

// scriptUnescape writes a file with bytes that a script cannot hold, given as in a Go string.
func scriptUnescape(ts *testscript.TestScript, neg bool, args []string) {
	scriptUsage(ts, neg || len(args) != 2, "unescape FILE TEXT")
	text, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
}

func scriptGzip(ts *testscript.TestScript, neg bool, args []string) {
	scriptUsage(ts, neg || len(args) != 2, "gzip FROM TO")
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := io.WriteString(w, ts.ReadFile(args[0]))
	ts.Check(errors.Join(err, w.Close()))
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), zipped.Bytes(), 0o666))
}

// scriptGunzip prints a gzipped file to standard output.
func scriptGunzip(ts *testscript.TestScript, neg bool, args []string) {
	scriptUsage(ts, neg || len(args) != 1, "gunzip FILE")
	r, err := gzip.NewReader(bytes.NewReader([]byte(ts.ReadFile(args[0]))))
	ts.Check(err)
	_, err = io.Copy(ts.Stdout(), r)
	ts.Check(err)
}
