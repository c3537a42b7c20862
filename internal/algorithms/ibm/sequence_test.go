package ibm

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A reference returns P(f, a | e) straight from a model's definition, and the parameters that it used.
type reference func(a []int) (probability float64, parameters []int)

func (x instance) independent() reference {
	l, m := len(x.pair.Source), len(x.pair.Target)
	nearness := func(i, j int) float64 {
		return math.Exp(-float64(x.Diagonal) * math.Abs((float64(i)-0.5)/float64(l)-(float64(j)+0.5)/float64(m)))
	}
	return func(a []int) (probability float64, parameters []int) {
		probability = 1
		for j, i := range a {
			position := 1 / float64(l+1)
			switch row := x.positionRow(j, l); {
			case x.SequenceModel == Model2 && row != noRow:
				position, parameters = float64(x.P[row+i]), append(parameters, row+i)
			case x.Diagonal > 0 && i == 0:
				position = float64(x.Null)
			case x.Diagonal > 0:
				sum := 0.0
				for other := 1; other <= l; other++ {
					sum += nearness(other, j)
				}
				position = float64(1-x.Null) * nearness(i, j) / sum
			}
			probability *= position * x.emission(i, j)
		}
		return probability, parameters
	}
}

// jumpDistribution returns the smoothed probabilities of the jumps from one row to the given positions.
func (x instance) jumpDistribution(row int, columns []int) []float64 {
	beyond := 0
	for _, column := range columns {
		if column == jumpWidth-1 {
			beyond++
		}
	}
	far, sum := float64(x.P[row+jumpWidth-1])/float64(max(beyond, band)), 0.0
	weights := make([]float64, len(columns))
	for k, column := range columns {
		if weights[k] = far; column < jumpWidth-1 {
			weights[k] = max(far, float64(x.P[row+column]))
		}
		sum += weights[k]
	}
	for k := range weights {
		weights[k] = float64(1-x.JumpUniform)*weights[k]/sum + float64(x.JumpUniform)/float64(len(columns))
	}
	return weights
}

func (x instance) hmm() reference {
	l := len(x.pair.Source)
	var jumps [][]float64
	var ends []int
	for from := range l + 1 {
		var columns []int
		for to := 1; to <= l; to++ {
			columns = append(columns, jumpColumn(from, to))
		}
		jumps, ends = append(jumps, x.jumpDistribution(x.jumpRow(x.pair, from), columns)), append(ends, jumpColumn(from, l+1))
	}
	end := x.jumpDistribution(x.endRow(), ends)
	return func(a []int) (probability float64, parameters []int) {
		probability, from := 1.0, 0
		for j, to := range a {
			if probability *= x.emission(to, j); to == 0 {
				probability *= float64(x.Null)
				continue
			}
			probability *= float64(1-x.Null) * jumps[from][to-1]
			parameters, from = append(parameters, x.jumpRow(x.pair, from)+jumpColumn(from, to)), to
		}
		return probability * end[from] * float64(l+1), append(parameters, x.endRow()+ends[from])
	}
}

func TestSequenceModelsMatchEnumeration(t *testing.T) {
	r, w := rand.New(rand.NewPCG(1, 1)), &Workspace{}
	// The long sources have jumps beyond the band, and more than one block.
	sizes := [][2]int{{1, 1}, {1, 4}, {2, 3}, {3, 6}, {5, 4}, {7, 3}, {8, 3}, {14, 3}, {24, 3}, {40, 2}, {75, 2}}
	for trial := range 8 * len(sizes) {
		size := sizes[trial%len(sizes)]
		x := newInstance(r, w, size[0], size[1])
		x.SequenceModel = []Kind{Model1, Model1, Model2, HMM}[trial%4]
		if trial%4 == 1 {
			x.Diagonal = 4 * r.Float32()
		}
		probability := x.independent()
		if x.SequenceModel == HMM {
			probability = x.hmm()
		}
		want, best := newExpectation(), 0.0
		x.eachAlignment(func(a []int) {
			p, parameters := probability(a)
			want.add(a, p, parameters)
			best = max(best, p)
		})
		requireClose(t, "ln P(f | e)", w.Expect(x.Params, x.pair, true).LogProb, math.Log(want.total))
		want.check(t, x, 1e-3) // events below negligibleCount are dropped
		a, _ := w.Best(x.Params, x.pair)
		viterbi, _ := probability(a)
		requireClose(t, "the Viterbi path's share of the best probability", viterbi/best, 1)
	}
}

func TestLongPairsDoNotUnderflow(t *testing.T) {
	x := newInstance(rand.New(rand.NewPCG(2, 2)), &Workspace{}, 1000, 1000)
	for j := range 1000 {
		row := x.w.Emission.Row(j)
		for i := range 1001 {
			row[i] = Floor
		}
		row[j+1] = 1
	}
	for _, x.SequenceModel = range []Kind{Model1, Model2, HMM} {
		if logProb := x.w.Expect(x.Params, x.pair, false).LogProb; !(logProb < -1000 && logProb > -20_000) {
			t.Errorf("model %d: ln P(f | e) is %g", x.SequenceModel, logProb)
		}
		for j, i := range x.w.BestSequence(x.Params, x.pair) {
			if q := x.w.Posterior.Row(j)[i]; i != j+1 || !(q > 0.99 && q < 1.001) {
				t.Fatalf("model %d links word %d to %d with posterior %g", x.SequenceModel, j+1, i, q)
			}
		}
	}
}
