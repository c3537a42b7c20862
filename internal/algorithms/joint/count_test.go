package joint

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/exalign/exalign/internal/algorithms/lexicon"
)

func TestKeepBestMatchesSorting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		links, spread := make([]lexicon.Link, 3+r.IntN(3*maxLinksPerWord)), 1<<r.IntN(15)
		for i := range links {
			links[i] = lexicon.Link{Source: uint16(i), Weight: uint16(r.IntN(spread + 1))}
		}
		want := slices.Clone(links)
		slices.SortStableFunc(want[3:], func(a, b lexicon.Link) int { return int(b.Weight) - int(a.Weight) })
		want = want[:min(len(want), 3+maxLinksPerWord)]
		slices.SortFunc(want, func(a, b lexicon.Link) int { return int(a.Source) - int(b.Source) })
		if got := keepBest(links, 3); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
