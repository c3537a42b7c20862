package corpus

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// symmetrizeBySets follows the definitions of the methods word for word, with no care for speed.
func symmetrizeBySets(forward, reverse Links, m Method) Links {
	if m >= SymalGrowDiag {
		return symalBySets(forward, reverse, m)
	}
	union := slices.Concat(forward, reverse)
	slices.SortFunc(union, compareLinks)
	result := map[Link]bool{}
	for _, l := range union {
		if m == Union || slices.Contains(forward, l) && slices.Contains(reverse, l) {
			result[l] = true
		}
	}
	survey := func(l Link) (freeWords int, touches bool) {
		source, target := 1, 1
		for r := range result {
			ds, dt := r.Source-l.Source, r.Target-l.Target
			if ds == 0 {
				source = 0
			}
			if dt == 0 {
				target = 0
			}
			touches = touches || max(ds, -ds, dt, -dt) <= 1
		}
		return source + target, touches
	}
	for size := -1; m >= GrowDiag && size < len(result); {
		size = len(result)
		for _, l := range union {
			if free, touches := survey(l); free > 0 && touches {
				result[l] = true
			}
		}
	}
	if needed := map[Method]int{GrowDiagFinal: 1, GrowDiagFinalAnd: 2}[m]; needed > 0 {
		for _, l := range slices.Concat(forward, reverse) {
			if free, _ := survey(l); free >= needed {
				result[l] = true
			}
		}
	}
	return slices.SortedFunc(maps.Keys(result), compareLinks)
}

func randomLinks(rng *rand.Rand, size int32) Links {
	var links Links
	for range rng.Int32N(3 * size) {
		i := rng.Int32N(size)
		links = append(links, Link{i, max(0, i+rng.Int32N(5)-2)})
		if rng.IntN(8) == 0 {
			links = append(links, Link{i, rng.Int32N(size)})
		}
	}
	return links.normalized()
}

func TestSymmetrizeAgainstTheDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	differing := map[Method]int{}
	for round := range 2000 {
		size := 1 + rng.Int32N(12)
		if round%500 == 0 {
			size = 2 * onStack
		}
		forward, reverse := randomLinks(rng, size), randomLinks(rng, size)
		var previous Links
		for m := Intersect; m <= GrowDiagFinalAnd; m++ {
			got, want := Symmetrize(forward, reverse, m), symmetrizeBySets(forward, reverse, m)
			if !slices.Equal(got, want) {
				t.Fatalf("%v of %v and %v:\ngot  %v\nwant %v", m, forward, reverse, got, want)
			}
			if !slices.Equal(got, previous) {
				differing[m]++
			}
			previous = got
		}
	}
	for m := Intersect; m <= GrowDiagFinalAnd; m++ {
		if differing[m] < 100 {
			t.Errorf("only %d cases tell %v from the method before it", differing[m], m)
		}
	}
}

// A chain that grows against the order of the sweeps needs one sweep for each link.
func TestSymmetrizeLongestChain(t *testing.T) {
	chain := make(Links, maxPosition+1)
	for k := range chain {
		chain[k] = Link{int32(k), int32(k)}
	}
	if got := Symmetrize(chain, chain[maxPosition:], GrowDiag); !slices.Equal(got, chain) {
		t.Errorf("got %d links of %d", len(got), len(chain))
	}
}

func TestSymmetrizeAllocatesOnlyItsResult(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	forward, reverse := randomLinks(rng, 30), randomLinks(rng, 30)
	if n := testing.AllocsPerRun(10, func() { Symmetrize(forward, reverse, GrowDiagFinalAnd) }); n != 1 {
		t.Errorf("%v allocations", n)
	}
}

func TestMethodNames(t *testing.T) {
	for m := Intersect; m <= GrowDiagFinalAnd; m++ {
		if got, err := ParseMethod(m.String()); got != m || err != nil {
			t.Errorf("%v parses as %v (%v)", m, got, err)
		}
	}
	_, err := ParseMethod("grow")
	wantError(t, err, "choose from intersect")
}

func TestExchangedReverseFileIsNoticed(t *testing.T) {
	paths := files(t, strings.Repeat("0-1 1-2 2-3\n", 10), strings.Repeat("1-0 2-1 3-2\n", 10))
	for targetFirst, want := range map[bool]list{false: {"b: these links agree"}, true: nil} {
		var warnings []string
		o := SymmetrizeOptions{ReverseTargetFirst: targetFirst}
		o.Warn = func(m string) { warnings = append(warnings, m) }
		shared := 0
		err := SymmetrizeFiles(t.Context(), paths[0], paths[1], o, func(ls Links) error {
			shared += len(ls)
			return nil
		})
		if err != nil || (shared == 30) != targetFirst {
			t.Errorf("target first %v: %d links (%v)", targetFirst, shared, err)
		}
		wantMessages(t, warnings, want...)
	}
}

// Positions that lie far apart must not change the result, nor cost memory.
func TestSymmetrizeFarPositions(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 300 {
		forward, reverse := randomLinks(rng, 10), randomLinks(rng, 10)
		cut := Link{rng.Int32N(10), rng.Int32N(10)}
		for _, links := range []Links{forward, reverse} {
			for k, l := range links {
				links[k] = Link{l.Source + min(1, l.Source/(cut.Source+1))*20_000, l.Target + min(1, l.Target/(cut.Target+1))*20_000}
			}
		}
		for m := Intersect; m <= GrowDiagFinalAnd; m++ {
			if got, want := Symmetrize(forward, reverse, m), symmetrizeBySets(forward, reverse, m); !slices.Equal(got, want) {
				t.Fatalf("%v of %v and %v:\ngot  %v\nwant %v", m, forward, reverse, got, want)
			}
		}
	}
	far := Links{{0, math.MaxInt32}, {math.MaxInt32, 0}}
	wantProportion(t, 0, func() {
		if got := Symmetrize(far, nil, GrowDiagFinal); !slices.Equal(got, far) {
			t.Errorf("got %v", got)
		}
	})
}
