package testtables

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/exalign/exalign/viterbi4"
)

// Model4 draws a Model 4 problem with l source and m target words. It has up to three classes on each side,
// and unless the kind is flat, some of its rows of jumps are short or absent. Where the kind draws zeros,
// half of the problems have no smoothing, so that jumps are forbidden too.
func (k Kind) Model4(rng *rand.Rand, l, m int) *viterbi4.Problem {
	p := &viterbi4.Problem{Problem: *k.Problem(rng, l, m)}
	for i := 1; i <= l; i++ {
		for n := range p.FertilityCosts(i) {
			logFactorial, _ := math.Lgamma(float64(n + 1))
			p.FertilityCosts(i)[n] += logFactorial
		}
	}
	classes := func(n int) []int {
		labels := make([]int, n)
		for w := range labels {
			labels[w] = 7 * rng.IntN(3)
		}
		return labels
	}
	row := func(first int) viterbi4.Jumps {
		last := m
		if !k.Flat() {
			if rng.IntN(8) == 0 {
				return viterbi4.Jumps{}
			}
			first, last = first+rng.IntN(2), last-rng.IntN(3)
		}
		jumps := viterbi4.Jumps{First: first, P: []float32{}}
		for range last - first + 1 {
			jumps.P = append(jumps.P, float32(k.link(rng)))
		}
		return jumps
	}
	d := viterbi4.Distortion{
		SourceClass: classes(l + 1), TargetClass: classes(m),
		Head:    func(_, _ int) viterbi4.Jumps { return row(-m) },
		Later:   func(int) viterbi4.Jumps { return row(1) },
		Uniform: 0.2 * float64(rng.IntN(3)), Floor: 1e-7,
	}
	if k.Name == "zeros" && rng.IntN(2) == 0 {
		d.Uniform, d.Floor = 0, 0
	}
	p.SetDistortion(d)
	return p
}

// Optimum4 returns the least cost of a Model 4 problem in O(l·3^m) time, and so reaches problems that are large enough
// to branch. It tries every way to hand each source position in turn a subset of the target words that are left.
func Optimum4(p *viterbi4.Problem) float64 {
	l, m := p.Size()
	// best[set][h] is the least cost of covering set, with the jump to a next head at h, or at h = m with none.
	best := make([][]float64, 1<<m)
	for set := range best {
		best[set] = make([]float64, m+1)
		own := setCost(p, 0, set)
		for h := range best[set] {
			best[set][h] = own + headCost(p, 0, -1, h)
		}
	}
	own, centres, byCentre := make([]float64, 1<<m), make([]int, 1<<m), make([]float64, m)
	for set := 1; set < 1<<m; set++ {
		sum := 0.0
		for _, j := range members(set) {
			sum += float64(j)
		}
		centres[set] = int(math.Ceil(sum / float64(bits.OnesCount(uint(set)))))
	}
	for i := 1; i <= l; i++ {
		for set := range own {
			own[set] = setCost(p, i, set)
		}
		jumps := make([][]float64, m)
		for centre := range jumps {
			for h := range m + 1 {
				jumps[centre] = append(jumps[centre], headCost(p, i, centre, h))
			}
		}
		for set := len(best) - 1; set >= 0; set-- {
			for centre := range byCentre {
				byCentre[centre] = math.Inf(1)
			}
			for part := set; part > 0; part = (part - 1) & set {
				cost := best[set^part][bits.TrailingZeros(uint(part))] + own[part]
				byCentre[centres[part]] = min(byCentre[centres[part]], cost)
			}
			for h := range best[set] {
				best[set][h] += own[0]
				for centre, cost := range byCentre {
					best[set][h] = min(best[set][h], cost+jumps[centre][h])
				}
			}
		}
	}
	return best[len(best)-1][m]
}

func headCost(p *viterbi4.Problem, i, centre, h int) float64 {
	if _, m := p.Size(); h == m {
		return 0
	}
	return p.HeadCost(i, centre, h)
}

// setCost returns what it costs to give source position i a set of target words, without the jump to its head.
func setCost(p *viterbi4.Problem, i, set int) float64 {
	words := members(set)
	if len(words) >= len(p.FertilityCosts(i)) {
		return math.Inf(1)
	}
	cost := p.FertilityCosts(i)[len(words)]
	for n, j := range words {
		cost += p.LinkCosts(i)[j]
		if i > 0 && n > 0 {
			cost += p.LaterCost(words[n-1], j)
		}
	}
	return cost
}

func members(set int) []int {
	words := slices.Grow([]int(nil), bits.OnesCount(uint(set)))
	for ; set > 0; set &= set - 1 {
		words = append(words, bits.TrailingZeros(uint(set)))
	}
	return words
}
