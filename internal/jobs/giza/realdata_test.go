package giza_test

import (
	"errors"
	"io"
	"testing"

	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/internal/jobs/giza"
)

// Under GIZA++'s own rules the climbers must find nothing to improve in GIZA++'s alignments.
func TestGIZAsAlignmentsAreOurLocalOptima(t *testing.T) {
	for prefix, ibm := range map[string]int{"czech": 3, "model4/es": 4} {
		run, err := giza.Open(t.Context(), testenv.Shared(t, "giza-runs", prefix), giza.Options{IBM: ibm})
		if err != nil {
			t.Fatal(err)
		}
		pairs, err := run.Pairs(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		defer pairs.Close()
		p := exact.New(run.IBM())
		for pair, err := pairs.Next(); !errors.Is(err, io.EOF); pair, err = pairs.Next() {
			if err != nil {
				t.Fatal(err)
			}
			run.Build(pair, p)
			if gain := p.Cost(pair.Alignment) - p.Climb(t.Context(), pair.Alignment, run.ClimbOptions()); gain > 1e-4 {
				t.Errorf("%s: pair %d gains %v", prefix, pair.Number, gain)
			}
		}
	}
}
