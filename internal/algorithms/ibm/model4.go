package ibm

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/viterbi4"
)

// FillModel4 sets the Model 4 costs of a pair. The problem goes on reading p.
func FillModel4(problem *viterbi4.Problem, p *Params, pair corpus.Pair, emission *Grid) {
	fillNull(&problem.Problem, p, emission)
	sourceClass, targetClass := make([]int, len(pair.Source)+1), make([]int, len(pair.Target))
	for k, e := range pair.Source {
		i := k + 1
		sourceClass[i] = labelOf(p.SourceClass, e)
		for j := range pair.Target {
			problem.LinkCosts(i)[j] = -math.Log(float64(emission.Cells[j*emission.Stride+i]))
		}
		for phi := range problem.FertilityCosts(i) {
			problem.FertilityCosts(i)[phi] = -math.Log(p.fertility(e, phi))
		}
	}
	for j, f := range pair.Target {
		targetClass[j] = labelOf(p.TargetClass, f)
	}
	problem.SetDistortion(viterbi4.Distortion{
		SourceClass: sourceClass, TargetClass: targetClass, Uniform: float64(p.DisplacementUniform), Floor: Floor,
		Head: func(e, f int) viterbi4.Jumps {
			return viterbi4.Jumps{First: -reach, P: p.P[p.headRow(e, f):][:headWidth]}
		},
		Later: func(f int) viterbi4.Jumps { return viterbi4.Jumps{First: 1, P: p.P[p.start(Tail, f):][:reach]} },
	})
}

// headRow returns the index in P of the displacements of a head of class f, after a cept of class e.
func (p *Params) headRow(e, f int) int { return p.start(Head, e*int(p.Shape.TargetClasses)+f) }

// Model 4 places the first target word of each cept relative to the centre of the cept before it,
// and every further word relative to the one before it (Brown et al. 1993, section 4.5).
// A change to two cepts therefore alters only their own factors and those of their successors.

// A cept lists the target positions of one source word, in order.
type cept struct {
	size   int
	at     [MaxFertility + 1]int // one spare, for the middle of a swap
	factor float64               // its displacement probabilities, multiplied
}

// cepts are the cepts of one alignment, by source position. NULL's, at 0, stays empty.
type cepts struct {
	p    *Params
	pair corpus.Pair
	of   []cept
}

// A change moves target word j from source position from to position to. In a swap, word other goes the opposite way.
type change struct{ j, other, from, to int }

const noWord = -1

func (c change) inverse() change { return change{c.j, c.other, c.to, c.from} }

func (s *cepts) reset(p *Params, pair corpus.Pair, a []int) {
	s.p, s.pair, s.of = p, pair, reuse.Resize(s.of, len(pair.Source)+1)
	clear(s.of)
	for j, i := range a {
		s.insert(i, j)
	}
	for i := range s.of {
		s.of[i].factor = s.factor(i)
	}
}

func (s *cepts) insert(i, j int) {
	if i == 0 {
		return
	}
	c := &s.of[i]
	k := c.size
	for ; k > 0 && c.at[k-1] > j; k-- {
		c.at[k] = c.at[k-1]
	}
	c.at[k] = j
	c.size++
}

func (s *cepts) remove(i, j int) {
	if i == 0 {
		return
	}
	c := &s.of[i]
	c.size--
	for k := slices.Index(c.at[:], j); k < c.size; k++ {
		c.at[k] = c.at[k+1]
	}
}

// shift makes a change, but leaves the cached factors as they are.
func (s *cepts) shift(c change) {
	s.remove(c.from, c.j)
	s.insert(c.to, c.j)
	if c.other != noWord {
		s.remove(c.to, c.other)
		s.insert(c.from, c.other)
	}
}

// affected lists the cepts whose factors a change can alter. The list is the same before and after the change.
func (s *cepts) affected(c change, list []int) []int {
	for _, i := range [2]int{c.from, c.to} {
		if i == 0 {
			continue
		}
		list = append(list, i)
		next := i + 1
		for next < len(s.of) && (s.of[next].size == 0 || next == c.from || next == c.to) {
			next++
		}
		if next < len(s.of) && !slices.Contains(list, next) {
			list = append(list, next)
		}
	}
	return list
}

// ratio returns the factor by which a change multiplies the displacement probabilities.
func (s *cepts) ratio(c change) float64 {
	before, after := 1.0, 1.0
	s.shift(c)
	for _, i := range s.affected(c, make([]int, 0, 4)) {
		before *= s.of[i].factor
		after *= s.factor(i)
	}
	s.shift(c.inverse())
	return after / before
}

func (s *cepts) apply(c change) {
	s.shift(c)
	for _, i := range s.affected(c, make([]int, 0, 4)) {
		s.of[i].factor = s.factor(i)
	}
}

// parameter returns the index in P of the displacement of word k of cept i, or noRow if it is out of reach.
func (s *cepts) parameter(i, k int) int {
	p, j := s.p, s.of[i].at[k]
	class := labelOf(p.TargetClass, s.pair.Target[j])
	if k > 0 {
		if gap := j - s.of[i].at[k-1]; gap <= reach {
			return p.start(Tail, class) + gap - 1
		}
		return noRow
	}
	previous, centre, previousClass := i-1, -1, 0
	for previous > 0 && s.of[previous].size == 0 {
		previous--
	}
	if previous > 0 {
		c, sum := &s.of[previous], 0
		for _, at := range c.at[:c.size] {
			sum += at
		}
		centre, previousClass = (sum+c.size-1)/c.size, labelOf(p.SourceClass, s.pair.Source[previous-1])
	}
	if abs(j-centre) > reach {
		return noRow
	}
	return p.headRow(previousClass, class) + j - centre + reach
}

// factor multiplies the displacement probabilities of cept i, each mixed with a uniform one as in GIZA++.
func (s *cepts) factor(i int) float64 {
	m, uniform, product := len(s.pair.Target), float64(s.p.DisplacementUniform), 1.0
	for k := range s.of[i].size {
		places := m - 1
		if k == 0 {
			places = 2*m - 1
		}
		v := uniform / float64(places)
		if index := s.parameter(i, k); index != noRow {
			v += (1 - uniform) * float64(s.p.P[index])
		}
		product *= max(v, Floor)
	}
	return product
}

// count records the displacements of cept i.
func (s *cepts) count(w *Workspace, i int, weight float64) {
	for k := range s.of[i].size {
		w.add(s.parameter(i, k), 0, float32(weight))
	}
}
