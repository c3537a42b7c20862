package align

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/exalign/exalign/corpus"
)

func weighted(i, j int32, w float32) corpus.WeightedLink {
	return corpus.WeightedLink{Link: corpus.Link{Source: i, Target: j}, Weight: w}
}

func TestParsePrior(t *testing.T) {
	got, err := parsePrior([]byte(" 2-0:-1.5\t*:+3 0-10:1e300 0-9:.5E1 "))
	want := corpus.Prior{Weights: []corpus.WeightedLink{weighted(0, 9, 5), weighted(0, 10, math.MaxFloat32), weighted(2, 0, -1.5)}, Default: 3}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("error %v, difference:\n%s", err, diff)
	}
}

func TestParsePriorRefuses(t *testing.T) {
	for line, cause := range map[string]string{
		"0-1":               "not a link with a weight",
		"0?1:2":             "not a link with a weight",
		"-1-0:2":            "not a link with a weight",
		"0-4294967296:1":    "not a link with a weight",
		"0-*:1":             "not a link with a weight",
		"0-1:":              "not a finite number",
		"0-1:nan":           "not a finite number",
		"*:-Infinity":       "not a finite number",
		"0-1:1e999":         "not a finite number",
		"0-1:0,5":           "not a finite number",
		"0-1:1,1-1:2":       "not a finite number",
		"*:0 *:0":           "* has two weights",
		"0-1:1 1-1:1 0-1:1": "0-1 has two weights",
	} {
		if _, err := parsePrior([]byte(line)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", line, err, cause)
		}
	}
}

// FuzzParsePrior checks that a line that is accepted is a valid prior, loses no item, and reads the same when written again.
func FuzzParsePrior(f *testing.F) {
	f.Add("0-1:2.5 1-0:-1e3 *:-20")
	f.Add("3-3:0x1p4\t007-1:+.5")
	f.Fuzz(func(t *testing.T, line string) {
		prior, err := parsePrior([]byte(line))
		if err != nil {
			return
		}
		if err := prior.Check(math.MaxInt, math.MaxInt); err != nil {
			t.Fatal(err)
		}
		if listed := strings.Count(line, ":") - strings.Count(line, "*"); listed != len(prior.Weights) {
			t.Fatalf("%d weights from %d items", len(prior.Weights), listed)
		}
		written := fmt.Appendf(nil, "*:%g", prior.Default)
		for _, w := range prior.Weights {
			written = fmt.Appendf(written, " %d-%d:%g", w.Source, w.Target, float64(w.Weight))
		}
		again, err := parsePrior(written)
		if diff := cmp.Diff(prior, again, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Fatalf("error %v, difference:\n%s", err, diff)
		}
	})
}
