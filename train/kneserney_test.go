package train

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/corpus"
)

func TestTheLowCountsMatchEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		var c poissonBinomial
		biases, mean := make([]float32, 1+r.IntN(7)), 0.0
		for n := range biases {
			biases[n] = surest * r.Float32()
			c.add(biases[n])
			mean += float64(biases[n])
		}
		var want [8]float64 // by the number of heads
		for outcome := range uint(1) << len(biases) {
			p := 1.0
			for n, bias := range biases {
				p *= []float64{1 - float64(bias), float64(bias)}[outcome>>n&1]
			}
			want[bits.OnesCount(outcome)] += p
		}
		if some, one, two := c.lowCounts(mean); math.Abs(some-1+want[0])+math.Abs(one-want[1])+math.Abs(two-want[2]) > 1e-6 {
			t.Fatalf("biases %v: got %g, %g and %g for the distribution %v", biases, some, one, two, want)
		}
	}
}

func TestKneserNeyGivesEveryWordAShareOfOne(t *testing.T) {
	c, schedule := toyCorpus(9, 80), Schedule{{Model1, 3}, {HMM, 2}}
	trainer, _ := forwardTrainer(t, c, schedule, nil)
	table, err := KneserNey{}.fit(t.Context(), trainer, schedule)
	check(t, err)
	for e := range corpus.Word(table.Len()) {
		sum := float32(0)
		_, values := table.Row(int(e))
		for _, v := range values {
			sum += v
		}
		for f := corpus.Word(1); int(f) < c.Target().Len(); f++ {
			if sum += table.Rest(e, f); table.Rest(e, f) <= 0 {
				t.Fatalf("word %d gives word %d no probability", e, f)
			}
		}
		if math.Abs(float64(sum)-1) > 1e-4 {
			t.Fatalf("the probabilities of word %d sum to %g", e, sum)
		}
	}
}
