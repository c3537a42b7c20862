package relax

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/dev/tinycorpus/tinyproblem"
	"github.com/exalign/exalign/relax/internal/checker"
)

func xlogx(n int) float64 { return float64(n) * math.Log(math.Max(1, float64(n))) }

func checkerFor(p *am.Problem) checker.Problem {
	c := Certificate{Objective: p.Objective(), Lambda: p.Lambda(), Dictionary: p.Dictionary()}
	return c.settings().On(p.Corpus())
}

// A sale is a link that a word or a position may take, at a cost.
type sale struct {
	token  int
	target corpus.Word
	cost   float64
}

// cheapestSubset tries every set of the sales that has no token twice.
func cheapestSubset(sales []sale, cost func(counts map[corpus.Word]int, total int) float64) float64 {
	least := math.Inf(1)
	var extend func(n int, used uint64, paid float64)
	counts := map[corpus.Word]int{}
	extend = func(n int, used uint64, paid float64) {
		if n == len(sales) {
			least = min(least, paid+cost(counts, bits.OnesCount64(used)))
			return
		}
		extend(n+1, used, paid)
		if s := sales[n]; used&(1<<s.token) == 0 {
			counts[s.target]++
			extend(n+1, used|1<<s.token, paid+s.cost)
			counts[s.target]--
		}
	}
	extend(0, 0, 0)
	return least
}

// enumeratedLagrangian evaluates the definition, with no sorting, hulls or dynamic programme.
func enumeratedLagrangian(p *am.Problem, at prices) (value float64) {
	byWord, byPosition, groups := map[corpus.Word][]sale{}, map[[3]int][]sale{}, map[[2]int]int{}
	token, link := 0, 0
	for k := range p.Corpus().Len() {
		pair := p.Corpus().Pair(k)
		for j, f := range pair.Target {
			for i, e := range slices.Concat([]corpus.Word{corpus.Null}, pair.Source) {
				v, key := 0.0, [3]int{i, j, len(pair.Source)}
				if at.links != nil {
					v = float64(at.links[link])
					byPosition[key] = append(byPosition[key], sale{token, f, v})
				}
				byWord[e], link = append(byWord[e], sale{token, f, -at.tokens[token] - v}), link+1
			}
			if groups[[2]int{j, len(pair.Source)}]++; at.links == nil {
				value += math.Log(float64(len(pair.Source) + 1))
			}
			value, token = value+at.tokens[token], token+1
		}
	}
	for e, sales := range byWord {
		value += cheapestSubset(sales, func(counts map[corpus.Word]int, total int) float64 {
			cost := xlogx(total)
			for f, n := range counts {
				cost += float64(min(n, 1))*p.Penalty(e, f) - xlogx(n)
			}
			return cost
		})
	}
	for key, sales := range byPosition {
		value += cheapestSubset(sales, func(_ map[corpus.Word]int, total int) float64 { return -xlogx(total) })
		if key[0] == 0 {
			value += xlogx(groups[[2]int{key[1], key[2]}])
		}
	}
	return value
}

// The search and the checker each match enumeration. With any other slopes and reaches the checker stays below it.
func TestLagrangianMatchesEnumeration(t *testing.T) {
	rng, exact, compared := rand.New(rand.NewPCG(1, 2)), 0, 0
	for p := range tinyproblem.All(40, 10_000, am.IBM1, am.IBM2) {
		s := newSearch(t.Context(), p, Options{Iterations: 40, Threads: 1})
		if err := errors.Join(s.minimize(), s.dual(1)); err != nil {
			t.Fatal(err)
		}
		g, at := s.lagrangian, prices{slices.Clone(s.proof.tokens), slices.Clone(s.proof.links)}
		check := checkerFor(p)
		trivial := must(check.Bound(t.Context(), checker.Multipliers{}, 1)).Value
		for _, noise := range []float64{0.01, 0.1, 0.3, 2} {
			for n := range at.tokens {
				at.tokens[n] += noise * rng.NormFloat64()
			}
			for n := range at.links {
				at.links[n] += float32(noise * rng.NormFloat64())
			}
			want, got := enumeratedLagrangian(p, at), must(g.evaluate(t.Context(), at))
			g.save(&s.proof, at)
			checked := must(check.Bound(t.Context(), g.multipliers(s.proof), 1)).Value
			if math.Abs(got-want) > 1e-4 || math.Abs(checked-max(want, trivial)) > 1e-4 {
				t.Fatalf("the Lagrangian is %v, but the search has %v and the checker %v", want, got, checked)
			}
			if want > trivial {
				compared++
			}
			if want > trivial && slices.Max(g.reaches) > 0.01 {
				exact++
			}
			for range 10 {
				for e := range s.proof.slopes {
					s.proof.slopes[e], s.proof.reaches[e] = g.slopes[e]+rng.NormFloat64(), rng.ExpFloat64()
				}
				if sum := must(check.Bound(t.Context(), g.multipliers(s.proof), 1)); sum.Value-sum.Allowance() > max(want, trivial) {
					t.Fatalf("the Lagrangian is %v, but the checker finds %v", want, sum.Value)
				}
			}
		}
		s.cancel()
	}
	if compared < 100 || exact < 30 {
		t.Errorf("only %d values beat the trivial bound, and %d needed exact pricing", compared, exact)
	}
}

// plainLagrangian evaluates IBM-1's with a dynamic programme over all counts, which rules out none.
func plainLagrangian(g *lagrangian, at prices) float64 {
	value := g.constant
	for _, u := range at.tokens {
		value += u
	}
	for e := range g.words() {
		least := []float64{0}
		for c := g.firstCell[e]; c < g.firstCell[e+1]; c++ {
			items, paid := g.cell(c)
			var costs []float64
			for _, link := range items {
				after, _ := slices.BinarySearch(g.firstLink, link+1)
				costs = append(costs, -at.tokens[after-1])
			}
			slices.Sort(costs)
			next := slices.Concat(least, slices.Repeat([]float64{math.Inf(1)}, len(costs)))
			for count, cost := range costs {
				paid += cost
				for n, before := range least {
					next[n+count+1] = min(next[n+count+1], before+paid-g.phi[count+1])
				}
			}
			least = next
		}
		for n := range least {
			least[n] += g.phi[n]
		}
		value += slices.Min(least)
	}
	return value
}

// Near the optimum many counts are almost tied, which tests the rules that rule counts out.
func TestExactPricingRulesOutNoBestCount(t *testing.T) {
	p, rng := examplePairs(t, 100, am.IBM1), rand.New(rand.NewPCG(5, 6))
	s := newSearch(t.Context(), p, Options{Iterations: 60})
	defer s.cancel()
	if err := errors.Join(s.minimize(), s.dual(1)); err != nil {
		t.Fatal(err)
	}
	g, check, best, gains := s.lagrangian, checkerFor(p), slices.Clone(s.proof.tokens), 0.0
	for trial := range 24 {
		at, noise := prices{tokens: slices.Clone(best)}, []float64{0.003, 0.03, 0.3}[trial%3]
		shift := noise * rng.NormFloat64()
		for n := range at.tokens {
			at.tokens[n] += shift + noise*rng.NormFloat64()
		}
		want, got := plainLagrangian(g, at), must(g.evaluate(t.Context(), at))
		g.save(&s.proof, at)
		checked := must(check.Bound(t.Context(), g.multipliers(s.proof), 1)).Value
		for e := range s.proof.slopes { // the checker must get there from a poor slope too
			gains += s.proof.reaches[e]
			s.proof.slopes[e], s.proof.reaches[e] = s.proof.slopes[e]+0.1*rng.NormFloat64(), 1000
		}
		roundabout := must(check.Bound(t.Context(), g.multipliers(s.proof), 1)).Value
		if math.Abs(got-want) > 1e-3 || math.Abs(checked-want) > 1e-3 || checked > want+1e-8 || math.Abs(roundabout-want) > 1e-8 {
			t.Fatalf("the Lagrangian is %v, but the search has %v, and the checker %v and %v", want, got, checked, roundabout)
		}
	}
	if gains < 100 {
		t.Errorf("exact pricing gained only %v", gains)
	}
}

// The shares are fair, and no other fair shares are nearer: it is enough to check the polytope's vertices.
func TestProjectionIsOptimal(t *testing.T) {
	rng, phi := rand.New(rand.NewPCG(3, 4)), make([]float64, 200)
	for n := range phi {
		phi[n] = xlogx(n)
	}
	for range 200 {
		p, keys, penalty := projector{phi: phi}, make([]rankKey, 1+rng.IntN(150)), 5*float64(rng.IntN(2))
		for n := range keys {
			keys[n] = newRankKey(float32(math.Round(8*rng.NormFloat64())/4), int32(n))
		}
		p.project(keys, penalty)
		var shares []float64
		vertex, inner := 0.0, 0.0 // of the excesses with the best vertex, and with the shares
		for k, b := range p.blocks {
			if k > 0 && b.excess() > p.blocks[k-1].excess() {
				t.Fatalf("the blocks %v are out of order", p.blocks)
			}
			for range int(b.links) {
				n := len(shares)
				shares = append(shares, float64(keys[n].offer())-b.excess())
				vertex += b.excess() * (penalty*float64(1-min(n, 1)) - phi[n+1] + phi[n])
				inner += b.excess() * shares[n]
			}
		}
		slices.Sort(shares)
		sum := 0.0
		for n := range shares {
			if sum += shares[len(shares)-1-n]; sum > penalty-phi[n+1]+1e-8 {
				t.Fatalf("%d shares add up to %v", n+1, sum)
			}
		}
		if math.Abs(sum-penalty+phi[len(keys)]) > 1e-8 || math.Abs(vertex-inner) > 1e-7 {
			t.Fatalf("%d shares add up to %v, and a vertex is better by %v", len(keys), sum, vertex-inner)
		}
	}
}

func BenchmarkDual(b *testing.B) {
	for _, objective := range []am.Objective{am.IBM1, am.IBM2} {
		p := examplePairs(b, math.MaxInt, objective)
		b.Run(string(objective), func(b *testing.B) {
			for b.Loop() {
				must(Solve(b.Context(), p, Options{Iterations: 100}))
			}
		})
	}
}
