package relax

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/internal/dev/tinycorpus"
	"github.com/exalign/exalign/internal/dev/tinycorpus/tinyproblem"
)

const tolerance = 1e-9

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// examplePairs states the energy of the first pairs of the example corpus.
func examplePairs(t testing.TB, pairs int, objective am.Objective, dictionary ...am.Entry) *am.Problem {
	whole := must(corpus.Read(t.Context(), []string{"../examples/en-es.txt"}, corpus.ReadOptions{}))
	text := make([]corpus.TextPair, min(pairs, whole.Len()))
	for k := range text {
		text[k] = whole.Text(k)
	}
	return must(am.NewProblem(corpus.New(text), objective, am.DefaultLambda, dictionary))
}

func encode(t testing.TB, c *Certificate) []byte {
	var text bytes.Buffer
	if err := c.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

// checkResult checks that the energy is that of the links, and that the certificate holds once written and read.
func checkResult(t *testing.T, p *am.Problem, r *Result) {
	t.Helper()
	if energy := must(p.Evaluate(r.Best.Alignment)).Energy; math.Abs(energy-r.Best.Energy) > tolerance || r.Best.Energy > r.Plain.Energy {
		t.Fatalf("the energy is given as %v, but the links have %v and plain AM has %v", r.Best.Energy, energy, r.Plain.Energy)
	}
	if r.Optimal != (r.Best.Energy-r.LowerBound <= OptimalGap) {
		t.Fatalf("optimal is %v at the energy %v and the bound %v", r.Optimal, r.Best.Energy, r.LowerBound)
	}
	if r.Certificate == nil {
		return
	}
	verdict, err := must(ReadCertificate(bytes.NewReader(encode(t, r.Certificate)))).Verify(t.Context(), p.Corpus(), 1)
	if err != nil || verdict.LowerBound != r.Certificate.LowerBound || math.Abs(verdict.Energy-r.Best.Energy) > 1e-6 {
		t.Fatalf("the energy %v and the bound %v verify as %+v: %v", r.Best.Energy, r.Certificate.LowerBound, verdict, err)
	}
}

func TestNoFalseBound(t *testing.T) {
	for _, method := range []Method{Dual, Cuts, MIP, AM} {
		t.Run(string(method), func(t *testing.T) {
			if method == Cuts || method == MIP {
				testenv.NeedHiGHS(t, ilp.Available())
			}
			problems, closed := 0, 0
			for p := range tinyproblem.All(32, 1500, am.IBM1, am.IBM2) {
				optimum := tinyproblem.Optimum(p).Energy
				steps := map[Method]int{Dual: 200, MIP: 1}[method] // which leaves the work to HiGHS
				r := must(Solve(t.Context(), p, Options{Method: method, Iterations: steps}))
				checkResult(t, p, r)
				if !(r.LowerBound <= optimum+tolerance && optimum <= r.Best.Energy+tolerance) || r.Stop != Finished {
					t.Fatalf("problem %d: the optimum is %v, but the bound %v and the energy %v (%s)", problems, optimum, r.LowerBound, r.Best.Energy, r.Stop)
				}
				if (r.Certificate == nil) != (method == AM) || method != AM && r.Certificate.LowerBound > optimum {
					t.Fatalf("problem %d: the optimum is %v, but the certificate is %+v", problems, optimum, r.Certificate)
				}
				if problems++; r.Optimal {
					closed++
				}
			}
			least := map[Method]int{Dual: problems / 2, Cuts: problems / 4, MIP: problems}[method]
			if t.Logf("%d of %d proven optimal", closed, problems); closed < least || method == AM && closed > 0 {
				t.Errorf("want at least %d", least)
			}
		})
	}
}

func TestDualsProveAtLeastTheRelaxation(t *testing.T) {
	testenv.NeedHiGHS(t, ilp.Available())
	for _, objective := range []am.Objective{am.IBM1, am.IBM2} {
		p := examplePairs(t, 12, objective)
		r := must(Solve(t.Context(), p, Options{Method: Cuts, Rounds: 4}))
		checkResult(t, p, r)
		if len(r.Rounds) != 4 || r.Rounds[0].Cuts == 0 || r.Rounds[3].Cuts != 0 || r.Rounds[3].Relaxation < r.Rounds[0].Relaxation+0.1 {
			t.Fatalf("%s: the rounds are %+v", objective, r.Rounds)
		}
		for n, round := range r.Rounds {
			if round.LowerBound < round.Relaxation-1e-3 || r.LowerBound < round.LowerBound-1e-3 || r.Best.Energy > round.Energy {
				t.Errorf("%s: round %d is %+v, but the result has the bound %v and the energy %v", objective, n+1, round, r.LowerBound, r.Best.Energy)
			}
		}
	}
}

func TestDualIsTightAndIgnoresThreads(t *testing.T) {
	for objective, widest := range map[am.Objective]float64{am.IBM1: 1.005, am.IBM2: 1.03} {
		p := examplePairs(t, 120, objective)
		one := must(Solve(t.Context(), p, Options{Iterations: 100, Threads: 1}))
		checkResult(t, p, one)
		if ratio := one.Best.Energy / one.LowerBound; ratio > widest || one.Best.Energy >= one.Plain.Energy {
			t.Errorf("%s: the ratio is %v at the energy %v, and plain AM has %v", objective, ratio, one.Best.Energy, one.Plain.Energy)
		}
		three := must(Solve(t.Context(), p, Options{Iterations: 100, Threads: 3}))
		if diff := cmp.Diff(string(encode(t, one.Certificate)), string(encode(t, three.Certificate))); diff != "" {
			t.Errorf("%s: three threads give another certificate:\n%.1000s", objective, diff)
		}
	}
}

// A high penalty traps plain AM, whose multipliers are then a poor start.
func TestDualIsTightAtAHighPenalty(t *testing.T) {
	for _, objective := range []am.Objective{am.IBM1, am.IBM2} {
		p := must(am.NewProblem(examplePairs(t, 100, objective).Corpus(), objective, 200, nil))
		if r := must(Solve(t.Context(), p, Options{Iterations: 120})); r.Best.Energy > 1.005*r.LowerBound {
			t.Errorf("%s: the energy is %v, and the bound %v", objective, r.Best.Energy, r.LowerBound)
		}
	}
}

func TestEveryInterruptionLeavesAValidResult(t *testing.T) {
	p := examplePairs(t, 12, am.IBM2)
	for _, method := range []Method{Dual, Branch, AM, Cuts, MIP} {
		t.Run(string(method), func(t *testing.T) {
			if method == Cuts || method == MIP {
				testenv.NeedHiGHS(t, ilp.Available())
			}
			interruptEachStage(t, p, method)
		})
	}
}

// interruptEachStage interrupts a run before it starts, and then one in each stage that is reached for the first time.
func interruptEachStage(t *testing.T, p *am.Problem, method Method) {
	seen := map[string]bool{"checking the bound": true}
	for interrupted := true; interrupted && !seen["branch and bound"]; {
		ctx, cancel := context.WithCancel(t.Context())
		reach := func(stage string) {
			if !seen[stage] {
				seen[stage] = true
				cancel()
			}
		}
		reach("start")
		r := must(Solve(ctx, p, Options{Method: method, Iterations: 20, Rounds: 2, Progress: func(now Progress) {
			stage, _, _ := strings.Cut(now.Stage, ",")
			reach(stage)
		}}))
		checkResult(t, p, r)
		interrupted = ctx.Err() != nil
		if interrupted && method != AM && (r.Stop != Interrupted || r.LowerBound <= 0) {
			t.Errorf("after %v the run is %q with the bound %v", seen, r.Stop, r.LowerBound)
		}
		cancel()
	}
}

func TestTimeLimitEndsEndlessWork(t *testing.T) {
	p := examplePairs(t, 60, am.IBM2)
	for _, limit := range []time.Duration{1, 200 * time.Millisecond} {
		r := must(Solve(t.Context(), p, Options{Iterations: math.MaxInt, TimeLimit: limit}))
		if checkResult(t, p, r); r.Stop != OutOfTime || r.LowerBound <= 0 {
			t.Errorf("after %v the run is %q with the bound %v", limit, r.Stop, r.LowerBound)
		}
	}
}

func TestOddCorporaAndPenalties(t *testing.T) {
	long := strings.Fields(strings.Repeat("a b ", 50))
	for name, pairs := range map[string][]corpus.TextPair{
		"no pairs":       nil,
		"empty pairs":    {{}, {}},
		"one word":       {{Source: long[:1], Target: long[:1]}},
		"one to hundred": {{Source: long[:1], Target: long}, {Source: long, Target: long[:1]}},
	} {
		for _, lambda := range []float64{0, am.MaxLambda} {
			for _, objective := range []am.Objective{am.IBM1, am.IBM2} {
				t.Run(fmt.Sprint(name, " ", objective, " ", lambda), func(t *testing.T) {
					p := must(am.NewProblem(corpus.New(pairs), objective, lambda, nil))
					checkResult(t, p, must(Solve(t.Context(), p, Options{Iterations: 20})))
				})
			}
		}
	}
}

func TestLargeProblemsAndWrongOptionsAreRefused(t *testing.T) {
	p := examplePairs(t, 100, am.IBM1)
	for method, instead := range map[Method]Method{Dual: AM, Cuts: Dual, MIP: Dual} {
		limit := map[Method]int64{AM: 1e3, Dual: 1e6}[instead]
		_, err := Solve(t.Context(), p, Options{Method: method, MaxMemory: limit})
		if size, ok := errors.AsType[*SizeError](err); !ok || size.Instead != instead || size.Needed <= limit {
			t.Errorf("%s: got the error %v", method, err)
		}
	}
	hmm := must(am.NewProblem(tinycorpus.Random(rand.New(rand.NewPCG(1, 1)), 100), am.HMM, 1, nil))
	failure := func(_ *Result, err error) error { return err }
	_, exporting := Programme(t.Context(), p, 1e6)
	for want, err := range map[string]error{
		"has no bound":       failure(Solve(t.Context(), hmm, Options{})),
		"unknown method":     failure(Solve(t.Context(), p, Options{Method: "magic"})),
		"cannot be negative": failure(Solve(t.Context(), p, Options{Rounds: -1})),
		"too large":          exporting,
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
