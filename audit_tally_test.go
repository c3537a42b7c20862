package exalign

import (
	"slices"
	"testing"

	"github.com/exalign/exalign/internal/jobs/audit"
)

func TestWorstPairsAreKeptApartForGold(t *testing.T) {
	var d directionTally
	for k, loss := range []float64{2, 0, 1, 10, 3, 14, 5, 12, 7, 8, 9, 4, 11, 6, 13, 15} {
		d.add(&audit.Outcome{ClimbLogProb: -loss}, k < 3)
	}
	losses := func(outcomes []audit.Outcome) (list []float64) {
		for _, o := range outcomes {
			list = append(list, o.Loss())
		}
		return list
	}
	if got := losses(d.worst); !slices.Equal(got, []float64{15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4}) {
		t.Errorf("the worst losses are %v", got)
	}
	if got := losses(d.worstGold); !slices.Equal(got, []float64{2, 1}) {
		t.Errorf("those with gold links are %v", got)
	}
}
