package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
)

// forEachRelease runs a test inside each folder of testdata/released.
func forEachRelease(t *testing.T, test func(*testing.T)) {
	lists, err := filepath.Glob("testdata/released/*/flags.txt")
	if err != nil || len(lists) == 0 {
		t.Fatalf("found no release: %v", err)
	}
	for _, list := range lists {
		t.Run(filepath.Base(filepath.Dir(list)), func(t *testing.T) {
			t.Chdir(filepath.Dir(list))
			test(t)
		})
	}
}

func releasedFile(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestReleasedFlagsStay(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		for line := range strings.Lines(releasedFile(t, "flags.txt")) {
			if err := checkReleasedFlag(strings.Fields(line)); err != nil {
				t.Errorf("%s: %v", strings.TrimSpace(line), err)
			}
		}
	})
}

func checkReleasedFlag(fields []string) error {
	command := newApp(io.Discard, io.Discard).Command(fields[0])
	if command == nil {
		return fmt.Errorf("the command %s is gone", fields[0])
	}
	if fields[1] == "--help" {
		return nil
	}
	flag := findFlag(command.Flags, fields[1])
	switch tookValue := len(fields) > 2; {
	case flag == nil:
		return fmt.Errorf("the flag %s is gone", fields[1])
	case takesValue(flag) != tookValue:
		return fmt.Errorf("takes a value: %t, but was %t", takesValue(flag), tookValue)
	}
	if choices, ok := flag.(choice); ok {
		for value := range strings.SplitSeq(fields[2], "|") {
			if !slices.Contains(choices.values, value) {
				return fmt.Errorf("the value %s is gone", value)
			}
		}
	}
	return nil
}

func TestReleasedJSONKeysStay(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		for line := range strings.Lines(releasedFile(t, "json.jsonl")) {
			var released struct {
				Command string
				Status  int
				Printed json.RawMessage
			}
			if err := json.Unmarshal([]byte(line), &released); err != nil {
				t.Fatal(err)
			}
			t.Run(released.Command, func(t *testing.T) {
				if strings.Contains(released.Command, "--method cuts") {
					testenv.NeedHiGHS(t, ilp.Available())
				}
				args := append(strings.Fields(released.Command), "--json")
				if k := slices.Index(args, "$OUT"); k >= 0 {
					args[k] = filepath.Join(t.TempDir(), "out")
				}
				var stdout, stderr strings.Builder
				if status := run(t.Context(), args, &stdout, &stderr); status != released.Status {
					t.Fatalf("status %d, was %d: %s", status, released.Status, &stderr)
				}
				now := jsonTypes(t, "", json.RawMessage(stdout.String()))
				for _, key := range jsonTypes(t, "", released.Printed) {
					if !slices.Contains(now, key) {
						t.Errorf("no longer prints %s", key)
					}
				}
			})
		}
	})
}

// jsonTypes lists the path and the type of each value, as ".gold[].pairs number".
func jsonTypes(t *testing.T, path string, value json.RawMessage) (types []string) {
	var members map[string]json.RawMessage
	var elements []json.RawMessage
	var err error
	kind := "number"
	switch value[0] {
	case '{':
		kind, err = "object", json.Unmarshal(value, &members)
	case '[':
		kind, err = "array", json.Unmarshal(value, &elements)
	case '"':
		kind = "string"
	case 't', 'f':
		kind = "boolean"
	case 'n':
		kind = "null"
	}
	if err != nil {
		t.Fatal(err)
	}
	for key, member := range members {
		types = append(types, jsonTypes(t, path+"."+key, member)...)
	}
	for _, element := range elements {
		types = append(types, jsonTypes(t, path+"[]", element)...)
	}
	return append(types, path+" "+kind)
}

func TestReleasedFilesOpen(t *testing.T) {
	forEachRelease(t, func(t *testing.T) {
		var stderr strings.Builder
		path := filepath.Join(t.TempDir(), "links")
		if status := run(t.Context(), []string{"align", "--model", "text.model", "text.txt", "-o", path}, io.Discard, &stderr); status != exitDone {
			t.Fatalf("the model is refused: %s", &stderr)
		}
		if got, want := releasedFile(t, path), releasedFile(t, "text.links"); got != want {
			t.Errorf("the model gives\n%s\nbut gave\n%s", got, want)
		}
		if status := run(t.Context(), []string{"verify", "text.certificate", "text.txt"}, io.Discard, &stderr); status != exitDone {
			t.Errorf("the certificate is refused: %s", &stderr)
		}
	})
}
