package corpus

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// symalBySets takes every kept link in each sweep, and sweeps until nothing changes.
func symalBySets(forward, reverse Links, m Method) Links {
	result, sourceLinked, targetLinked := map[Link]bool{}, map[int32]bool{}, map[int32]bool{}
	keep := func(l Link) { result[l], sourceLinked[l.Source], targetLinked[l.Target] = true, true, true }
	byTarget := func(links Links) Links {
		links = slices.Clone(links)
		slices.SortFunc(links, func(a, b Link) int { return compareLinks(Link{a.Target, a.Source}, Link{b.Target, b.Source}) })
		return links
	}
	union := slices.Compact(byTarget(slices.Concat(forward, reverse)))
	for _, l := range forward {
		if slices.Contains(reverse, l) {
			keep(l)
		}
	}
	for size := -1; size < len(result); {
		size = len(result)
		for _, l := range union {
			for _, step := range symalSteps {
				n := Link{l.Source + step[1], l.Target + step[0]}
				if result[l] && slices.Contains(union, n) && (!sourceLinked[n.Source] || !targetLinked[n.Target]) {
					keep(n)
				}
			}
		}
	}
	for _, l := range slices.Concat(byTarget(forward), byTarget(reverse)) {
		s, t := sourceLinked[l.Source], targetLinked[l.Target]
		if m == SymalGrowDiagFinal && (!s || !t) || m == SymalGrowDiagFinalAnd && !s && !t {
			keep(l)
		}
	}
	return slices.SortedFunc(maps.Keys(result), compareLinks)
}

func TestSymalOrder(t *testing.T) {
	forward, reverse := Links{{0, 0}, {1, 1}, {1, 2}}, Links{{0, 2}, {1, 1}}
	for m, want := range map[Method]string{GrowDiagFinalAnd: "0-0 0-2 1-1", SymalGrowDiagFinalAnd: "0-0 1-1 1-2"} {
		if got := Symmetrize(forward, reverse, m).String(); got != want {
			t.Errorf("%v: got %s, want %s", m, got, want)
		}
	}
	rng := rand.New(rand.NewPCG(4, 4))
	for range 1000 {
		size := 1 + rng.Int32N(12)
		forward, reverse := randomLinks(rng, size), randomLinks(rng, size)
		for m := SymalGrowDiag; m <= SymalGrowDiagFinalAnd; m++ {
			if got, want := Symmetrize(forward, reverse, m), symalBySets(forward, reverse, m); !slices.Equal(got, want) {
				t.Fatalf("%v of %v and %v: got %v, want %v", m, forward, reverse, got, want)
			}
		}
	}
}
