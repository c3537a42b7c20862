package main

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign"
)

func TestEventsAreOneJSONObjectOnEachLine(t *testing.T) {
	t.Setenv("EXALIGN_MESSAGES", "json")
	var stderr bytes.Buffer
	c := cli.NewContext(&cli.App{ErrWriter: &stderr}, nil, nil)
	p := newProgress(c)
	p.due = time.Now().Add(time.Hour)
	p.report(exalign.Progress{Stage: "too soon to show"})
	p.due = time.Time{}
	p.report(exalign.Progress{Stage: "training", Done: 3, Total: 4})
	p.clear()
	warner(c)("see option MaxLength")
	printMessage(&stderr, "two\nlines")

	var got []event
	for line := range strings.Lines(stderr.String()) {
		var e event
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		got = append(got, e)
	}
	want := []event{{"progress", "training", 3, 4}, {"warning", "see --max-length", 0, 0}, {"error", "two\nlines", 0, 0}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
