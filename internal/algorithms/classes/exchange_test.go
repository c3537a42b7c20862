package classes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/corpus"
)

// likelihood computes the objective of Induce from the text.
func likelihood(c *corpus.Corpus, class []uint8) (sum float64) {
	pairs, sizes := map[[2]uint8]float64{}, map[uint8]float64{}
	for k := range c.Len() {
		previous := uint8(0)
		for _, w := range c.Pair(k).Source {
			pairs[[2]uint8{previous, class[w]}]++
			sizes[class[w]]++
			previous = class[w]
		}
		pairs[[2]uint8{previous, 0}]++
	}
	for _, n := range pairs {
		sum += n * math.Log(n)
	}
	for _, n := range sizes {
		sum -= 2 * n * math.Log(n)
	}
	return sum
}

func TestInduceSeparatesPlantedClassesAtALocalOptimum(t *testing.T) {
	const planted, induced = 3, 8
	r := rand.New(rand.NewPCG(1, 1))
	pairs := make([]corpus.TextPair, 200)
	for k := range pairs {
		for class := 0; class < planted; {
			pairs[k].Source = append(pairs[k].Source, fmt.Sprintf("%d-%d", class, r.IntN(5)))
			if class != 1 || r.IntN(2) == 0 { // words of the middle class may follow themselves
				class++
			}
		}
		pairs[k].Target = pairs[k].Source
	}
	c := corpus.New(pairs)
	class, err := Induce(t.Context(), c, induced)
	if err != nil {
		t.Fatal(err)
	}
	best := likelihood(c, class)
	for w := corpus.Word(1); int(w) < len(class); w++ {
		for v := corpus.Word(1); v < w; v++ {
			if a, b := c.Source().Text(w), c.Source().Text(v); a[0] != b[0] && class[w] == class[v] {
				t.Fatalf("%s is in class %d and %s in class %d", a, class[w], b, class[v])
			}
		}
		own := class[w]
		for class[w] = 1; class[w] <= induced; class[w]++ {
			if other := likelihood(c, class); other > best+1e-6 {
				t.Fatalf("moving %s raises the likelihood from %g to %g", c.Source().Text(w), best, other)
			}
		}
		class[w] = own
	}
}
