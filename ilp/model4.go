package ilp

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// maxModel4Size bounds l·m², with which the Model 4 programme grows. It admits GIZA++'s longest pair, of 100 words
// a side, which has 1.6 million variables and is far beyond what HiGHS solves.
const maxModel4Size = 1_000_000

// A model4 is the programme of Model 4 (Brown et al. 1993, section 4.5). It has the links and fertilities
// of [model3], and for each source word i these further variables:
//
//	head[j]       word j is the head of its cept
//	later[j'][j]  word j follows j' in its cept
//	shape[k][c]   its cept has k words and the centre c
//	jump[c][h]    its cept has the centre c, and the next head is h, or h = m and there is none
//	skip[h]       it has no cept, and the next head is h
//
// Each linked word is the head or follows one word, and is followed by one at most. The sum of the linked
// positions lies in k(c−1)+1..kc. One unit of flow passes from each centre, over the empty words, to the next head.
// The shapes are binary. With those and the links whole, the other variables are whole too.
type model4 struct {
	*model3
	p    *viterbi4.Problem
	l, m int
	// arriving has, for each next head, the flow that leaves the source words so far.
	arriving [][]Term
}

// Model4 returns an integer programme for a pair under Model 4. Its optimum is the least cost of an alignment.
// The first variables are those of [Model3]. It has about 1.5·l·m² variables. If l·m² is above a million,
// the model is empty, and gives an error when it is solved or written.
func Model4(p *viterbi4.Problem) *Model {
	if l, m := p.Size(); !fitsModel4(p) {
		return &Model{err: fmt.Errorf("ilp: a pair of %d and %d words is too long for the Model 4 programme: l·m² may be %d at most", l, m, maxModel4Size)}
	}
	return &newModel4(p).Model
}

func fitsModel4(p *viterbi4.Problem) bool {
	l, m := p.Size()
	return float64(l)*float64(m)*float64(m) <= maxModel4Size
}

// SolveModel4 is [SolveModel3] for Model 4. The time limit applies if it is positive.
// A pair that is too long for [Model4] is stopped at once, with no bound.
func SolveModel4(ctx context.Context, p *viterbi4.Problem, known []int, timeLimit time.Duration) (viterbi3.Result, error) {
	if err := p.Check(); err != nil {
		return viterbi3.Result{}, err
	}
	return solvePair(ctx, p, known, timeLimit, func(ctx context.Context, _ float64) (*model3, Solution, error) {
		if !fitsModel4(p) {
			return nil, Solution{Status: Stopped, Bound: math.Inf(-1)}, nil
		}
		x := newModel4(p)
		solution, err := x.Solve(ctx, Options{})
		return x.model3, solution, err
	})
}

func newModel4(p *viterbi4.Problem) *model4 {
	x := &model4{model3: newModel3(&p.Problem, math.Inf(1)), p: p}
	x.l, x.m = p.Size()
	x.arriving = make([][]Term, x.m+1)
	x.AddRow(1, 1, x.addJumps(0, -1)...)
	for i := 1; i <= x.l; i++ {
		x.addHeads(i, x.addChain(i))
		for centre, shapes := range x.addShapes(i) {
			if len(shapes) > 0 {
				x.AddRow(0, 0, append(x.addJumps(i, centre), shapes...)...)
			}
		}
	}
	return x
}

// addJumps adds the jumps from a centre of source position i, and returns their sum.
func (x *model4) addJumps(i, centre int) (sum []Term) {
	for h := x.firstHead(i); h <= x.m; h++ {
		cost := 0.0
		if h < x.m {
			cost = x.p.HeadCost(i, centre, h)
		}
		if !math.IsInf(cost, 1) {
			jump := Term{x.AddContinuous(cost, 0, 1), 1}
			sum, x.arriving[h] = append(sum, jump), append(x.arriving[h], jump)
		}
	}
	return sum
}

// firstHead returns the least next head after source position i. After the last, there is only the end.
func (x *model4) firstHead(i int) int {
	if i == x.l {
		return x.m
	}
	return 0
}

// addChain adds the heads and the later words of source position i. It returns minus each head, by target word.
func (x *model4) addChain(i int) (heads [][]Term) {
	heads = make([][]Term, x.m+1)
	entering := make([][]Term, x.m)
	links := x.counts[i].Items
	for n, item := range links {
		link, j := Term{Var(item[0]), -1}, x.links[item[0]].j
		head := x.AddContinuous(0, 0, 1)
		heads[j] = []Term{{head, -1}}
		x.AddRow(0, 0, append(entering[j], Term{head, 1}, link)...)
		leaving := []Term{link}
		for _, next := range links[n+1:] {
			k := x.links[next[0]].j
			if cost := x.p.LaterCost(j, k); !math.IsInf(cost, 1) {
				later := Term{x.AddContinuous(cost, 0, 1), 1}
				leaving, entering[k] = append(leaving, later), append(entering[k], later)
			}
		}
		x.AddRow(math.Inf(-1), 0, leaving...)
	}
	return heads
}

// addHeads lets the flow that arrives at source position i go into its head, or skip it if it is empty.
func (x *model4) addHeads(i int, heads [][]Term) {
	var skips []Term
	for h, terms := range x.arriving {
		terms = append(terms, heads[h]...)
		x.arriving[h] = nil
		if h >= x.firstHead(i) {
			skip := Term{x.AddContinuous(0, 0, 1), 1}
			skips, x.arriving[h] = append(skips, skip), []Term{skip}
			terms = append(terms, Term{skip.Var, -1})
		}
		x.AddRow(0, 0, terms...)
	}
	if empty := x.counts[i].Values[0]; empty != cuts.Absent {
		skips = append(skips, Term{Var(empty), -1})
	}
	x.AddRow(0, 0, skips...)
}

// addShapes adds the shapes of source position i, and ties them to its fertility and its links.
// It returns minus their sum, by centre.
func (x *model4) addShapes(i int) (byCentre [][]Term) {
	byCentre = make([][]Term, x.m)
	var most, least []Term // the sum of the linked positions, less its bounds
	for _, item := range x.counts[i].Items {
		position := Term{Var(item[0]), float64(x.links[item[0]].j)}
		most, least = append(most, position), append(least, position)
	}
	for k, fertility := range x.counts[i].Values {
		if k == 0 || fertility == cuts.Absent {
			continue
		}
		ofSize := []Term{{Var(fertility), -1}}
		for centre := k / 2; centre <= x.m-1-(k-1)/2; centre++ {
			shape := x.AddBinary(0)
			ofSize, byCentre[centre] = append(ofSize, Term{shape, 1}), append(byCentre[centre], Term{shape, -1})
			most = append(most, Term{shape, -float64(k * centre)})
			least = append(least, Term{shape, -float64(k*(centre-1) + 1)})
		}
		x.AddRow(0, 0, ofSize...)
	}
	x.AddRow(math.Inf(-1), 0, most...)
	x.AddRow(0, math.Inf(1), least...)
	return byCentre
}
