package classifier

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

func randomEvidence(r *rand.Rand) Evidence {
	e := Evidence{Words: &sides.BySide[[]Word]{}}
	sentence := func(side sides.Side) (words []corpus.Word) {
		for w := range 1 + r.IntN(8) {
			words = append(words, corpus.Word(w))
			*e.Words.Of(side) = append(*e.Words.Of(side), Word{
				Clitic{r.Float32(), r.Float32()}, r.Int32N(4), r.Float32(), r.Float32(), float32(r.IntN(2)), r.Float32(), r.Float32(),
			})
		}
		return words
	}
	e.Pair = corpus.Pair{Source: sentence(sides.Source), Target: sentence(sides.Target)}
	grid := func(d sides.Direction) *ibm.Grid {
		pair, g := lexicon.Oriented(e.Pair, d), &ibm.Grid{}
		g.Reset(len(pair.Source), len(pair.Target))
		for j := range g.M {
			for i := range g.L + 1 {
				g.Row(j)[i] = float32(math.Pow(r.Float64(), 12)) + 1e-9
			}
		}
		return g
	}
	for _, d := range sides.Directions() {
		*e.Ratios.Of(d), *e.Posteriors.Of(d) = grid(d), grid(d)
	}
	return e
}

func TestExchangingTheSidesChangesNoProbability(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	c, neighbours := &Classifier{Weights: DefaultWeights(), Confidence: 0.7}, 0
	var p, mirrored Pair
	for range 200 {
		e := randomEvidence(r)
		candidates := p.Load(e)
		others := mirrored.Load(Evidence{
			Pair: lexicon.Oriented(e.Pair, sides.Reverse), Words: &sides.BySide[[]Word]{Source: e.Words.Target, Target: e.Words.Source},
			Ratios:     sides.ByDirection[*ibm.Grid]{Forward: e.Ratios.Reverse, Reverse: e.Ratios.Forward},
			Posteriors: sides.ByDirection[*ibm.Grid]{Forward: e.Posteriors.Reverse, Reverse: e.Posteriors.Forward},
		})
		if !slices.Equal(candidates, others.Reversed()) {
			t.Fatalf("the candidates are %v, and in the mirror %v", candidates, others)
		}
		for _, l := range candidates {
			if p.Posterior(l) <= candidatePosterior {
				neighbours++
			}
			if a, b := c.LogOdds(&p, l), c.LogOdds(&mirrored, corpus.Link{Source: l.Target, Target: l.Source}); !(math.Abs(float64(a-b)) < 1e-4) {
				t.Fatalf("the link %v has the log odds %g, and in the mirror %g", l, a, b)
			}
		}
	}
	if neighbours == 0 {
		t.Error("no link was a candidate for its neighbour's sake")
	}
}

// randomExamples are labelled by a teacher, with some possible links among the others.
func randomExamples(r *rand.Rand, teacher *Classifier, pairs int) *Examples {
	var p Pair
	examples := &Examples{}
	for range pairs {
		var gold corpus.GoldLinks
		for _, l := range p.Load(randomEvidence(r)) {
			if teacher.LogOdds(&p, l) > 0 {
				gold.Sure = append(gold.Sure, l)
			} else if r.IntN(20) == 0 {
				gold.Possible = append(gold.Possible, l)
			}
		}
		examples.Add(teacher, &p, gold)
	}
	return examples
}

func TestTheGradientMatchesFiniteDifferences(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	c := &Classifier{Weights: DefaultWeights(), Confidence: 0.7}
	f := newFitting(c, []*Examples{randomExamples(r, c, 5), randomExamples(r, c, 3)}, FitOptions{WeightPrecision: 2, HabitPrecision: 0.5})
	point := make([]float64, len(f.start))
	for k := range point {
		point[k] = r.NormFloat64() / 4
	}
	gradient := f.at(point).gradient
	habit, _ := f.habitAt(sides.Target, 1)
	for _, first := range []int{0, habit} {
		want := fd.Gradient(nil, func(part []float64) float64 {
			moved := slices.Clone(point)
			copy(moved[first:], part)
			return f.at(moved).loss
		}, point[first:][:Size+4*HabitSize], &fd.Settings{Formula: fd.Central})
		if got := gradient[first:][:len(want)]; !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestFitFindsATeachersLinksAndStopsWhenCancelled(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 1))
	teacher := &Classifier{Weights: DefaultWeights(), Confidence: 0.7}
	teacher.Weights[constant] += 2
	teacher.Habits.Target = []Habit{2: {habitAlways: -8}}
	examples, fresh := randomExamples(r, teacher, 300), randomExamples(r, teacher, 100)
	c, o := &Classifier{Weights: DefaultWeights(), Confidence: 0.7}, FitOptions{WeightPrecision: 1, HabitPrecision: 1, Iterations: 100}
	before := fresh.Score(c).AER()
	if err := c.Fit(t.Context(), []*Examples{examples}, o); err != nil {
		t.Fatal(err)
	}
	if after := fresh.Score(c).AER(); before < 0.15 || after > 0.05 {
		t.Errorf("the error rate went from %.3f to %.3f", before, after)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := c.Fit(ctx, []*Examples{examples}, o); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestRoughLogIsNearTheLogarithm(t *testing.T) {
	for x := 1e-30; x < 1e30; x *= 1.1 {
		if got := roughLog(float32(x)); math.Abs(float64(got)-math.Log(x)) > 0.031 {
			t.Fatalf("at %g it is %g, want %g", x, got, math.Log(x))
		}
	}
}
