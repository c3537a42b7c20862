package relax

import (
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

// A candidate is a link that a word or a position may choose, at a cost.
type candidate struct {
	token  int
	target corpus.Word
	cost   float64
}

// cheapestSubset tries every set of the candidates that has no token twice.
func cheapestSubset(candidates []candidate, cost func(counts map[corpus.Word]int, total int) float64) float64 {
	least := math.Inf(1)
	var extend func(n int, used uint64, paid float64)
	counts := map[corpus.Word]int{}
	extend = func(n int, used uint64, paid float64) {
		if n == len(candidates) {
			least = min(least, paid+cost(counts, bits.OnesCount64(used)))
			return
		}
		extend(n+1, used, paid)
		if s := candidates[n]; used&(1<<s.token) == 0 {
			counts[s.target]++
			extend(n+1, used|1<<s.token, paid+s.cost)
			counts[s.target]--
		}
	}
	extend(0, 0, 0)
	return least
}

// enumeratedLagrangian evaluates the definition, with no sorting, hulls or dynamic programme.
func enumeratedLagrangian(p *am.Problem, at multipliers) (value float64) {
	byWord, byPosition, groups := map[corpus.Word][]candidate{}, map[[3]int][]candidate{}, map[[2]int]int{}
	token, link := 0, 0
	for k := range p.Corpus().Len() {
		pair := p.Corpus().Pair(k)
		for j, f := range pair.Target {
			for i, e := range slices.Concat([]corpus.Word{corpus.Null}, pair.Source) {
				v, key := 0.0, [3]int{i, j, len(pair.Source)}
				if at.links != nil {
					v = float64(at.links[link])
					byPosition[key] = append(byPosition[key], candidate{token, f, v})
				}
				byWord[e], link = append(byWord[e], candidate{token, f, -at.tokens[token] - v}), link+1
			}
			if groups[[2]int{j, len(pair.Source)}]++; at.links == nil {
				value += math.Log(float64(len(pair.Source) + 1))
			}
			value, token = value+at.tokens[token], token+1
		}
	}
	for e, candidates := range byWord {
		value += cheapestSubset(candidates, func(counts map[corpus.Word]int, total int) float64 {
			cost := xlogx(total)
			for f, n := range counts {
				cost += float64(min(n, 1))*p.Penalty(e, f) - xlogx(n)
			}
			return cost
		})
	}
	for key, candidates := range byPosition {
		value += cheapestSubset(candidates, func(_ map[corpus.Word]int, total int) float64 { return -xlogx(total) })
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
		if err := s.dual(1); err != nil {
			t.Fatal(err)
		}
		g, at := s.lagrangian, s.best.clone()
		check := checkerFor(p)
		trivial := must(check.Bound(t.Context(), checker.Multipliers{}, 1)).Value
		for _, noise := range []float64{0.01, 0.1, 0.3, 2} {
			for n := range at.tokens {
				at.tokens[n] += noise * rng.NormFloat64()
			}
			for n := range at.links {
				at.links[n] += float32(noise * rng.NormFloat64())
			}
			want, got := enumeratedLagrangian(p, at), must(g.evaluate(t.Context(), at, effort{scope: pricing, exact: true}))
			s.best.copyFrom(g.dualPoint)
			checked := must(check.Bound(t.Context(), g.forChecker(s.best), 1)).Value
			if math.Abs(got-want) > 1e-4 || math.Abs(checked-max(want, trivial)) > 1e-4 {
				t.Fatalf("the Lagrangian is %v, but the search has %v and the checker %v", want, got, checked)
			}
			for _, scope := range []scope{workingOnly, allItems} {
				if again := must(g.evaluate(t.Context(), at, effort{scope: scope, exact: true})); math.Abs(again-want) > 1e-4 {
					t.Fatalf("the Lagrangian is %v, but %v in scope %d", want, again, scope)
				}
			}
			if want > trivial {
				compared++
			}
			if want > trivial && slices.Max(g.reaches) > 0.01 {
				exact++
			}
			for range 10 {
				for e := range s.best.slopes {
					s.best.slopes[e], s.best.reaches[e] = g.slopes[e]+rng.NormFloat64(), rng.ExpFloat64()
				}
				if sum := must(check.Bound(t.Context(), g.forChecker(s.best), 1)); sum.Value-sum.Allowance() > max(want, trivial) {
					t.Fatalf("the Lagrangian is %v, but the checker finds %v", want, sum.Value)
				}
			}
		}
		s.cancel()
	}
	if compared < 100 || exact < 30 {
		t.Errorf("only %d values beat the trivial bound, and %d needed exact knapsacks", compared, exact)
	}
}

// plainLagrangian evaluates IBM-1's with a dynamic programme over all counts, which rules out none.
func plainLagrangian(g *lagrangian, at multipliers) float64 {
	value := g.constant
	for _, u := range at.tokens {
		value += u
	}
	for _, list := range g.words {
		least, items := []float64{0}, list.items
		for _, c := range list.cells {
			paid := g.penalty(c)
			var costs []float64
			for _, t := range items[:c.size] {
				costs = append(costs, -at.tokens[t])
			}
			items = items[c.size:]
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
func TestExactKnapsacksRuleOutNoBestCount(t *testing.T) {
	p, rng := examplePairs(t, 100, am.IBM1), rand.New(rand.NewPCG(5, 6))
	s := newSearch(t.Context(), p, Options{Iterations: 60})
	defer s.cancel()
	if err := s.dual(1); err != nil {
		t.Fatal(err)
	}
	g, check, best, gains := s.lagrangian, checkerFor(p), slices.Clone(s.best.tokens), 0.0
	for trial := range 24 {
		at, noise := multipliers{tokens: slices.Clone(best)}, []float64{0.003, 0.03, 0.3}[trial%3]
		shift := noise * rng.NormFloat64()
		for n := range at.tokens {
			at.tokens[n] += shift + noise*rng.NormFloat64()
		}
		want, got := plainLagrangian(g, at), must(g.evaluate(t.Context(), at, effort{scope: pricing, exact: true}))
		s.best.copyFrom(g.dualPoint)
		checked := must(check.Bound(t.Context(), g.forChecker(s.best), 1)).Value
		for e := range s.best.slopes { // the checker must get there from a poor slope too
			gains += s.best.reaches[e]
			s.best.slopes[e], s.best.reaches[e] = s.best.slopes[e]+0.1*rng.NormFloat64(), 1000
		}
		roundabout := must(check.Bound(t.Context(), g.forChecker(s.best), 1)).Value
		if math.Abs(got-want) > 1e-3 || math.Abs(checked-want) > 1e-3 || checked > want+1e-8 || math.Abs(roundabout-want) > 1e-8 {
			t.Fatalf("the Lagrangian is %v, but the search has %v, and the checker %v and %v", want, got, checked, roundabout)
		}
	}
	if gains < 100 {
		t.Errorf("exact knapsacks gained only %v", gains)
	}
}

// The shares lie in the base polytope, and no others there are nearer: it is enough to check its best vertex.
func TestProjectionIsOptimal(t *testing.T) {
	rng, p := rand.New(rand.NewPCG(3, 4)), projector{phi: make([]float64, 200)}
	for n := range p.phi {
		p.phi[n] = xlogx(n)
	}
	const float32Error = 1e-3
	for trial := range 600 {
		profits, penalty := make([]float32, 1+rng.IntN([]int{3, 150}[trial%2])), 5*float64(rng.IntN(2))
		spread := []float64{1, 8, 30}[trial%3]
		for n := range profits {
			profits[n] = float32(math.Round(spread*rng.NormFloat64()) / 4)
		}
		excesses := slices.Clone(profits)
		p.project(excesses, penalty)
		cost := func(c int) float64 { return penalty*float64(min(c, 1)) - p.phi[c] }
		var shares []float64
		vertex, inner := 0.0, 0.0 // the products of the excesses with the best vertex, and with the shares
		for n, excess := range excesses {
			shares = append(shares, float64(profits[n]-excess))
			inner += float64(excess) * shares[n]
		}
		slices.Sort(shares)
		slices.Sort(excesses)
		sum := 0.0
		for c := 1; c <= len(shares); c++ {
			vertex += float64(excesses[len(shares)-c]) * (cost(c) - cost(c-1))
			sum += shares[len(shares)-c]
			if sum > cost(c)+float32Error {
				t.Fatalf("%d shares add up to %v", c, sum)
			}
		}
		if math.Abs(sum-cost(len(shares))) > float32Error || math.Abs(vertex-inner) > 10*float32Error {
			t.Fatalf("%d shares add up to %v, and a vertex is better by %v", len(shares), sum, vertex-inner)
		}
	}
}

// The bound that IBM-2's smoother states without an evaluation is the one that the checker finds at its point.
func TestSmootherStatesItsOwnBound(t *testing.T) {
	p := examplePairs(t, 100, am.IBM2)
	l := must(newLayout(t.Context(), p, 1))
	sm := newIBM2Smoother(l, averageCosts(p, must(p.Minimize(t.Context(), am.Options{})).Alignment))
	for step := range 12 {
		if err := sm.step(t.Context(), 0.2, 0.5); err != nil {
			t.Fatal(err)
		}
		value, at := sm.bound()
		checked := must(checkerFor(p).Bound(t.Context(), l.forChecker(at), 1)).Value
		if stated := l.constant() + value; checked < stated-0.01 || step > 5 && checked > stated+0.01 {
			t.Fatalf("step %d states the bound %v, but the checker finds %v", step, stated, checked)
		}
	}
}

// Three steps must already give most of the bound, since a large corpus has time for few more.
func TestFirstStepsGiveAUsefulBound(t *testing.T) {
	for objective, least := range map[am.Objective]float64{am.IBM1: 0.9, am.IBM2: 0.7} {
		r := must(Solve(t.Context(), examplePairs(t, math.MaxInt, objective), Options{Iterations: 8}))
		if r.LowerBound < least*r.Best.Energy {
			t.Errorf("%s: the bound is %v at the energy %v", objective, r.LowerBound, r.Best.Energy)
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
