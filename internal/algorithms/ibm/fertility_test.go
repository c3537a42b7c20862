package ibm

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/viterbi4"
)

// probability scores an alignment from scratch, by equations 32 and 45 to 46 of Brown et al. (1993).
func (x instance) hasFertilities(a []int) (probability float64, parameters []int) {
	m, positions := len(a), make([][]int, len(x.pair.Source)+1)
	probability = 1
	for j, i := range a {
		positions[i] = append(positions[i], j)
		probability *= x.emission(i, j)
	}
	nulls, p1 := len(positions[0]), float64(x.P1)
	if 2*nulls > m {
		return 0, nil
	}
	probability *= float64(combin.Binomial(m-nulls, nulls)) * math.Pow(p1, float64(nulls)) * math.Pow(1-p1, float64(m-2*nulls))
	centre, class := -1, 0
	for k, e := range x.pair.Source {
		cept := positions[k+1]
		if len(cept) > MaxFertility {
			return 0, nil
		}
		parameters = append(parameters, x.start(Fertility, int(e))+len(cept))
		probability *= float64(x.P[x.start(Fertility, int(e))+len(cept)])
		sum := 0
		for n, j := range cept {
			sum += j
			distortion := 1 / float64(m)
			if row := x.distortionRow(k+1, m); row != noRow {
				distortion, parameters = float64(x.P[row+j]), append(parameters, row+j)
			}
			if x.FertilityModel == Model3 {
				probability *= float64(n+1) * distortion
				continue
			}
			own := int(x.TargetClass[x.pair.Target[j]])
			index, places := x.start(Head, class*int(x.Shape.TargetClasses)+own)+reach+j-centre, 2*m-1
			if n > 0 {
				index, places = x.start(Tail, own)+j-cept[n-1]-1, m-1
			}
			parameters = append(parameters, index)
			probability *= float64(1-x.DisplacementUniform)*float64(x.P[index]) + float64(x.DisplacementUniform)/float64(places)
		}
		if len(cept) > 0 {
			centre, class = int(math.Ceil(float64(sum)/float64(len(cept)))), int(x.SourceClass[e])
		}
	}
	return probability, parameters
}

// cost scores an alignment as the searches do.
func (x instance) cost(a []int) float64 {
	var p viterbi4.Problem
	if x.FertilityModel == Model3 {
		FillModel3(&p.Problem, x.Params, x.pair, &x.w.Emission)
		return p.Problem.Cost(a)
	}
	FillModel4(&p, x.Params, x.pair, &x.w.Emission)
	return p.Cost(a)
}

// neighbours returns the alignments that one move or one swap makes of a.
func (x instance) neighbours(a []int) (all [][]int) {
	for j := range a {
		for i := range len(x.pair.Source) + 1 {
			if b := slices.Clone(a); i != a[j] {
				b[j] = i
				all = append(all, b)
			}
		}
		for other := range j {
			if b := slices.Clone(a); a[other] != a[j] {
				b[j], b[other] = a[other], a[j]
				all = append(all, b)
			}
		}
	}
	return all
}

func randomFertilityModel(r *rand.Rand, w *Workspace, trial, longest int) instance {
	x := newInstance(r, w, 1+r.IntN(min(longest, 7)), 1+r.IntN(longest))
	x.SequenceModel, x.FertilityModel = HMM, []Kind{Model3, Model4}[trial%2]
	return x
}

func TestMovesAndSwapsMatchFullRescoring(t *testing.T) {
	r, w := rand.New(rand.NewPCG(3, 3)), &Workspace{}
	for trial := range 400 {
		x := randomFertilityModel(r, w, trial, 16)
		a := make([]int, len(x.pair.Target))
		for j := range a {
			a[j] = r.IntN(len(x.pair.Source) + 1)
		}
		repair(&w.Emission, a)
		n := &w.around
		n.reset(x.Params, x.pair, &w.Emission, a)
		for range 3 { // the later rounds check the state that apply leaves
			before, _ := x.hasFertilities(a)
			requireClose(t, "ln P(f, a | e)", -x.cost(a), math.Log(before))
			if x.FertilityModel == Model4 {
				requireClose(t, "ln P(f, a | e) from the factors", n.logProbModel4(), math.Log(before))
			}
			n.neighbours = n.neighbours[:0]
			for j := range a {
				n.list(j, 0)
			}
			possible := slices.DeleteFunc(x.neighbours(a), func(b []int) bool { p, _ := x.hasFertilities(b); return p == 0 })
			if len(n.neighbours) != len(possible) {
				t.Fatalf("%v has %d neighbours, want %d", a, len(n.neighbours), len(possible))
			}
			for _, c := range n.neighbours {
				b := slices.Clone(a)
				if b[c.j] = c.to; c.other != noWord {
					b[c.other] = c.from
				}
				after, _ := x.hasFertilities(b)
				requireClose(t, "the change in ln P", math.Log(c.ratio), math.Log(after/before))
			}
			if len(possible) > 0 {
				n.apply(n.neighbours[r.IntN(len(possible))].change)
			}
		}
	}
}

func TestFertilityCountsAreThoseOfALocalOptimumAndItsNeighbours(t *testing.T) {
	r, w := rand.New(rand.NewPCG(4, 4)), &Workspace{}
	for trial := range 200 {
		x := randomFertilityModel(r, w, trial, 6)
		best, outcome := w.Best(x.Params, x.pair)
		top, parameters := x.hasFertilities(best)
		requireClose(t, "ln P(f, a | e)", outcome.LogProb, math.Log(top))
		want := newExpectation()
		want.add(best, top, parameters)
		for _, b := range x.neighbours(best) {
			p, parameters := x.hasFertilities(b)
			if p > top*(1+agreement) {
				t.Fatalf("model %d stopped at %v, but %v is better", x.FertilityModel, best, b)
			}
			want.add(b, p, parameters)
		}
		w.Expect(x.Params, x.pair, true)
		want.check(t, x, 5e-3) // neighbours below negligibleRatio are dropped
	}
}

func TestTheExactSearchFindsWhatTheClimbMisses(t *testing.T) {
	r, w, missed := rand.New(rand.NewPCG(5, 5)), &Workspace{}, map[Kind]int{}
	for trial := range 200 {
		x := randomFertilityModel(r, w, trial, 5)
		best := 0.0
		x.eachAlignment(func(a []int) { p, _ := x.hasFertilities(a); best = max(best, p) })
		end, climbed := w.Best(x.Params, x.pair)
		end = slices.Clone(end)
		x.Exact = true
		if again := w.Climb(x.Params, x.FertilityModel, x.pair); !slices.Equal(again, end) {
			t.Fatalf("Climb gives %v, but Best gave %v without an exact search", again, end)
		}
		a, exact := w.Best(x.Params, x.pair)
		found, _ := x.hasFertilities(a)
		requireClose(t, "the optimum", math.Log(found), math.Log(best))
		requireClose(t, "the reported optimum", exact.LogProb, math.Log(best))
		if exact.LogProb > climbed.LogProb+agreement {
			missed[x.FertilityModel]++
		}
	}
	if missed[Model3] == 0 || missed[Model4] == 0 {
		t.Errorf("the climbs missed %v times, so the test shows too little", missed)
	}
}

// Beyond their table, displacements have only a uniform part.
func TestModel4CostsHoldForLongJumps(t *testing.T) {
	r, w := rand.New(rand.NewPCG(7, 7)), &Workspace{}
	for range 20 {
		x := newInstance(r, w, 12, 3*reach)
		x.FertilityModel = Model4
		a := make([]int, len(x.pair.Target))
		for j := range a {
			a[j] = r.IntN(len(x.pair.Source) + 1)
		}
		repair(&w.Emission, a)
		w.around.reset(x.Params, x.pair, &w.Emission, a)
		requireClose(t, "ln P(f, a | e)", -x.cost(a), w.around.logProbModel4())
	}
}

func TestOnlyImpossiblePairsFallBack(t *testing.T) {
	for m, want := range map[int]bool{2 * MaxFertility: false, 2*MaxFertility + 1: true} {
		for _, kind := range []Kind{Model3, Model4} {
			x := newInstance(rand.New(rand.NewPCG(6, 6)), &Workspace{}, 1, m)
			x.SequenceModel, x.FertilityModel = HMM, kind
			a, outcome := x.w.Best(x.Params, x.pair)
			if p, _ := x.hasFertilities(a); outcome.FellBack != want || (p == 0) != want {
				t.Errorf("model %d, one word against %d: %+v with links %v", kind, m, outcome, corpus.LinksOf(a))
			}
		}
	}
}
