package relax

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/dev/tinycorpus/tinyproblem"
	"github.com/exalign/exalign/relax/internal/checker"
)

// Branching closes what Dual leaves. Its trees prove no more than the optimum, nor does any other tree with their multipliers.
func TestBranchingProvesTheOptimumAndNoMore(t *testing.T) {
	rng, trees, closed := rand.New(rand.NewPCG(7, 8)), 0, 0
	for p := range tinyproblem.All(32, 1500, am.IBM2) {
		r := must(Solve(t.Context(), p, Options{Method: Branch, Iterations: 300, Threads: 1}))
		checkResult(t, p, r)
		optimum, c := tinyproblem.Optimum(p).Energy, r.Certificate
		if r.LowerBound > optimum {
			t.Fatalf("the bound is %v, but the optimum %v", r.LowerBound, optimum)
		}
		if len(c.branches) == 0 {
			continue
		}
		trees++
		if r.Optimal {
			closed++
		}
		for range 20 {
			other := slices.Clone(c.branches)
			n := rng.IntN(len(other))
			if node := other[n]; len(node) > 0 {
				pair := p.Corpus().Pair(node[0])
				other[n] = checker.Node{node[0], rng.IntN(len(pair.Target)), rng.IntN(len(pair.Source) + 1)}
			}
			if bound := must(checkerFor(p).TreeBound(t.Context(), other, c.multipliers, 1)).Stated(); bound > optimum {
				t.Fatalf("the tree %v proves %v, but the optimum is %v", other, bound, optimum)
			}
		}
	}
	if t.Logf("%d of %d trees prove the optimum", closed, trees); trees < 8 || closed < trees-1 {
		t.Error("want at least 8 trees, and all but one closed")
	}
}

// The file of version 2 must never be rewritten either. It has the problem of version 1, and closes its gap.
func TestVersion2StillVerifiesAndNoForgedTreePasses(t *testing.T) {
	_, c := version1(t)
	text := must(os.ReadFile("testdata/version2.json"))
	if v, err := verifyText(t, text, c); err != nil || !v.Optimal || math.Abs(v.Energy-version1Energy) > 1e-6 {
		t.Fatalf("the verdict is %+v: %v", v, err)
	}
	keepLeaves := func(m *checker.Multipliers, n int) {
		pairs, words := n*c.Len(), n*c.Source().Len()
		*m = checker.Multipliers{Tokens: m.Tokens[:pairs], Links: m.Links[:pairs], Slopes: m.Slopes[:words], Reaches: m.Reaches[:words]}
	}
	for name, forgery := range map[string]struct {
		change func(*Certificate)
		reason string
	}{
		"first leaf alone": {func(c *Certificate) { c.branches = nil; keepLeaves(&c.multipliers, 1) }, "prove only"},
		"no tree":          {func(c *Certificate) { c.branches = nil }, "token prices for"},
		"missing branch": {func(c *Certificate) {
			c.branches = c.branches[:len(c.branches)-1]
			keepLeaves(&c.multipliers, len(c.branches)/2)
		}, "is missing"},
		"root is a leaf":      {func(c *Certificate) { c.branches[0] = nil }, "go on after"},
		"leaf without prices": {func(c *Certificate) { keepLeaves(&c.multipliers, 1) }, "not those of a tree"},
		"other link":          {func(c *Certificate) { c.branches[0][2] ^= 1 }, "prove only"},
		"link outside":        {func(c *Certificate) { c.branches[0][2] = 99 }, "not a link"},
		"negative pair":       {func(c *Certificate) { c.branches[0][0] = -1 }, "not a link"},
		"short node":          {func(c *Certificate) { c.branches[0] = checker.Node{0} }, "not a link"},
		"last leaf spoilt":    {func(c *Certificate) { c.multipliers.Slopes[len(c.multipliers.Slopes)-1] += 9 }, "prove only"},
	} {
		certificate := must(ReadCertificate(bytes.NewReader(text)))
		forgery.change(certificate)
		_, err := certificate.Verify(t.Context(), c, 1)
		wantReason(t, name, forgery.reason, err)
	}
	_, err := verifyText(t, bytes.Replace(text, []byte(`"version": 2`), []byte(`"version": 1`), 1), c)
	wantReason(t, "branches in version 1", "version 2", err)
}
