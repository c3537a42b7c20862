package audit_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
)

const tinyRun = "../../../testdata/giza/en-es"

func openRun(t *testing.T, prefix string) []audit.Source {
	t.Helper()
	run, err := giza.Open(t.Context(), prefix, giza.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return audit.GIZA(1024, run)
}

// checkRun audits a run, and compares each pair with a table of both log probabilities.
func checkRun(t *testing.T, prefix, table string, o audit.Options) *audit.Summary {
	t.Helper()
	expected, err := textio.Open(t.Context(), table, textio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer expected.Close()
	expected.Scan() // the header
	o.Each = func(line audit.Line) error {
		var number int
		var climb, optimal float64
		expected.Scan()
		if _, err := fmt.Sscan(expected.Text(), &number, &climb, &optimal); err != nil {
			return expected.Errorf("%w", err)
		}
		got := line.Outcomes[0]
		gap := max(math.Abs(got.ClimbLogProb-climb), math.Abs(got.OptimalLogProb-optimal))
		if line.Number != number || got.Status != viterbi3.Proven || got.ScoreMismatch() || !(gap <= audit.ErrorThreshold) {
			return expected.Errorf("pair %d is %v, with %v and %v", line.Number, got.Status, got.ClimbLogProb, got.OptimalLogProb)
		}
		return nil
	}
	summary, err := audit.Run(t.Context(), openRun(t, prefix), o)
	if err != nil {
		t.Fatal(err)
	}
	if o.First == 0 && expected.Scan() {
		t.Errorf("the audit ends before %s", expected.Text())
	}
	return summary
}

func TestTinyRunMatchesEnumeration(t *testing.T) {
	s := checkRun(t, tinyRun, tinyRun+".expected.tsv", audit.Options{Worst: 1})
	const third, fifth = 6.612105 - 3.115597, 15.599530 - 12.528575
	if s.Proven != 6 || s.SearchErrors != 2 || s.NullCapErrors != 1 || math.Abs(s.MeanLoss()-(third+fifth)/2) > 1e-5 || math.Abs(s.MaxLoss-third) > 1e-5 {
		t.Errorf("got %+v", s.Totals)
	}
	d := s.Directions[0]
	if len(d.Worst) != 1 || d.Worst[0].Number() != 3 || d.ByLength[2].Pairs != 3 || d.ByLength[6].NullCapErrors != 1 {
		t.Errorf("got %+v", d)
	}
}

func TestWorstPairsAreKeptApartForGold(t *testing.T) {
	d := checkRun(t, tinyRun, tinyRun+".expected.tsv", audit.Options{Worst: 5, Gold: make(corpus.Gold, 4)}).Directions[0]
	if len(d.Worst) != 2 || d.Worst[1].Number() != 5 || len(d.WorstGold) != 1 || d.WorstGold[0].Number() != 3 {
		t.Errorf("got %+v and, with gold, %+v", d.Worst, d.WorstGold)
	}
}

func TestRealRuns(t *testing.T) {
	const uncounted = -1
	for prefix, want := range map[string]struct {
		table                 string
		errors, nullCapErrors int
	}{
		"es/es":             {"expected.tsv", 22, 0},
		"es-mgiza/es":       {"expected.tsv", 22, uncounted},
		"czech/run":         {"expected.tsv", 731, 519},
		"hansards-100k/run": {"expected.tsv.gz", 21_897, 19_160},
	} {
		t.Run(prefix, func(t *testing.T) {
			path := testenv.Shared(t, "giza-runs", prefix)
			s := checkRun(t, path, filepath.Join(filepath.Dir(path), want.table), audit.Options{})
			if s.SearchErrors != want.errors || want.nullCapErrors != uncounted && s.NullCapErrors != want.nullCapErrors {
				t.Errorf("got %+v, want %+v", s.Totals, want)
			}
		})
	}
}

func TestRealRunsWithOptions(t *testing.T) {
	for _, name := range []string{"full-distortion", "deficient-1", "deficient-2", "fixed-p0", "max-fertility", "floor", "pegging"} {
		t.Run(name, func(t *testing.T) {
			path := testenv.Shared(t, "giza-runs", "options", name)
			checkRun(t, path, path+".expected.tsv", audit.Options{})
		})
	}
}

func TestHiGHSAgreesOnRuns(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	checkRun(t, tinyRun, tinyRun+".expected.tsv", audit.Options{HiGHS: &ilp.Model3Options{}})
	t.Run("real", func(t *testing.T) {
		dir := testenv.Shared(t, "giza-runs", "es")
		checkRun(t, filepath.Join(dir, "es"), filepath.Join(dir, "expected.tsv"), audit.Options{HiGHS: &ilp.Model3Options{}, First: 20})
	})
}

// Under GIZA++'s own rules the climber must find nothing to improve in GIZA++'s alignments.
func TestGIZAsAlignmentsAreOurLocalOptima(t *testing.T) {
	run, err := giza.Open(t.Context(), testenv.Shared(t, "giza-runs", "czech", "run"), giza.Options{})
	if err != nil {
		t.Fatal(err)
	}
	pairs, err := run.Pairs(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer pairs.Close()
	var p viterbi3.Problem
	var climber viterbi3.Climber
	for range 12_500 {
		pair, err := pairs.Next()
		if err != nil {
			t.Fatal(err)
		}
		run.Build(pair, &p)
		if gain := p.Cost(pair.Alignment) - climber.Climb(&p, pair.Alignment, viterbi3.GIZAOptions()); gain > audit.ErrorThreshold {
			t.Errorf("pair %d gains %v", pair.Number, gain)
		}
	}
}

func TestRunEndsAtAnErrorOrWithItsContext(t *testing.T) {
	full, lines := errors.New("disk full"), 0
	_, err := audit.Run(t.Context(), openRun(t, tinyRun), audit.Options{Each: func(audit.Line) error { lines++; return full }})
	if !errors.Is(err, full) || lines != 1 {
		t.Errorf("got %v after %d lines", err, lines)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := audit.Run(ctx, openRun(t, tinyRun), audit.Options{Each: func(audit.Line) error { cancel(); return nil }})
	if !errors.Is(err, context.Canceled) || s != nil {
		t.Errorf("got %v, %v", s, err)
	}
}
