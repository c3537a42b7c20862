package checker

import (
	"context"
	"errors"
	"io"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/exalign/exalign/proof"
)

// randomProblem draws costs from a range of the given width, of which the given share is forbidden.
func randomProblem(rng *rand.Rand, model, l, m int, width, forbidden float64) *Problem {
	costs := func(n int) []float64 {
		s := make([]float64, n)
		for k := range s {
			if s[k] = width * rng.Float64(); rng.Float64() < forbidden {
				s[k] = inf
			}
		}
		return s
	}
	p := &Problem{}
	for range l + 1 {
		p.Link, p.Fertility = append(p.Link, costs(m)), append(p.Fertility, costs(2+rng.IntN(4)))
	}
	if model == 4 {
		heads, later := costs((l+1)*(m+1)*m), costs(m*m)
		p.Head = func(i, centre, j int) float64 { return heads[(i*(m+1)+centre+1)*m+j] }
		p.Later = func(previous, j int) float64 { return later[previous*m+j] }
	}
	return p
}

// costOfSets returns the cost of giving each source position a set of target words, as a bit mask, at the multipliers u.
func costOfSets(p *Problem, sets []uint, u []float64) float64 {
	cost, previous, centre := 0.0, 0, -1
	for _, x := range u {
		cost += x
	}
	for i, set := range sets {
		size, sum, last := bits.OnesCount(set), 0, -1
		if size >= len(p.Fertility[i]) {
			return inf
		}
		cost += p.Fertility[i][size]
		for j := range u {
			if set>>j&1 == 0 {
				continue
			}
			cost += p.Link[i][j] - u[j]
			switch {
			case p.Head == nil || i == 0:
			case last < 0:
				cost += p.Head(previous, centre, j)
			default:
				cost += p.Later(last, j)
			}
			sum, last = sum+j, j
		}
		if i > 0 && size > 0 {
			previous, centre = i, int(math.Ceil(float64(sum)/float64(size)))
		}
	}
	return cost
}

// enumerateBound returns L(u) from its definition.
func enumerateBound(p *Problem, forced []int, u []float64) float64 {
	m, sets, least := len(u), make([]uint, len(p.Link)), inf
	for all := range uint(1) << (m * len(sets)) {
		allowed := p.Head != nil || bits.OnesCount(all) == m
		for i := range sets {
			sets[i] = all >> (i * m) & (1<<m - 1)
			for j, owner := range forced {
				allowed = allowed && (owner == free || (owner == i) == (sets[i]>>j&1 == 1))
			}
		}
		if allowed {
			least = min(least, costOfSets(p, sets, u))
		}
	}
	return least
}

// enumerate returns the best alignment, or nil, and its cost.
func enumerate(t *testing.T, p *Problem) (best []int, least float64) {
	t.Helper()
	l, m := len(p.Link)-1, len(p.Link[0])
	least = inf
	for n := range int(math.Pow(float64(l+1), float64(m))) {
		a, sets := make([]int, m), make([]uint, l+1)
		for j := range a {
			a[j], n = n%(l+1), n/(l+1)
			sets[a[j]] |= 1 << j
		}
		want := costOfSets(p, sets, make([]float64, m))
		if got, err := p.Cost(a); err != nil || !near(got, want) {
			t.Fatalf("%v costs %v, %v; want %v", a, got, err, want)
		}
		if want < least {
			best, least = a, want
		}
	}
	return best, least
}

func near(x, y float64) bool { return x == y || math.Abs(x-y) < 1e-9 }

func check(p *Problem, claim Claim, tree ...proof.Node) error {
	return new(Checker).checkTree(context.Background(), p, claim, tree)
}

func (c *Checker) checkTree(ctx context.Context, p *Problem, claim Claim, tree proof.Tree) error {
	return c.Check(ctx, p, &claim, func() (node proof.Node, err error) {
		if len(tree) == 0 {
			return node, io.ErrUnexpectedEOF
		}
		node, tree = tree[0], tree[1:]
		return node, nil
	})
}

func leaf(u ...float64) proof.Node { return proof.Node{Kind: proof.Leaf, Multipliers: u} }

func TestALeafsBoundIsThatOfTheDefinition(t *testing.T) {
	rng, finite := rand.New(rand.NewPCG(1, 1)), 0
	var c Checker
	for trial := range 1800 {
		size := [][2]int{{1, 6}, {2, 4}, {3, 3}, {5, 2}, {0, 2}, {2, 0}}[trial%6]
		l, m := size[0], size[1]
		width := []float64{0, 1, 8}[rng.IntN(3)]
		p := randomProblem(rng, 3+rng.IntN(2), l, m, width, []float64{0, 0.2}[rng.IntN(2)])
		u, forced := make([]float64, m), filled(nil, m, free)
		for j := range u {
			if u[j] = (1 + 2*width) * rng.Float64(); rng.IntN(5) == 0 {
				forced[j] = rng.IntN(l + 1)
			}
		}
		if err := c.surveyCosts(t.Context(), p); err != nil {
			t.Fatal(err)
		}
		c.ctx, c.Problem, c.forced = t.Context(), *p, forced
		relax := c.model3
		if p.Head != nil {
			relax = c.model4
		}
		least, _, err := relax(u)
		got := least
		for _, x := range u {
			got += x
		}
		if want := enumerateBound(p, forced, u); err != nil || !near(got, want) {
			t.Fatalf("trial %d: got %v, %v; want %v", trial, got, err, want)
		}
		if weaker, _, _ := c.model3Unbalanced(u); p.Head == nil && weaker > least+1e-9 {
			t.Fatalf("trial %d: the weaker bound %v is above %v", trial, weaker, least)
		}
		if got < inf {
			finite++
		}
	}
	if finite < 900 || finite > 1750 {
		t.Errorf("%d of 1800 bounds are finite", finite)
	}
}

// randomTree draws branches of both kinds, which may be senseless, and multipliers of the given size.
func randomTree(rng *rand.Rand, l, m, depth int, size float64) proof.Tree {
	if depth == 0 {
		u := make([]float64, m)
		for j := range u {
			u[j] = 4*rng.Float64() + size*float64(rng.IntN(3)-1)
		}
		return proof.Tree{leaf(u...)}
	}
	branch := proof.Node{Kind: proof.Link + proof.Kind(rng.IntN(2)), Source: rng.IntN(l + 1), Target: rng.IntN(m), Fertility: rng.IntN(2)}
	return slices.Concat(proof.Tree{branch}, randomTree(rng, l, m, depth-1, size), randomTree(rng, l, m, rng.IntN(depth), size))
}

// With huge multipliers, rounding alone would lift many a bound above the optimum.
func TestNoTreeProvesMoreThanIsTrue(t *testing.T) {
	rng, accepted := rand.New(rand.NewPCG(2, 2)), 0
	for trial := range 600 {
		l, m := 1+rng.IntN(2), 1+rng.IntN(3)
		p := randomProblem(rng, 3+trial%2, l, m, 3, 0.05)
		_, optimum := enumerate(t, p)
		if optimum == inf {
			continue
		}
		links, fertilities := slices.Concat(p.Link...), slices.Concat(p.Fertility...)
		for range 50 {
			tree := randomTree(rng, l, m, rng.IntN(4), []float64{0, 1e3, maxMagnitude - 4}[rng.IntN(3)])
			for _, bound := range []float64{optimum + 1.01*Tolerance, inf} {
				if check(p, Claim{Cost: inf, Bound: bound}, tree...) == nil {
					t.Fatalf("%v proves %v, but the optimum is %v", tree, bound, optimum)
				}
			}
			if check(p, Claim{Cost: inf, Bound: optimum - 0.01}, tree...) == nil {
				accepted++
			}
		}
		if !slices.Equal(links, slices.Concat(p.Link...)) || !slices.Equal(fertilities, slices.Concat(p.Fertility...)) {
			t.Fatal("the check changed the costs")
		}
	}
	if accepted < 1000 {
		t.Errorf("only %d trees came near the optimum", accepted)
	}
}

// twoWords is the worked example of docs/method-audit.md, in which linking both words to position 2 costs 4, which is the least.
func twoWords() *Problem {
	return &Problem{
		Link:      [][]float64{{4, 4}, {3, 3}, {1, 1}},
		Fertility: [][]float64{{0, 2}, {1, 3, 1}, {1, 4, 1}},
	}
}

func TestCheckRefusesWhatIsFalseOrMalformed(t *testing.T) {
	best, good, nan := Claim{[]int{2, 2}, 4, 4}, leaf(2, 2), math.NaN()
	link := func(i, j int) proof.Node { return proof.Node{Kind: proof.Link, Source: i, Target: j} }
	fertility := func(i, k int) proof.Node { return proof.Node{Kind: proof.Fertility, Source: i, Fertility: k} }
	if err := check(twoWords(), best, link(1, 0), good, fertility(2, 1), good, good); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		want  string
		claim Claim
		tree  proof.Tree
	}{
		{"proves the bound 4.000000, not 8.000000", Claim{[]int{1, 1}, 8, 8}, proof.Tree{good}},
		{"its links cost 8.000000 under these tables, not 4", Claim{[]int{1, 1}, 4, 4}, proof.Tree{good}},
		{"its links cost +Inf", Claim{[]int{0, 0}, 4, 4}, proof.Tree{good}},
		{"its links cost +Inf", Claim{nil, 4, 4}, proof.Tree{good}},
		{"not NaN", Claim{[]int{2, 2}, nan, 4}, proof.Tree{good}},
		{"its bound NaN", Claim{[]int{2, 2}, 4, nan}, proof.Tree{good}},
		{"its bound 5 is not below", Claim{[]int{2, 2}, 4, 5}, proof.Tree{good}},
		{"outside 0..2", Claim{[]int{1, 3}, 4, 4}, proof.Tree{good}},
		{"links for 1 of 2", Claim{[]int{1}, 4, 4}, proof.Tree{good}},
		{"does not show that its alignments are impossible", Claim{nil, inf, inf}, proof.Tree{good}},
		{"proves the bound", best, proof.Tree{leaf(9, 0)}},
		{"multiplier NaN", best, proof.Tree{leaf(2, nan)}},
		{"multiplier +Inf", best, proof.Tree{leaf(inf, 2)}},
		{"multiplier 1e+300", best, proof.Tree{leaf(1e300, 1e300)}},
		{"1 multipliers for 2", best, proof.Tree{leaf(2)}},
		{"unexpected EOF", best, proof.Tree{link(1, 0), good}},
		{"decided already", best, proof.Tree{link(1, 0), link(2, 0), good, good, good}},
		{"decided already", best, proof.Tree{link(1, 0), good, link(1, 0), good, good}},
		{"does not exist", best, proof.Tree{link(1, 2), good, good}},
		{"source position -1", best, proof.Tree{link(-1, 0), good, good}},
		{"outside 0..1", best, proof.Tree{fertility(1, 2), good, good}},
		{"unknown kind", best, proof.Tree{{Kind: 3}}},
		{"levels deep", best, slices.Repeat(proof.Tree{fertility(1, 0)}, 2*maxDepth)},
	} {
		if err := check(twoWords(), c.claim, c.tree...); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want %q", err, c.want)
		}
	}
}

func TestCheckRefusesCostsThatAreNoNumbers(t *testing.T) {
	for _, cost := range []float64{math.NaN(), -inf, 1e13} {
		link, fertility, jump := twoWords(), twoWords(), twoWords()
		link.Link[0][0], fertility.Fertility[0][1] = cost, cost
		jump.Head, jump.Later = func(_, _, _ int) float64 { return 0 }, func(_, _ int) float64 { return cost }
		for _, p := range []*Problem{link, fertility, jump} {
			if err := check(p, Claim{[]int{2, 2}, 4, -inf}, leaf(2, 2)); err == nil || !strings.Contains(err.Error(), "neither +Inf nor") {
				t.Errorf("with a cost of %v, got the error %v", cost, err)
			}
		}
	}
}

// manyCepts returns a pair of 300 target words in which every cept of four words is as cheap as any other,
// so that nothing can be pruned. Its bound at the multipliers 0 is the least centre of such a cept, 2.
func manyCepts() (*Problem, proof.Tree) {
	const m = 300
	g := []float64{inf, inf, inf, inf, 0}
	return &Problem{
		Link:      [][]float64{make([]float64, m), make([]float64, m), make([]float64, m)},
		Fertility: [][]float64{{0}, g, {inf, 0}},
		Head:      func(_, centre, _ int) float64 { return float64(max(centre, 0)) },
		Later:     func(_, _ int) float64 { return 0 },
	}, proof.Tree{leaf(make([]float64, m)...)}
}

func TestTooManyCeptsWeakenTheBound(t *testing.T) {
	p, tree := manyCepts()
	if err := check(p, Claim{Cost: inf, Bound: 2}, tree...); err == nil || !strings.Contains(err.Error(), "0.000000, not 2") {
		t.Errorf("got the error %v", err)
	}
}

func TestCheckEndsAtItsLimitOrWithItsContext(t *testing.T) {
	p, tree := manyCepts()
	claim := Claim{Cost: inf, Bound: -inf}
	c := Checker{WorkLimit: 1e7}
	if err := c.checkTree(t.Context(), p, claim, tree); !errors.Is(err, ErrWork) || c.Work > 2e7 {
		t.Errorf("got the error %v after %d steps", err, c.Work)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := new(Checker).checkTree(ctx, p, claim, tree); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}
