package certificate

import (
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

func TestModel4ProofsPassAndProveNoMore(t *testing.T) {
	var solver viterbi4.Solver
	var v Verifier
	rng, statuses, branched := rand.New(rand.NewPCG(3, 3)), map[viterbi3.Status]int{}, 0
	for _, kind := range testtables.Kinds() {
		for trial := range 60 {
			l, m := 1+rng.IntN(6), 1+rng.IntN(8)
			p := kind.Model4(rng, l, m)
			r, tree, err := solver.Prove(t.Context(), p, nil, viterbi3.Limits{Work: []int64{1e7, 1e7, 1e4}[trial%3]})
			if err != nil {
				t.Fatal(err)
			}
			verify := func(r viterbi3.Result) error {
				record, err := Encode(Key{}, l, m, r, tree)
				if err == nil {
					_, err = v.Verify(t.Context(), &Record{body: record[1:]}, Costs4(p))
				}
				return err
			}
			if err := verify(r); err != nil {
				t.Fatalf("%s, trial %d: %+v: %v", kind.Name, trial, r, err)
			}
			statuses[r.Status]++
			if len(tree) > 1 {
				branched++
			}
			if r.Status == viterbi3.Proven && verify(viterbi3.Result{Cost: inf, Bound: r.Cost + stoppedMargin + 2*checker.Tolerance}) == nil {
				t.Fatalf("%s, trial %d: the tree proves more than the optimum %v", kind.Name, trial, r.Cost)
			}
		}
	}
	if len(statuses) < 3 || branched < 10 {
		t.Errorf("the searches ended %v, and %d branched: they are too easy", statuses, branched)
	}
}
