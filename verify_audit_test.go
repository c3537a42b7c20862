package exalign_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/model"
)

func ExampleVerify_audit() {
	dir, err := os.MkdirTemp("", "proofs")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	ctx, run, file := context.Background(), "testdata/giza/en-es", filepath.Join(dir, "en-es.proof")

	if _, err := exalign.AuditGIZA(ctx, run, exalign.AuditOptions{Certificate: file}); err != nil {
		log.Fatal(err)
	}
	r, err := exalign.Verify(ctx, exalign.VerifyOptions{Certificate: file, GIZA: []string{run}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Model %d: %d of %d pairs proven, %d search errors\n", r.Settings.IBM, r.Proven, r.Pairs, r.SearchErrors)
	// Output: Model 3: 6 of 6 pairs proven, 2 search errors
}

// auditAndVerify checks that Verify finds in an audit's certificate what the audit reported.
func auditAndVerify(t *testing.T, m *model.Model, d model.Direction, o exalign.AuditOptions) exalign.VerifyResult {
	t.Helper()
	o.Certificate = filepath.Join(t.TempDir(), "proof")
	want, err := exalign.Audit(t.Context(), m, nil, d, o)
	if err != nil {
		t.Fatal(err)
	}
	got, err := exalign.Verify(t.Context(), exalign.VerifyOptions{
		Certificate: o.Certificate, GIZA: o.GIZA, Trained: m, Text: exalign.Text{Paths: o.Text.Paths, Corpus: o.Text.Corpus},
	})
	if err != nil {
		t.Fatal(err)
	}
	if !got.Valid || got.Pairs != want.Pairs || got.Proven != want.Proven || got.Stopped != want.Stopped || got.Infeasible != want.Infeasible ||
		got.Skipped != want.Skipped || got.SearchErrors != want.SearchErrors || got.Settings.IBM != want.IBM {
		t.Errorf("Verify finds %+v and %+v, but the audit %+v", got, got.AuditProofs, want)
	}
	return got
}

func TestVerifyCountsWhatTheAuditDid(t *testing.T) {
	m, _ := trainOnExamples(t, throughModel4...)
	text := exalign.Text{Paths: []string{"examples/en-es.txt"}, ReadOptions: corpus.ReadOptions{MaxLength: 12, Lowercase: true}}
	for _, o := range []exalign.AuditOptions{{IBM: 3, Pegging: true}, {IBM: 4, Rules: "align", First: 200}, {IBM: 4, CapNull: true, First: 1000}} {
		o.Text = text
		if r := auditAndVerify(t, m, model.Both, o); r.Skipped == 0 || r.Proven < 100 || !r.Settings.Lowercase {
			t.Errorf("got %+v and %+v", r, r.AuditProofs)
		}
	}
}

func TestVerifyChecksStoppedAndInfeasiblePairs(t *testing.T) {
	m, text := trainOnExamples(t, throughModel4...)
	var long corpus.TextPair
	for k := 0; len(long.Target) < 100; k++ {
		long.Source, long.Target = append(long.Source, text.Text(k).Source...), append(long.Target, text.Text(k).Target...)
	}
	pairs := corpus.New([]corpus.TextPair{long, {Source: []string{"the"}, Target: slices.Repeat([]string{"la"}, 30)}, {Source: []string{"alone"}}})
	for _, ibm := range []int{3, 4} {
		r := auditAndVerify(t, m, model.Forward, exalign.AuditOptions{IBM: ibm, Text: exalign.Text{Corpus: pairs}, TimeLimit: time.Nanosecond})
		if r.Stopped != 1 || r.Infeasible != 1 || r.Skipped != 1 || r.MaxGap == nil || *r.MaxGap <= 0 {
			t.Errorf("Model %d: got %+v and %+v", ibm, r, r.AuditProofs)
		}
	}
}

func TestVersion1AuditCertificatesVerify(t *testing.T) {
	for name, want := range map[string]struct {
		exalign.VerifyOptions
		proven, errors int
	}{
		"v1-model3":      {exalign.VerifyOptions{GIZA: []string{tinyRun3, "testdata/giza/es-en"}}, 12, 3},
		"v1-model4":      {exalign.VerifyOptions{GIZA: []string{tinyRun4}}, 6, 2},
		"v1-saved-model": {exalign.VerifyOptions{Model: "model/testdata/v1/kn4.model", Text: exalign.Text{Paths: []string{"model/testdata/text.txt"}}}, 26, 0},
	} {
		want.Certificate = "testdata/proofs/" + name + ".proof"
		if r, err := exalign.Verify(t.Context(), want.VerifyOptions); err != nil || r.Proven != want.proven || r.SearchErrors != want.errors {
			t.Errorf("%s: got %+v, %v", name, r.AuditProofs, err)
		}
	}
}

func TestVerifyProvesRealRuns(t *testing.T) {
	runs, err := filepath.Glob(testenv.Shared(t, "giza-runs", "*", "*.gizacfg"))
	if err != nil {
		t.Fatal(err)
	}
	model4, err := filepath.Glob(testenv.Shared(t, "giza-runs", "model4", "*", "*.gizacfg"))
	if err != nil || len(runs) == 0 || len(model4) == 0 {
		t.Fatal("found no runs", err)
	}
	for _, run := range slices.Concat(runs, model4) {
		if filepath.Base(run) == "moses.gizacfg" { // it has no tables
			continue
		}
		t.Run(filepath.Base(filepath.Dir(run))+"/"+filepath.Base(run), func(t *testing.T) {
			o := exalign.AuditOptions{GIZA: []string{run}, First: 1500, TimeLimit: time.Minute}
			if slices.Contains(model4, run) {
				o.IBM = 4
			}
			if r := auditAndVerify(t, nil, "", o); r.Proven == 0 {
				t.Error("no pair is proven")
			}
		})
	}
}
