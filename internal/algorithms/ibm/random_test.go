package ibm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/corpus"
)

// agreement is the relative difference allowed between float32 inference and a float64 reference.
const agreement = 2e-4

func requireClose(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= agreement*max(1, math.Abs(want))) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}

// An instance is a random pair with random parameters for every model.
type instance struct {
	*Params
	pair corpus.Pair
	w    *Workspace
}

func newInstance(r *rand.Rand, w *Workspace, l, m int) instance {
	const words, classes = 6, 3
	extent := Extent{Source: 5, Target: 5} // longer pairs have uniform positions
	p := NewParams(Shape{Position: extent, Distortion: extent, JumpRows: classes + 2, FertilityRows: words, SourceClasses: classes, TargetClasses: classes},
		Settings{Null: 0.05 + r.Float32()/2, JumpUniform: r.Float32() / 4, P1: 0.02 + r.Float32()/4, DisplacementUniform: r.Float32() / 2})
	for row := range len(p.starts) - 1 {
		start, end := p.span(row)
		sum := float32(0)
		for k := start; k < end; k++ {
			p.P[k] = float32(math.Exp(-4 * r.Float64()))
			sum += p.P[k]
		}
		for k := start; k < end; k++ {
			p.P[k] /= sum
		}
	}
	for range words {
		p.Context = append(p.Context, uint8(r.IntN(classes)))
		p.SourceClass, p.TargetClass = append(p.SourceClass, uint8(r.IntN(classes))), append(p.TargetClass, uint8(r.IntN(classes)))
	}
	sentence := func(n int) (s []corpus.Word) {
		for range n {
			s = append(s, corpus.Word(1+r.IntN(words-1)))
		}
		return s
	}
	w.Events = w.Events[:0]
	w.Emission.Reset(l, m)
	for j := range m {
		for i := range l + 1 {
			w.Emission.Row(j)[i] = float32(math.Exp(-5 * r.Float64()))
		}
	}
	return instance{p, corpus.Pair{Source: sentence(l), Target: sentence(m)}, w}
}

func (x instance) emission(i, j int) float64 { return float64(x.w.Emission.Row(j)[i]) }

// eachAlignment visits all (l+1)^m alignments.
func (x instance) eachAlignment(visit func(a []int)) {
	a := make([]int, len(x.pair.Target))
	for {
		visit(a)
		j := 0
		for ; j < len(a) && a[j] == len(x.pair.Source); j++ {
			a[j] = 0
		}
		if j == len(a) {
			return
		}
		a[j]++
	}
}

// An expectation sums weighted alignments into link posteriors and counts of parameters.
type expectation struct {
	total  float64
	links  map[[2]int]float64
	counts map[int]float64
}

func newExpectation() *expectation {
	return &expectation{links: map[[2]int]float64{}, counts: map[int]float64{}}
}

func (e *expectation) add(a []int, probability float64, parameters []int) {
	e.total += probability
	for j, i := range a {
		e.links[[2]int{i, j}] += probability
	}
	for _, index := range parameters {
		e.counts[index] += probability
	}
}

// check compares the posteriors and events of the workspace with e, within slack.
func (e *expectation) check(t *testing.T, x instance, slack float64) {
	t.Helper()
	for j := range x.pair.Target {
		for i := range len(x.pair.Source) + 1 {
			if got, want := float64(x.w.Posterior.Row(j)[i]), e.links[[2]int{i, j}]/e.total; !(math.Abs(got-want) <= slack) {
				t.Fatalf("the posterior of link %d-%d is %g, want %g", i, j, got, want)
			}
		}
	}
	counts := make([]float64, len(x.P))
	for _, event := range x.w.Events {
		counts[event.Index] += float64(event.Weight)
	}
	for index, got := range counts {
		if want := e.counts[index] / e.total; !(math.Abs(got-want) <= slack) {
			_, family := x.rowOf(int32(index))
			t.Fatalf("the count of parameter %d in family %d is %g, want %g", index, family, got, want)
		}
	}
}
