package audit

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/proof"
	"github.com/exalign/exalign/viterbi3"
)

// paddedCertificate proves next to nothing about the pairs of a source, with trees of 1,001 leaves.
func paddedCertificate(t *testing.T, sources []Source) *bytes.Buffer {
	t.Helper()
	var file bytes.Buffer
	w, err := certificate.NewWriter(&file, certificate.Settings{Source: certificate.GIZA, IBM: 4, Direction: "forward", MaxLength: 100})
	if err != nil {
		t.Fatal(err)
	}
	err = Run(t.Context(), sources, Options{Each: func(line Line) error {
		o := &line.Outcomes[0]
		branch, leaf := proof.Node{Kind: proof.Fertility, Source: 1}, proof.Node{Multipliers: make([]float64, o.job.m)}
		tree := append(slices.Repeat(proof.Tree{branch, leaf}, 1000), leaf)
		record, err := certificate.Encode(o.key(), o.job.l, o.job.m, viterbi3.Result{Alignment: o.optimal, Cost: -o.OptimalLogProb}, tree)
		return errors.Join(err, w.Write(record))
	}})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return &file
}

func TestTheWorkLimitCoversEachPairAndTheirSum(t *testing.T) {
	run, err := giza.Open(t.Context(), "../../../testdata/giza/model4", giza.Options{})
	if err != nil {
		t.Fatal(err)
	}
	sources := GIZA(100, run)
	file := paddedCertificate(t, sources).Bytes()
	verify := func(limit int64, threads int) (work []int64, err error) {
		reader, err := certificate.NewReader(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		v := NewVerification(reader, float64(limit))
		err = Run(t.Context(), sources, Options{Threads: threads, Verify: v, Each: func(line Line) error {
			work = append(work, line.Outcomes[0].work)
			return v.Charge(&line.Outcomes[0])
		}})
		return work, err
	}
	work, err := verify(1e9, 1)
	if err != nil {
		t.Fatal(err)
	}
	for limit, pair := range map[int64]string{work[0] / 2: "pair 1:", work[0] + work[1] + work[2]/2: "pair 3:"} {
		for _, threads := range []int{1, 3} {
			if _, err := verify(limit, threads); !errors.Is(err, checker.ErrWork) || !strings.HasPrefix(err.Error(), pair) {
				t.Errorf("within %d steps: got the error %v, want one at %s", limit, err, pair)
			}
		}
	}
}
