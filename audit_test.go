package exalign_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
	"github.com/exalign/exalign/viterbi3"
)

// trainOnExamples returns the example corpus, and a model of it. An empty schedule gives the default aligner.
func trainOnExamples(t *testing.T, schedule ...train.Stage) (*model.Model, *corpus.Corpus) {
	t.Helper()
	text, err := corpus.Read(t.Context(), []string{"examples/en-es.txt"}, corpus.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	trained, err := train.Train(t.Context(), text, train.Options{Schedule: schedule})
	if err != nil {
		t.Fatal(err)
	}
	return trained.Model, text
}

func TestAuditRefusesAModelWithoutModel3(t *testing.T) {
	m, text := trainOnExamples(t)
	if _, err := exalign.Audit(t.Context(), m, text, model.Forward, exalign.AuditOptions{}); err == nil || !strings.Contains(err.Error(), "1:5,hmm:5,3:3") {
		t.Errorf("got the error %v", err)
	}
}

// The pairs of 200 and 1,000 words are example pairs run together. The others are unseen, lopsided and empty.
func TestAuditOfUnusualPairs(t *testing.T) {
	m, text := trainOnExamples(t, train.Stage{Model: train.HMM, Iterations: 5}, train.Stage{Model: train.Model3, Iterations: 2})
	var pairs []corpus.TextPair
	for _, words := range []int{200, 1000} {
		var p corpus.TextPair
		for k := 0; len(p.Target) < words; k++ {
			p.Source, p.Target = append(p.Source, text.Text(k).Source...), append(p.Target, text.Text(k).Target...)
		}
		pairs = append(pairs, p)
	}
	pairs = append(pairs,
		corpus.TextPair{Source: []string{"zyx", "wvu"}, Target: []string{"qqq"}},
		corpus.TextPair{Source: []string{"the"}, Target: slices.Repeat([]string{"la"}, 100)},
		corpus.TextPair{Source: []string{"alone"}})
	var seen []exalign.PairAudit
	summary, err := exalign.Audit(t.Context(), m, corpus.New(pairs), model.Both, exalign.AuditOptions{
		TimeLimit: 50 * time.Millisecond,
		Each:      func(p exalign.PairAudit) error { seen = append(seen, p); return nil },
	})
	if err != nil || len(seen) != 10 || summary.Infeasible != 1 || summary.Skipped != 2 || summary.Proven+summary.Stopped != 7 {
		t.Fatalf("got %+v, %v, and %d results", summary, err, len(seen))
	}
	for k, p := range seen {
		sound := math.Inf(-1) < p.ClimbLogProb && p.ClimbLogProb <= p.OptimalLogProb && p.OptimalLogProb <= p.BoundLogProb &&
			p.BoundLogProb < math.Inf(1) && (p.Status == viterbi3.Proven) == (p.BoundLogProb == p.OptimalLogProb)
		if p.Number != k/2+1 || (p.Direction == model.Reverse) != (k%2 == 1) || !sound && !p.Skipped && p.Status != viterbi3.Infeasible {
			t.Errorf("result %d: pair %d, %s, is %v with %v ≤ %v ≤ %v", k, p.Number, p.Direction, p.Status, p.ClimbLogProb, p.OptimalLogProb, p.BoundLogProb)
		}
	}
}
