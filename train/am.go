package train

import (
	"context"
	"fmt"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/sides"
)

// AM minimises the L0-regularised energy of package am, by Viterbi training with iterated conditional
// modes (Schoenemann 2011). It covers Models 1 and 2 and the HMM. The model's parameters are the
// relative frequencies of the last alignment.
type AM struct {
	// Lambda is the penalty for each entry of the lexicon. The paper uses am.DefaultLambda, and 0 means none.
	Lambda float64
}

func (a AM) String() string { return fmt.Sprintf("am lambda=%g", a.Lambda) }

func (AM) bytesPerLink() float64 { return 0 }

func (a AM) check(s Schedule) error {
	if s.Has(Model3) || s.Has(Model4) {
		return option.Errorf("am covers models 1, 2 and hmm only: its energy has no fertilities")
	}
	if !(a.Lambda >= 0 && a.Lambda <= am.MaxLambda) {
		return option.Errorf("option Lambda must be from 0 to %g, not %g", am.MaxLambda, a.Lambda)
	}
	return nil
}

func (a AM) fit(ctx context.Context, t *trainer, schedule Schedule) (*lexicon.Table, error) {
	objectives := map[Kind]am.Objective{Model1: am.IBM1, Model2: am.IBM2, HMM: am.HMM}
	var solution am.Solution
	for _, stage := range schedule {
		problem, err := am.NewProblem(t.text, objectives[stage.Model], a.Lambda, nil)
		if err != nil {
			return nil, err
		}
		end := t.progress.done + stage.Iterations
		solution, err = problem.Minimize(ctx, am.Options{
			Iterations: stage.Iterations, Threads: t.threads, Start: solution.Alignment,
			Progress: func(p am.Progress) {
				if p.Objective == problem.Objective() {
					t.progress.finished(stage.Model, -p.Energy)
				}
			},
		})
		if err != nil {
			return nil, err
		}
		t.progress.done = end // a stage ends early once it has converged
	}
	last, params := schedule[len(schedule)-1].Model, t.tables.Params
	table, nullShare := relativeFrequencies(t.text, solution.Alignment)
	params.SequenceModel, params.Null = last.internal(), min(max(nullShare, ibm.Floor), 0.5)
	return table, t.countAlignments(ctx, last, func(_ *worker, k int, _ *ibm.Params) []int {
		positions := make([]int, len(solution.Alignment[k]))
		for j, i := range solution.Alignment[k] {
			positions[j] = int(i)
		}
		return positions
	})
}

// relativeFrequencies returns the lexicon of an alignment, and the share of its links that go to NULL.
func relativeFrequencies(c *corpus.Corpus, alignment am.Alignment) (*lexicon.Table, float32) {
	counts := lexicon.Sum(c.Source().Len(), c.Target().Len(), c.Len(), func(add func(e, f int32, count float32)) {
		for k, a := range alignment {
			pair := c.Pair(k)
			for j, i := range a {
				e := corpus.Null
				if i > 0 {
					e = pair.Source[i-1]
				}
				add(int32(e), int32(pair.Target[j]), 1)
			}
		}
	})
	tokens := 0
	for _, a := range alignment {
		tokens += len(a)
	}
	return counts.Table(sides.Forward), counts.Totals.Source[corpus.Null] / float32(tokens)
}
