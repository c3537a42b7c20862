package tune

import (
	"context"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

func example(t *testing.T) (*corpus.Corpus, corpus.Gold, train.Options) {
	c, err := corpus.Read(t.Context(), []string{"../../../examples/en-es.txt"}, corpus.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	gold, err := corpus.ReadGold(t.Context(), "../../../examples/en-es.gold", corpus.GoldOptions{})
	if err != nil {
		t.Fatal(err)
	}
	poor := train.L0{Alpha: 200, Beta: 0.05}
	return c, gold, train.Options{Schedule: train.Schedule{{Model: train.Model1, Iterations: 3}}, Estimator: poor, Direction: model.Forward}
}

func TestSearchImprovesOnAPoorStartWithoutTheHeldOutGold(t *testing.T) {
	const trials = 8
	c, gold, o := example(t)
	first, err := Search(t.Context(), c, gold, o, trials, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	if len(first.Trials) != trials || first.Trials[0].Estimator != o.Estimator || first.Best.TuningAER >= first.Trials[0].TuningAER {
		t.Fatalf("the best of %+v is %+v", first.Trials, first.Best)
	}
	for k := 1; k < len(gold); k += 2 {
		gold[k].Sure = gold[k].Sure.Reversed()
	}
	second, err := Search(t.Context(), c, gold, o, trials, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	if second.Best.HeldOutAER <= first.Best.HeldOutAER {
		t.Error("damage to the held-out gold does not show in its error rate")
	}
	if diff := cmp.Diff(first, second, cmp.FilterPath(func(p cmp.Path) bool { return p.Last().String() == ".HeldOutAER" }, cmp.Ignore())); diff != "" {
		t.Errorf("the held-out gold steers the search:\n%s", diff)
	}
}

func TestSearchStopsWhenCancelled(t *testing.T) {
	c, gold, o := example(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Search(ctx, c, gold, o, 100, func(int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
