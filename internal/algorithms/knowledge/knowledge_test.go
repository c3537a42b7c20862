package knowledge

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/sides"
)

// The two directions' weighted emissions are compared with the formula, one link at a time.
func TestApplyMatchesTheFormula(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pair := corpus.TextPair{Source: []string{"a", "b", "a", "c"}, Target: []string{"x", "y", "z"}}
	text := corpus.New([]corpus.TextPair{pair})
	dictionary := NewDictionary([]am.Entry{{Source: "a", Target: "y"}, {Source: "a", Target: "z"}, {Source: "a", Target: "y"}, {Source: "q", Target: "z"}})
	bonus := map[[2]string]float64{{"a", "y"}: 1 + entryOdds/2.0, {"a", "z"}: 1 + entryOdds/4.0}
	spellings := sides.BySide[[]string]{Source: []string{"", "a", "b", "c"}, Target: []string{"", "x", "y", "z"}}
	var w Weights
	for range 200 {
		randomLink := func() corpus.Link { return corpus.Link{Source: r.Int32N(4), Target: r.Int32N(3)} }
		prior := corpus.Prior{Default: float32(r.NormFloat64()), Weights: []corpus.WeightedLink{{Link: randomLink(), Weight: 3 * float32(r.NormFloat64())}}}
		known, possible := corpus.Link{Source: -2, Target: -2}, randomLink()
		if r.IntN(2) == 0 {
			known = randomLink()
			prior.Known = corpus.GoldLinks{Sure: corpus.Links{known}, Possible: corpus.Links{possible}}
		}
		factor := func(l corpus.Link) float64 { // position −1 is NULL
			switch {
			case l == known:
				return 1
			case l != possible && (l.Source == known.Source || l.Target == known.Target):
				return 0
			case l.Source < 0 || l.Target < 0:
				return 1
			}
			weight := prior.Default
			if l == prior.Weights[0].Link {
				weight = prior.Weights[0].Weight
			}
			return math.Exp(float64(weight)) * max(bonus[[2]string{pair.Source[l.Source], pair.Target[l.Target]}], 1)
		}
		w.Load(New(text, []corpus.Prior{prior}, &dictionary, spellings), 0)
		checkDirection(t, r, &w, sides.Forward, 4, 3, func(i, j int32) float64 { return factor(corpus.Link{Source: i, Target: j}) })
		checkDirection(t, r, &w, sides.Reverse, 3, 4, func(i, j int32) float64 { return factor(corpus.Link{Source: j, Target: i}) })
	}
}

func checkDirection(t *testing.T, r *rand.Rand, w *Weights, d sides.Direction, l, m int, factor func(i, j int32) float64) {
	t.Helper()
	var g ibm.Grid
	g.Reset(l, m)
	want := make([][]float64, m)
	for j := range m {
		for i := range l + 1 {
			g.Row(j)[i] = 0.01 + r.Float32()
			want[j] = append(want[j], float64(g.Row(j)[i])*factor(int32(i-1), int32(j)))
		}
	}
	w.Apply(&g, d)
	for j := range m {
		for i, v := range want[j] {
			got, want := float64(g.Row(j)[i]/slices.Max(g.Row(j))), max(v/slices.Max(want[j]), leastRatio)
			if !(math.Abs(got/want-1) < 1e-5) {
				t.Fatalf("direction %d, word %d, position %d: got %g, want %g", d, j, i, got, want)
			}
		}
	}
}
