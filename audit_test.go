package exalign_test

import (
	"errors"
	"fmt"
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

var throughModel4 = []train.Stage{{Model: train.HMM, Iterations: 5}, {Model: train.Model3, Iterations: 2}, {Model: train.Model4, Iterations: 1}}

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
	m, text := trainOnExamples(t, throughModel4...)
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
	for _, o := range []exalign.AuditOptions{{IBM: 3}, {IBM: 3, Pegging: true}, {IBM: 4, Pegging: true}} {
		t.Run(fmt.Sprintf("Model %d, pegging %v", o.IBM, o.Pegging), func(t *testing.T) { checkUnusualPairs(t, m, corpus.New(pairs), o) })
	}
}

// Pegging on the longest pair would take hours, so the test ends only if the time limit covers it.
func checkUnusualPairs(t *testing.T, m *model.Model, text *corpus.Corpus, o exalign.AuditOptions) {
	var seen []exalign.PairAudit
	o.TimeLimit = 50 * time.Millisecond
	o.Each = func(p exalign.PairAudit) error { seen = append(seen, p); return nil }
	summary, err := exalign.Audit(t.Context(), m, text, model.Both, o)
	if err != nil || len(seen) != 10 || summary.Infeasible != 1 || summary.Skipped != 2 || summary.Proven+summary.Stopped != 7 {
		t.Fatalf("got %+v, %v, and %d results", summary, err, len(seen))
	}
	if o.Pegging && seen[2].Status != viterbi3.Stopped {
		t.Errorf("the pair of 1,000 words is %v, though its climb cannot have ended", seen[2].Status)
	}
	for k, p := range seen {
		sound := math.Inf(-1) < p.ClimbLogProb && p.ClimbLogProb <= p.OptimalLogProb && p.OptimalLogProb <= p.BoundLogProb &&
			p.BoundLogProb < math.Inf(1) && (p.Status != viterbi3.Proven || p.BoundLogProb == p.OptimalLogProb)
		if p.Number != k/2+1 || (p.Direction == model.Reverse) != (k%2 == 1) || !sound && !p.Skipped && p.Status != viterbi3.Infeasible {
			t.Errorf("result %d: pair %d, %s, is %v with %v ≤ %v ≤ %v", k, p.Number, p.Direction, p.Status, p.ClimbLogProb, p.OptimalLogProb, p.BoundLogProb)
		}
	}
}

// auditedPairs returns what Each is given.
func auditedPairs(t *testing.T, m *model.Model, text *corpus.Corpus, o exalign.AuditOptions) (pairs []exalign.PairAudit) {
	t.Helper()
	o.Each = func(p exalign.PairAudit) error { pairs = append(pairs, p); return nil }
	if _, err := exalign.Audit(t.Context(), m, text, model.Forward, o); err != nil {
		t.Fatal(err)
	}
	return pairs
}

func TestAuditLowerCasesForALowerCasedModel(t *testing.T) {
	text, err := corpus.Read(t.Context(), []string{"examples/en-es.txt"}, corpus.ReadOptions{Lowercase: true})
	if err != nil {
		t.Fatal(err)
	}
	trained, err := train.Train(t.Context(), text, train.Options{Schedule: throughModel4, Direction: model.Forward})
	if err != nil {
		t.Fatal(err)
	}
	pair := func(source, target string) *corpus.Corpus {
		return corpus.New([]corpus.TextPair{{Source: strings.Fields(source), Target: strings.Fields(target)}})
	}
	for _, ibm := range []int{3, 4} {
		lower := auditedPairs(t, trained.Model, pair("the house", "la casa"), exalign.AuditOptions{IBM: ibm})
		upper := auditedPairs(t, trained.Model, pair("The HOUSE", "La Casa"), exalign.AuditOptions{IBM: ibm})
		unseen := auditedPairs(t, trained.Model, pair("zyx wvu", "tsr qpo"), exalign.AuditOptions{IBM: ibm})
		if upper[0].OptimalLogProb != lower[0].OptimalLogProb || unseen[0].OptimalLogProb >= lower[0].OptimalLogProb {
			t.Errorf("Model %d: got %+v in capitals, %+v in lower case, and %+v for unseen words", ibm, upper, lower, unseen)
		}
	}
}

func TestAuditByTheAlignersRulesHasItsLinks(t *testing.T) {
	for ibm, schedule := range map[int][]train.Stage{3: throughModel4[:2], 4: throughModel4} {
		m, text := trainOnExamples(t, schedule...)
		pairs := auditedPairs(t, m, text, exalign.AuditOptions{IBM: ibm, Rules: "align"})
		aligner, err := m.NewAligner(model.AlignOptions{Direction: model.Forward})
		if err != nil {
			t.Fatal(err)
		}
		err = aligner.Align(t.Context(), text, func(k int, a model.Alignment) error {
			if !slices.Equal(a.Links, pairs[k].Climb) {
				t.Errorf("Model %d, pair %d: the aligner gives %v, but the audit took %v", ibm, k+1, a.Links, pairs[k].Climb)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAuditRefusesOptionsThatMakeNoSense(t *testing.T) {
	run, text := []string{tinyRun4}, exalign.Text{Paths: []string{"examples/en-es.txt"}}
	for want, o := range map[string]exalign.AuditOptions{
		"there is nothing to audit":              {},
		"option IBM must be 3 or 4":              {GIZA: run, IBM: 5},
		`option Tables cannot be "last"`:         {GIZA: run, Tables: "last"},
		"option GIZA takes no corpus":            {GIZA: run, Text: text},
		"option Rules does not apply":            {GIZA: run, Rules: "align"},
		"option Tables needs option GIZA":        {Text: text, Tables: "final"},
		"option Schedule needs that stage":       {Text: text, IBM: 4, Schedule: throughModel4[:2]},
		"option Certificate needs a model to be": {Text: text, Certificate: "never"},
		"option Pegging is part of GIZA++'s":     {Text: text, Rules: "align", Pegging: true},
	} {
		_, err := exalign.Audit(t.Context(), nil, nil, "", o)
		if !errors.Is(err, exalign.ErrOptions) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}
