package checker

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// Multipliers prove a lower bound. Any values give a valid one, and so does the zero value.
type Multipliers struct {
	Tokens  [][]float64 // u, by pair and target position j
	Links   [][]float32 // v, by pair, at j·(I+1)+i; for IBM-2 only
	Slopes  []float64   // μ, by source word
	Reaches []float64   // δ ≥ 0, by source word
}

// maxMultiplier keeps every sum finite.
const maxMultiplier = 1e12

// A Sum is a computed value with what is needed to bound its rounding error.
type Sum struct {
	Value float64
	terms float64 // the number of terms
	size  float64 // the sum of their magnitudes
}

func (s *Sum) add(x float64) {
	s.Value += x
	s.involve(x)
}

// involve notes a term that may be part of the value, whether or not the minimum has it.
func (s *Sum) involve(x float64) {
	s.terms++
	s.size += math.Abs(x)
}

func (s *Sum) merge(t Sum) {
	s.Value, s.terms, s.size = s.Value+t.Value, s.terms+t.terms, s.size+t.size
}

// Allowance exceeds the rounding error of Value. In whatever order n terms are added, the error is
// at most n·2⁻⁵³·Σ|term| to first order, and taking minima adds none. The further factor of 8
// covers the logarithms and products within terms, and terms that are added and taken off again.
func (s Sum) Allowance() float64 { return (s.terms + 8) * s.size * 0x1p-50 }

// Stated returns the bound to print, which has the allowance taken off three times. Once makes it safe.
// The other two let a machine whose last bits differ accept it. No energy is negative.
func (s Sum) Stated() float64 { return max(0, s.Value-3*s.Allowance()) }

// Bound returns a value that no alignment's energy is below, up to rounding. It is the larger of the
// Lagrangian and of a bound that needs no multipliers. It fails if they do not fit the corpus.
func (p Problem) Bound(ctx context.Context, m Multipliers, threads int) (Sum, error) {
	trivial := p.trivialBound()
	if len(m.Tokens)+len(m.Links)+len(m.Slopes)+len(m.Reaches) == 0 {
		return trivial, nil
	}
	if err := p.checkShape(m); err != nil {
		return Sum{}, err
	}
	bound, err := p.lagrangian(ctx, m, threads)
	if bound.Value-bound.Allowance() < trivial.Value {
		return trivial, err
	}
	return bound, err
}

// constant returns the position term of IBM-1, and 0 for IBM-2.
func (p Problem) constant() (constant Sum) {
	for k := 0; k < p.Corpus.Len() && !p.IBM2; k++ {
		pair := p.Corpus.Pair(k)
		constant.add(float64(len(pair.Target)) * math.Log(float64(len(pair.Source)+1)))
	}
	return constant
}

// trivialBound uses that no probability exceeds 1, and that each target word needs an entry in the lexicon.
func (p Problem) trivialBound() Sum {
	bound, settled := p.constant(), make([]bool, p.Corpus.Target().Len())
	for pair := range p.Free {
		settled[pair.Target] = true
	}
	for k := range p.Corpus.Len() {
		for _, f := range p.Corpus.Pair(k).Target {
			if !settled[f] {
				settled[f] = true
				bound.add(p.Lambda)
			}
		}
	}
	return bound
}

func (p Problem) checkShape(m Multipliers) error {
	c, linkRows := p.Corpus, 0
	if p.IBM2 {
		linkRows = c.Len()
	}
	if len(m.Tokens) != c.Len() || len(m.Links) != linkRows {
		return fmt.Errorf("it has token prices for %d pairs and link prices for %d, but needs %d and %d", len(m.Tokens), len(m.Links), c.Len(), linkRows)
	}
	for k := range c.Len() {
		pair := c.Pair(k)
		if err := checkValues(m.Tokens[k], len(pair.Target), -maxMultiplier); err != nil {
			return fmt.Errorf("the token prices of pair %d: %w", k+1, err)
		}
		if !p.IBM2 {
			continue
		}
		if err := checkValues(m.Links[k], len(pair.Target)*(len(pair.Source)+1), -maxMultiplier); err != nil {
			return fmt.Errorf("the link prices of pair %d: %w", k+1, err)
		}
	}
	if err := checkValues(m.Slopes, c.Source().Len(), -maxMultiplier); err != nil {
		return fmt.Errorf("the slopes: %w", err)
	}
	if err := checkValues(m.Reaches, c.Source().Len(), 0); err != nil {
		return fmt.Errorf("the reaches: %w", err)
	}
	return nil
}

func checkValues[Float float32 | float64](values []Float, length int, least Float) error {
	if len(values) != length {
		return fmt.Errorf("there are %d, but the corpus needs %d", len(values), length)
	}
	for _, x := range values {
		if math.IsNaN(float64(x)) || x < least || x > maxMultiplier {
			return fmt.Errorf("%v is not a number from %g to %g", x, least, maxMultiplier)
		}
	}
	return nil
}

// lagrangian evaluates
//
//	constant + Σ_t u_t + Σ_e (the least cost of word e) + Σ_I (the least cost of the positions of length I).
//
// A link's profit is u+v to the word that takes it, and −v to the position that does. In a real alignment each token
// is taken once by each, so the multipliers cancel and the costs add up to its energy. Letting each choose
// by itself can only lower that sum.
func (p Problem) lagrangian(ctx context.Context, m Multipliers, threads int) (Sum, error) {
	bound, tokens := p.constant(), 0
	withWord := make([][]int32, p.Corpus.Source().Len()) // the pairs that have each source word
	var withLength [][]int32                             // the pairs that have each source length
	for k := range int32(p.Corpus.Len()) {
		pair := p.Corpus.Pair(int(k))
		for i := range len(pair.Source) + 1 {
			if e := wordAt(pair, i); len(withWord[e]) == 0 || withWord[e][len(withWord[e])-1] != k {
				withWord[e] = append(withWord[e], k)
			}
		}
		if p.IBM2 {
			withLength = append(withLength, make([][]int32, max(0, len(pair.Source)+1-len(withLength)))...)
			withLength[len(pair.Source)] = append(withLength[len(pair.Source)], k)
		}
		for _, u := range m.Tokens[k] {
			bound.add(u)
		}
		tokens += len(pair.Target)
	}
	phis := make([]float64, tokens+1)
	for n := range phis {
		phis[n] = phi(n)
	}
	parts := make([]Sum, len(withLength)+len(withWord))
	workers := make([]*worker, parallel.Workers(threads))
	err := parallel.For(ctx, threads, len(parts), func(w, n int) error {
		if workers[w] == nil {
			workers[w] = &worker{Problem: p, Multipliers: m, phi: phis, profits: make([][]float64, p.Corpus.Target().Len())}
		}
		if e := n - len(withLength); e >= 0 {
			parts[n] = workers[w].wordCost(corpus.Word(e), withWord[e])
		} else {
			parts[n] = workers[w].positionCost(n, withLength[n])
		}
		return nil
	})
	for _, part := range parts {
		bound.merge(part)
	}
	return bound, err
}

type worker struct {
	Problem
	Multipliers
	phi     []float64
	profits [][]float64 // scratch, by target word
}

// positionCost returns Σ_j [ φ(C_jI) + Σ_i min_c (the c lowest v of (i,j,I) − φ(c)) ] for the pairs of source length I.
func (w *worker) positionCost(length int, pairs []int32) (cost Sum) {
	var costs []float64
	for j := 0; len(pairs) > 0; j++ {
		pairs = slices.DeleteFunc(pairs, func(k int32) bool { return len(w.Tokens[k]) <= j })
		cost.add(w.phi[len(pairs)])
		for i := range length + 1 {
			costs = costs[:0]
			for _, k := range pairs {
				if w.forbidden[link{int(k), j, i}] == 0 {
					costs = append(costs, float64(w.Links[k][j*(length+1)+i]))
				}
			}
			slices.Sort(costs)
			running, least := 0.0, 0.0
			for n, v := range costs {
				running += v
				least = min(least, running-w.phi[n+1])
				cost.involve(v)
			}
			cost.involve(w.phi[len(costs)])
			cost.Value += least
		}
	}
	return cost
}
