package exalign_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/viterbi3"
)

const (
	tinyRun3 = "testdata/giza/en-es"
	tinyRun4 = "testdata/giza/model4"
)

// An expectedPair is a row of a table of optima. Where the search that made the table was stopped, the optimum may be higher.
type expectedPair struct {
	climb, optimal float64
	stopped        bool
}

func readExpected(t *testing.T, path string) map[int]expectedPair {
	t.Helper()
	in, err := textio.Open(t.Context(), path, textio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer in.Close()
	rows := map[int]expectedPair{}
	for in.Scan(); in.Scan(); { // past the header
		var number int
		row := expectedPair{stopped: strings.HasSuffix(in.Text(), "stopped")}
		if _, err := fmt.Sscan(in.Text(), &number, &row.climb, &row.optimal); err != nil {
			t.Fatal(in.Errorf("%w", err))
		}
		rows[number] = row
	}
	return rows
}

// checkRun audits a run, and compares both log probabilities of each pair that a table lists.
func checkRun(t *testing.T, prefix, table string, o exalign.AuditOptions) exalign.AuditSummary {
	t.Helper()
	const tolerance = 1e-4
	expected, checked := readExpected(t, table), 0
	o.Each = func(got exalign.PairAudit) error {
		want, listed := expected[got.Number]
		if !listed {
			return nil
		}
		checked++
		gain := got.OptimalLogProb - want.optimal
		right := got.Status == viterbi3.Proven && gain >= -tolerance && (want.stopped || gain <= tolerance)
		if !right || !(math.Abs(got.ClimbLogProb-want.climb) <= tolerance) {
			t.Errorf("pair %d is %v with %v and %v, want %+v", got.Number, got.Status, got.ClimbLogProb, got.OptimalLogProb, want)
		}
		return nil
	}
	s, err := exalign.AuditGIZA(t.Context(), prefix, o)
	if err != nil {
		t.Fatal(err)
	}
	if s.ScoreMismatches != 0 || s.ClimbedHere || checked == 0 || o.First == 0 && checked != len(expected) {
		t.Errorf("checked %d of %d pairs, and got %+v", checked, len(expected), s)
	}
	return s
}

func TestAuditOfTinyRunsMatchesEnumeration(t *testing.T) {
	for prefix, want := range map[string]struct {
		ibm          int
		third, fifth float64 // the losses of those pairs
	}{
		tinyRun3: {3, 6.612105 - 3.115597, 15.599530 - 12.528575},
		tinyRun4: {4, 5.871226 - 3.247525, 12.469278 - 9.918358},
	} {
		s := checkRun(t, prefix, prefix+".expected.tsv", exalign.AuditOptions{})
		losses := math.Abs(s.MeanLoss-(want.third+want.fifth)/2) + math.Abs(s.MaxLoss-want.third)
		if s.IBM != want.ibm || s.Proven != 6 || s.SearchErrors != 2 || s.NullCapErrors != 1 || losses > 1e-5 {
			t.Errorf("%s: got %+v", prefix, s)
		}
		if bands := s.Directions[0].ByLength; len(bands) != 1 || bands[0].To != 10 || bands[0].ErrorRate != 2.0/6 {
			t.Errorf("%s: got the bands %+v", prefix, bands)
		}
	}
}

func TestAuditOfRealRuns(t *testing.T) {
	const uncounted = -1
	for prefix, want := range map[string]struct {
		table                      string
		ibm, first, errors, capped int
	}{
		"es/es":                    {"expected.tsv", 3, 0, 22, 0},
		"es-mgiza/es":              {"expected.tsv", 3, 0, 22, uncounted},
		"czech/run":                {"expected.tsv", 3, 0, 731, 519},
		"hansards-100k/run":        {"expected.tsv.gz", 3, 0, 21_897, 19_160},
		"model4/es/run":            {"expected.tsv", 4, 0, 20, uncounted},
		"model4/es-mgiza/run":      {"expected.tsv", 4, 0, 20, uncounted},
		"model4/czech/run":         {"expected.tsv", 4, 0, uncounted, uncounted},
		"model4/hansards-100k/run": {"expected.tsv", 4, 1000, uncounted, uncounted},
	} {
		t.Run(prefix, func(t *testing.T) {
			dir := testenv.Shared(t, "giza-runs", filepath.Dir(prefix))
			s := checkRun(t, dir, filepath.Join(dir, want.table), exalign.AuditOptions{IBM: want.ibm, First: want.first})
			if want.errors != uncounted && s.SearchErrors != want.errors || want.capped != uncounted && s.NullCapErrors != want.capped {
				t.Errorf("got %+v, want %+v", s, want)
			}
		})
	}
}

func TestAuditOfRealRunsWithOptions(t *testing.T) {
	for _, name := range []string{
		"options/full-distortion", "options/deficient-1", "options/deficient-2", "options/fixed-p0", "options/max-fertility",
		"options/floor", "options/pegging", "model4/options/defaults", "model4/options/no-classes", "model4/options/then-model5",
	} {
		t.Run(name, func(t *testing.T) {
			table := testenv.Shared(t, "giza-runs", name+".expected.tsv")
			checkRun(t, strings.TrimSuffix(table, ".expected.tsv"), table, exalign.AuditOptions{})
		})
	}
}

// No optima are listed for these runs.
func TestAuditProvesOddRealRuns(t *testing.T) {
	for name, want := range map[string]struct {
		pairs   int
		warning string
	}{
		"odd/empty-pair": {39, "is whole"}, "odd/fertility-above-1": {40, ""}, "odd/pegged-past-cap": {40, ""},
		"odd/stale-parts": {40, "an earlier run left them"}, "odd/weight-zero": {40, ""}, "odd/word-unk": {40, ""},
		"options/final-only":       {200, "final tables of Model 3"},
		"model4/options/by-length": {200, ""}, "model4/options/final-only": {200, "final tables of Model 4"},
	} {
		t.Run(name, func(t *testing.T) {
			warnings := ""
			s, err := exalign.AuditGIZA(t.Context(), testenv.Shared(t, "giza-runs", name+".gizacfg"), exalign.AuditOptions{
				TimeLimit: time.Minute, Warn: func(text string) { warnings += text },
			})
			if err != nil || s.Pairs != want.pairs || s.Proven != want.pairs || s.ScoreMismatches+s.ZeroProbabilityErrors > 0 {
				t.Errorf("got %+v, %v", s, err)
			}
			if !strings.Contains(warnings, want.warning) || want.warning == "" && warnings != "" {
				t.Errorf("got the warnings %q", warnings)
			}
		})
	}
}

func TestAuditWithHiGHSAgreesOnRuns(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	for _, prefix := range []string{tinyRun3, tinyRun4} {
		checkRun(t, prefix, prefix+".expected.tsv", exalign.AuditOptions{Solver: "highs"})
	}
	t.Run("real", func(t *testing.T) {
		dir := testenv.Shared(t, "giza-runs", "es")
		checkRun(t, dir, filepath.Join(dir, "expected.tsv"), exalign.AuditOptions{Solver: "highs", First: 20})
	})
}

func TestAuditEndsAtAnErrorOrWithItsContext(t *testing.T) {
	full, pairs := errors.New("disk full"), 0
	_, err := exalign.AuditGIZA(t.Context(), tinyRun3, exalign.AuditOptions{Each: func(exalign.PairAudit) error { pairs++; return full }})
	if !errors.Is(err, full) || pairs != 1 {
		t.Errorf("got %v after %d pairs", err, pairs)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := exalign.AuditGIZA(ctx, tinyRun4, exalign.AuditOptions{Each: func(exalign.PairAudit) error { cancel(); return nil }})
	if !errors.Is(err, context.Canceled) || s != (exalign.AuditSummary{}) {
		t.Errorf("got %v, %v", s, err)
	}
}
