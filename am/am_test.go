package am

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/dev/tinycorpus"
)

const tolerance = 1e-9

// forEachProblem calls check on seeded problems of every objective and penalty, half of them with a dictionary.
func forEachProblem(t *testing.T, seeds, alignments int, check func(p *Problem, rng *rand.Rand)) {
	t.Helper()
	for seed := range seeds {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		c := tinycorpus.Random(rng, alignments)
		dictionary := []Entry{{"a", "x"}, {"b", "x"}, {"c", "z"}, {"a", "x"}, {"unseen", "y"}}[:5*(seed%2)]
		for _, objective := range []Objective{IBM1, IBM2, HMM, NonparametricHMM} {
			p, err := NewProblem(c, objective, tinycorpus.Lambdas()[seed/2%4], dictionary)
			if err != nil {
				t.Fatal(err)
			}
			check(p, rng)
		}
	}
}

func randomLinks(p *Problem, rng *rand.Rand) []uint16 {
	var links []uint16
	for _, s := range p.pairs {
		for range s.targetLength {
			links = append(links, uint16(rng.IntN(int(s.sourceLength)+1)*min(rng.IntN(4), 1)))
		}
	}
	return links
}

// An event is an outcome of one of a model's distributions.
type event struct {
	distribution string
	a, b         int // the condition
	outcome      int
}

// events spells out the generative story of an alignment, with the cost of its uniform choices.
func events(p *Problem, a Alignment) (list []event, uniform float64) {
	for k := range a {
		pair, last := p.corpus.Pair(k), 0
		length := len(pair.Source)
		for j, position := range a[k] {
			i := int(position)
			e := append([]corpus.Word{corpus.Null}, pair.Source...)[i]
			list = append(list, event{"word", int(e), 0, int(pair.Target[j])})
			switch p.objective {
			case IBM1:
				uniform += math.Log(float64(length + 1))
			case IBM2:
				list = append(list, event{"position", j, length, i})
			case NonparametricHMM:
				list = append(list, event{"position", last, length, i})
			case HMM:
				list = append(list, event{"linked", 0, 0, min(i, 1)})
				if i > 0 && last == 0 {
					uniform += math.Log(float64(length))
				} else if i > 0 {
					list = append(list, event{"jump", 0, 0, i - last})
				}
			}
			if i > 0 {
				last = i
			}
		}
	}
	return list, uniform
}

// negativeLogProbability scores an alignment under the relative frequencies of another.
func negativeLogProbability(p *Problem, a, estimatedOn Alignment) float64 {
	seen, _ := events(p, estimatedOn)
	counts, totals := map[event]float64{}, map[event]float64{}
	for _, e := range seen {
		counts[e]++
		e.outcome = 0
		totals[e]++
	}
	list, cost := events(p, a)
	for _, e := range list {
		if counts[e] == 0 {
			return math.Inf(1)
		}
		cost -= math.Log(counts[e] / totals[event{e.distribution, e.a, e.b, 0}])
	}
	return cost
}

// definition computes the energy from probabilities, with none of the package's counts.
func definition(p *Problem, a Alignment) float64 {
	energy := negativeLogProbability(p, a, a)
	list, _ := events(p, a)
	paid := map[Entry]bool{}
	for _, entry := range p.Dictionary() {
		paid[entry] = true
	}
	for _, e := range list {
		if e.distribution != "word" {
			continue
		}
		entry := Entry{p.corpus.Source().Text(corpus.Word(e.a)), p.corpus.Target().Text(corpus.Word(e.outcome))}
		if !paid[entry] {
			energy, paid[entry] = energy+p.lambda, true
		}
	}
	return energy
}

func checkEnergy(t *testing.T, p *Problem, s Solution) {
	t.Helper()
	if want := definition(p, s.Alignment); !(math.Abs(s.Energy-want) <= tolerance) {
		t.Fatalf("%s: the energy of %v is given as %v, but is %v", p.objective, s.Alignment, s.Energy, want)
	}
}

func TestEachICMDifferenceEqualsAFullRecomputation(t *testing.T) {
	forEachProblem(t, 48, 1e9, func(p *Problem, rng *rand.Rand) {
		s := newState(p, randomLinks(p, rng))
		a := p.unflatten(s.links)
		_ = s.sweep(t.Context(), func() {
			for n := range s.sites {
				token := &s.sites[n]
				before, old := definition(p, a), token.link()
				costs := s.lift(token)
				for i := range costs {
					token.links[token.j] = uint16(i)
					if got, want := costs[i]-costs[old], definition(p, a)-before; !(math.Abs(got-want) <= tolerance) {
						t.Fatalf("%s: moving to %v changes the energy by %v, not %v", p.objective, a, want, got)
					}
				}
				s.put(token, rng.IntN(len(costs)))
			}
		})
		checkEnergy(t, p, s.solution())
	})
}

func TestShiftsReportTheirExactChange(t *testing.T) {
	moved := 0
	forEachProblem(t, 24, 1e12, func(p *Problem, rng *rand.Rand) {
		s := newShifter(newState(p, randomLinks(p, rng)))
		a, h := p.unflatten(s.links), &sampler{temperature: 1, rng: rng}
		_ = s.sweep(t.Context(), func() {
			before := definition(p, a)
			got := s.shiftAll(h)
			if want := definition(p, a) - before; !(math.Abs(got-want) <= tolerance) {
				t.Fatalf("%s: the shifts changed the energy by %v, not %v", p.objective, want, got)
			}
			if got != 0 {
				moved++
			}
		})
		checkEnergy(t, p, s.solution())
	})
	if moved < 50 {
		t.Errorf("only %d shifts were accepted", moved)
	}
}

func TestMergeTakesTheBetterParts(t *testing.T) {
	beatBoth := 0
	forEachProblem(t, 24, 1e12, func(p *Problem, rng *rand.Rand) {
		a, b := p.unflatten(randomLinks(p, rng)), p.unflatten(randomLinks(p, rng))
		merged, err := p.Merge(t.Context(), a, b)
		if checkEnergy(t, p, merged); err != nil || merged.Energy > definition(p, a)+tolerance {
			t.Fatalf("%s: merging went from %v to %v: %v", p.objective, definition(p, a), merged.Energy, err)
		}
		for k, links := range merged.Alignment {
			for j, i := range links {
				if i != a[k][j] && i != b[k][j] {
					t.Fatalf("%s: %v is no blend of %v and %v", p.objective, merged.Alignment, a, b)
				}
			}
		}
		if merged.Energy < min(definition(p, a), definition(p, b))-tolerance {
			beatBoth++
		}
	})
	if beatBoth < 40 {
		t.Errorf("only %d merges beat both alignments", beatBoth)
	}
}

func TestUncrossNeverRaisesTheEnergy(t *testing.T) {
	changed := 0
	forEachProblem(t, 400, 1e12, func(p *Problem, rng *rand.Rand) {
		a := p.unflatten(randomLinks(p, rng))
		s, err := p.Uncross(a)
		if checkEnergy(t, p, s); err != nil || s.Energy > definition(p, a)+tolerance {
			t.Fatalf("%s: from %v to %v: %v", p.objective, definition(p, a), s.Energy, err)
		}
		if !slices.EqualFunc(a, s.Alignment, slices.Equal) {
			changed++
		}
	})
	if changed < 10 {
		t.Errorf("only %d alignments changed", changed)
	}
}

func TestUncrossOrdersTheLinksOfRareWords(t *testing.T) {
	c := corpus.New([]corpus.TextPair{
		{Source: []string{"a", "b", "c", "d"}, Target: []string{"w", "x", "y", "z"}},
		{Source: []string{"d"}, Target: []string{"w"}},
	})
	p, err := NewProblem(c, IBM1, DefaultLambda, nil)
	if err != nil {
		t.Fatal(err)
	}
	if s, err := p.Uncross(Alignment{{4, 3, 0, 1}, {1}}); err != nil || !slices.Equal(s.Alignment[0], []uint16{4, 1, 0, 3}) {
		t.Errorf("got %v, %v", s.Alignment, err)
	}
}

func TestViterbiMatchesEnumeration(t *testing.T) {
	forEachProblem(t, 16, 600, func(p *Problem, rng *rand.Rand) {
		s := newState(p, randomLinks(p, rng))
		old := p.unflatten(slices.Clone(s.links))
		if err := s.viterbi(t.Context(), 2); err != nil {
			t.Fatal(err)
		}
		want := math.Inf(1)
		for a := range tinycorpus.Alignments(p.corpus) {
			want = min(want, negativeLogProbability(p, a, old))
		}
		if got := negativeLogProbability(p, p.unflatten(s.links), old); !(math.Abs(got-want) <= tolerance) {
			t.Fatalf("%s: the Viterbi links cost %v, the best ones %v", p.objective, got, want)
		}
	})
}

func TestMinimizeDescendsAndIgnoresThreads(t *testing.T) {
	forEachProblem(t, 16, 1e15, func(p *Problem, _ *rand.Rand) {
		last := map[Objective]float64{IBM1: math.Inf(1), p.objective: math.Inf(1)}
		one, err := p.Minimize(t.Context(), Options{Threads: 1, Progress: func(now Progress) {
			if now.Energy > last[now.Objective]+tolerance {
				t.Fatalf("%s: the energy rose from %v to %v", now.Objective, last[now.Objective], now.Energy)
			}
			last[now.Objective] = now.Energy
		}})
		if err != nil {
			t.Fatal(err)
		}
		checkEnergy(t, p, one)
		three, _ := p.Minimize(t.Context(), Options{Threads: 3})
		if diff := cmp.Diff(one, three); diff != "" {
			t.Fatalf("%s: three threads give another result:\n%s", p.objective, diff)
		}
	})
}

func TestAnnealingAndFractionalStartsReachTheOptimum(t *testing.T) {
	problems, plainHits, annealedHits := 0, 0, 0
	forEachProblem(t, 16, 1000, func(p *Problem, _ *rand.Rand) {
		best := Solution{Energy: math.Inf(1)}
		for a := range tinycorpus.Alignments(p.corpus) {
			if s, _ := p.Evaluate(a); s.Energy < best.Energy {
				best = s
			}
		}
		plain, _ := p.Minimize(t.Context(), Options{})
		annealed, err := p.Anneal(t.Context(), plain.Alignment, Schedule{Sweeps: 300, Hot: 2, Cold: 0.1})
		if err != nil || annealed.Energy > plain.Energy {
			t.Fatalf("%s: annealing went from %v to %v: %v", p.objective, plain.Energy, annealed.Energy, err)
		}
		checkEnergy(t, p, annealed)
		problems++
		if plain.Energy < best.Energy+tolerance {
			plainHits++
		}
		if annealed.Energy < best.Energy+tolerance {
			annealedHits++
		}
		if p.objective == IBM1 || p.objective == IBM2 {
			seeded, err := p.Minimize(t.Context(), Options{Fractional: asFractional(p, best.Alignment)})
			if err != nil || seeded.Energy > best.Energy+tolerance {
				t.Fatalf("%s: from the optimum %v, AM ends at %v: %v", p.objective, best.Energy, seeded.Energy, err)
			}
		}
	})
	if annealedHits < problems*9/10 || annealedHits <= plainHits {
		t.Errorf("of %d optima, annealing found %d and plain AM %d", problems, annealedHits, plainHits)
	}
}

func asFractional(p *Problem, a Alignment) Fractional {
	x := make(Fractional, len(a))
	for k := range a {
		width := len(p.corpus.Pair(k).Source) + 1
		x[k] = make([]float32, width*len(a[k]))
		for j, i := range a[k] {
			x[k][j*width+int(i)] = 1
		}
	}
	return x
}

func TestAnEndedContextStillGivesLinks(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	forEachProblem(t, 2, 1e6, func(p *Problem, _ *rand.Rand) {
		s, err := p.Minimize(ctx, Options{})
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("Minimize returned the error %v", err)
		}
		checkEnergy(t, p, s)
		if s, err = p.Anneal(ctx, s.Alignment, Schedule{Sweeps: 1 << 30, Hot: 1, Cold: 1}); !errors.Is(err, context.Canceled) {
			t.Fatalf("Anneal returned the error %v", err)
		}
		checkEnergy(t, p, s)
	})
}

func TestBadArgumentsAreRefused(t *testing.T) {
	c := corpus.New([]corpus.TextPair{{Source: []string{"a"}, Target: []string{"x"}}})
	p, _ := NewProblem(c, IBM2, 1, nil)
	failure := func(_ *Problem, err error) error { return err }
	minimize := func(o Options) error { _, err := p.Minimize(t.Context(), o); return err }
	_, annealing := p.Anneal(t.Context(), Alignment{{0}}, Schedule{Sweeps: 1})
	for want, err := range map[string]error{
		"unknown objective":    failure(NewProblem(c, "ibm9", 1, nil)),
		"lambda is -1":         failure(NewProblem(c, IBM1, -1, nil)),
		"lambda is NaN":        failure(NewProblem(c, IBM1, math.NaN(), nil)),
		"cannot be negative":   minimize(Options{Iterations: -1}),
		"has 2 pairs":          minimize(Options{Start: Alignment{{0}, {0}}}),
		"its alignment has 2":  minimize(Options{Start: Alignment{{0, 0}}}),
		"a link to word 2":     minimize(Options{Start: Alignment{{2}}}),
		"but 1 weights":        minimize(Options{Fractional: Fractional{{1}}}),
		"a link of weight -1":  minimize(Options{Fractional: Fractional{{1, -1}}}),
		"not both":             minimize(Options{Start: Alignment{{0}}, Fractional: Fractional{{1, 0}}}),
		"cannot anneal for 1 ": annealing,
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
