package viterbi4

import (
	"fmt"
	"math"
	"slices"
)

// maxProbability is the largest probability that is taken for a 1 with a rounding error.
const maxProbability = 1.001

// Jumps are one row of a distortion table, before smoothing: P[k] is the probability of the jump First+k,
// and any other jump has the probability 0. A nil P means that the table has no such row.
type Jumps struct {
	First int
	P     []float32
}

// A Distortion gives the probabilities of the jumps in one pair, as GIZA++ has them:
//
//	a head j after a cept with centre c   max(Floor, Uniform/(2m−1) + (1−Uniform)·Head(E, F)[j−c])
//	a later word j after the word j'      max(Floor, Uniform/(m−1)  + (1−Uniform)·Later(F)[j−j'])
//
// F is the class of target word j, and E that of the source word of the cept before.
// The first cept jumps from c = −1. Where the row is absent, the probability is Floor.
type Distortion struct {
	// SourceClass has a label for each of the positions 0..l. That of 0 is E for the first cept.
	SourceClass []int
	// TargetClass has a label for each target word.
	TargetClass []int
	// Head and Later return the rows for those labels. The Problem goes on reading the rows, and never changes them.
	Head  func(e, f int) Jumps
	Later func(f int) Jumps
	// Uniform is the weight of the uniform distribution: GIZA++'s model4smoothfactor.
	Uniform float64
	// Floor is the least probability: GIZA++'s probsmooth. If it is 0, jumps can be forbidden.
	Floor float64
}

// A distortion is a Distortion with its classes numbered from 0, and with the rows of those classes.
type distortion struct {
	sourceClass, targetClass   []int
	sourceLabels, targetLabels []int     // by class
	head                       []jumpRow // by source class, and then by target class
	later                      []jumpRow // by target class
	weight, floor              float64   // of the rows
	err                        error
}

// A jumpRow is a row with what smoothing adds to it. No jump in the pair costs less than least or more than most.
type jumpRow struct {
	Jumps
	uniform     float64
	least, most float64
}

// SetDistortion sets the costs of the jumps. It asks for each row that the pair needs once, and copies none.
// What is wrong with d is reported by [Problem.Check].
func (p *Problem) SetDistortion(d Distortion) {
	x, m := &p.distortion, len(d.TargetClass)
	x.sourceClass, x.sourceLabels = number(d.SourceClass, x.sourceClass[:0], x.sourceLabels[:0])
	x.targetClass, x.targetLabels = number(d.TargetClass, x.targetClass[:0], x.targetLabels[:0])
	x.weight, x.floor, x.err = 1-d.Uniform, d.Floor, nil
	if !(d.Uniform >= 0 && d.Uniform <= 1 && d.Floor >= 0 && d.Floor <= 1) {
		x.err = fmt.Errorf("viterbi4: the uniform weight %v and the floor %v must lie in 0..1", d.Uniform, d.Floor)
	}
	x.head, x.later = x.head[:0], x.later[:0]
	for _, e := range x.sourceLabels {
		for _, f := range x.targetLabels {
			x.head = append(x.head, x.newRow(d.Head(e, f), 1-m, m, d.Uniform/float64(2*m-1)))
		}
	}
	for _, f := range x.targetLabels {
		x.later = append(x.later, x.newRow(d.Later(f), 1, m-1, d.Uniform/float64(max(m-1, 1))))
	}
}

// number appends the class of each label to classes, and each new label to distinct.
func number(labels, classes, distinct []int) (_, _ []int) {
	for _, label := range labels {
		class := slices.Index(distinct, label)
		if class < 0 {
			class = len(distinct)
			distinct = append(distinct, label)
		}
		classes = append(classes, class)
	}
	return classes, distinct
}

// newRow prepares a row for the jumps from lo to hi.
func (x *distortion) newRow(jumps Jumps, lo, hi int, uniform float64) jumpRow {
	if jumps.P == nil {
		uniform = 0
	}
	begin := min(max(lo-jumps.First, 0), len(jumps.P))
	end := max(min(hi+1-jumps.First, len(jumps.P)), begin)
	jumps = Jumps{jumps.First + begin, jumps.P[begin:end]}
	var top uint32 // floats that are not negative have the order of their bits, and all others lie above them
	for _, probability := range jumps.P {
		top = max(top, math.Float32bits(probability+0)) // adding 0 takes the sign off −0
	}
	highest := float64(math.Float32frombits(top))
	if !(highest >= 0 && highest <= maxProbability) && x.err == nil {
		x.err = fmt.Errorf("viterbi4: a jump has the probability %v", highest)
	}
	return jumpRow{jumps, uniform, x.smoothedCost(uniform, highest), x.smoothedCost(uniform, 0)}
}

func (x *distortion) smoothedCost(uniform, probability float64) float64 {
	return -math.Log(min(max(uniform+x.weight*probability, x.floor), 1))
}

func (x *distortion) cost(r *jumpRow, jump int) float64 {
	if k := jump - r.First; uint(k) < uint(len(r.P)) && r.P[k] > 0 {
		return x.smoothedCost(r.uniform, float64(r.P[k]))
	}
	return r.most
}

// headRows returns the rows after a source class, by target class.
func (x *distortion) headRows(class int) []jumpRow {
	n := len(x.targetLabels)
	return x.head[class*n : (class+1)*n]
}

// HeadCost returns the cost of a head at j, if the cept before it is that of source position i and has the given centre.
// For the first cept, i is 0 and the centre is −1. The cost is never negative.
func (p *Problem) HeadCost(i, centre, j int) float64 {
	x := &p.distortion
	return x.cost(&x.headRows(x.sourceClass[i])[x.targetClass[j]], j-centre)
}

// LaterCost returns the cost of a later word at j, if the word before it in its cept is at previous < j.
// The cost is never negative.
func (p *Problem) LaterCost(previous, j int) float64 {
	x := &p.distortion
	return x.cost(&x.later[x.targetClass[j]], j-previous)
}

// Class returns a number in 0..i for the class of source position i. Positions of one class have the same head costs.
func (p *Problem) Class(i int) int { return p.distortion.sourceClass[i] }
