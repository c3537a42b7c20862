// Package am minimises the L0-regularised energy of a whole corpus by local search.
//
// The energy of an alignment is its negative log probability under the parameters that suit it best,
// which are its own relative frequencies, plus λ for each pair of words that it links (Schoenemann,
// "Probabilistic Word Alignment under the L0-norm", CoNLL 2011). With φ(x) = x·ln x, and NULL counted
// as a source word,
//
//	energy = Σ_e φ(N_e) − Σ_{e,f} φ(N_ef) + λ·#{(e,f): N_ef > 0, not in the dictionary} + positions
//
// where the last term depends on the Objective. Package relax bounds the energy from below.
package am

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// DefaultLambda is the paper's penalty for one entry of the lexicon, in nats.
const DefaultLambda = 5

// MaxLambda is the largest penalty. Beyond it, rounding would drown the differences in probability.
const MaxLambda = 1e6

// An Objective is a model of link positions. I and J are the lengths of a pair's source and target.
type Objective string

// The objectives.
const (
	// IBM1 makes all positions equally likely: Σ_pairs J·ln(I+1).
	IBM1 Objective = "ibm1"
	// IBM2 has a distribution p(i | j, I) over i = 0..I.
	IBM2 Objective = "ibm2"
	// HMM is the parametric model. It has one probability for NULL, and one distribution over the
	// jumps from the last linked position. A pair's first link is uniform over 1..I.
	HMM Objective = "hmm"
	// NonparametricHMM has a distribution p(i | i', I) over i = 0..I, where i' is the last linked
	// position, or 0 before the first link.
	NonparametricHMM Objective = "hmm-nonparametric"
)

// An Alignment holds one slice for each pair of a corpus, as long as the pair's target.
// Element j is the source position of target word j, counted from 1, or 0 for NULL.
type Alignment [][]uint16

// Links returns the links of pair k.
func (a Alignment) Links(k int) corpus.Links { return corpus.LinksOf(a[k]) }

// A Problem is the energy of one corpus. It does not change once made, and is safe for concurrent use.
type Problem struct {
	corpus    *corpus.Corpus
	objective Objective
	lambda    float64
	free      [][]corpus.Word // free[f] lists the source words that f links to without penalty, in order

	pairs   []pair
	sources []corpus.Word // the source sentences end to end, each led by NULL
	// The searches visit one target word's tokens at a time. They then need only that word's column
	// of the counts N_ef, which fits a dense array, so no table of word pairs is ever stored.
	tokens     []token // sorted by target word
	wordStarts []int   // f's tokens are tokens[wordStarts[f]:wordStarts[f+1]]
	phi        phiTable
	longest    int // the largest I
}

// A pair locates one sentence pair in Problem.sources and in a flat alignment.
type pair struct {
	source, first uint32
	sourceLength  uint16
	targetLength  uint16
}

// A token is word j of one pair's target.
type token struct{ pair, j uint32 }

// NewProblem states the energy of c. The pairs in dictionary, which may be nil, carry no penalty;
// those with a word that c lacks have no effect.
func NewProblem(c *corpus.Corpus, objective Objective, lambda float64, dictionary []Entry) (*Problem, error) {
	if !slices.Contains([]Objective{IBM1, IBM2, HMM, NonparametricHMM}, objective) {
		return nil, fmt.Errorf("unknown objective %q: use %s, %s, %s or %s", objective, IBM1, IBM2, HMM, NonparametricHMM)
	}
	if !(lambda >= 0 && lambda <= MaxLambda) {
		return nil, fmt.Errorf("lambda is %v, but must be between 0 and %.0f", lambda, MaxLambda)
	}
	p := &Problem{corpus: c, objective: objective, lambda: lambda, free: freePairs(c, dictionary)}
	if err := p.layOutPairs(); err != nil {
		return nil, err
	}
	p.sortTokens()
	p.phi = newPhiTable(len(p.tokens) + 1)
	return p, nil
}

func (p *Problem) layOutPairs() error {
	p.pairs = make([]pair, p.corpus.Len())
	sources, targets := 0, 0
	for k := range p.pairs {
		s := p.corpus.Pair(k)
		if max(len(s.Source), len(s.Target)) > math.MaxUint16 {
			return fmt.Errorf("pair %d has a side of more than %d words", k+1, math.MaxUint16)
		}
		p.pairs[k] = pair{uint32(sources), uint32(targets), uint16(len(s.Source)), uint16(len(s.Target))}
		sources += len(s.Source) + 1
		targets += len(s.Target)
		if int64(max(sources, targets)) >= math.MaxInt32 {
			return errors.New("the corpus has more than 2^31 words on one side")
		}
		p.longest = max(p.longest, len(s.Source))
	}
	p.sources = make([]corpus.Word, sources)
	for k, s := range p.pairs {
		copy(p.sources[s.source+1:], p.corpus.Pair(k).Source)
	}
	p.tokens = make([]token, targets)
	return nil
}

func (p *Problem) sortTokens() {
	p.wordStarts = make([]int, p.corpus.Target().Len()+1)
	for k := range p.pairs {
		for _, f := range p.corpus.Pair(k).Target {
			p.wordStarts[f+1]++
		}
	}
	for f := range p.targetWords() {
		p.wordStarts[f+1] += p.wordStarts[f]
	}
	next := slices.Clone(p.wordStarts)
	for k := range p.pairs {
		for j, f := range p.corpus.Pair(k).Target {
			p.tokens[next[f]] = token{uint32(k), uint32(j)}
			next[f]++
		}
	}
}

// Corpus returns the corpus.
func (p *Problem) Corpus() *corpus.Corpus { return p.corpus }

// Objective returns the model of link positions.
func (p *Problem) Objective() Objective { return p.objective }

// Lambda returns the penalty for a pair of words outside the dictionary.
func (p *Problem) Lambda() float64 { return p.lambda }

// Penalty returns what it costs to link source word e to target word f at all: λ, or 0.
func (p *Problem) Penalty(e, f corpus.Word) float64 {
	if _, listed := slices.BinarySearch(p.free[f], e); listed {
		return 0
	}
	return p.lambda
}

// Evaluate returns the energy of a, and the size of its lexicon.
func (p *Problem) Evaluate(a Alignment) (Solution, error) {
	links, err := p.flatten(a)
	if err != nil {
		return Solution{}, err
	}
	return newState(p, links).solution(), nil
}

func (p *Problem) sourceWords() int { return p.corpus.Source().Len() }
func (p *Problem) targetWords() int { return len(p.wordStarts) - 1 }

func (p *Problem) tokensOf(f int) []token { return p.tokens[p.wordStarts[f]:p.wordStarts[f+1]] }

// source returns the words at positions 0..I.
func (p *Problem) source(s pair) []corpus.Word {
	return p.sources[s.source : s.source+uint32(s.sourceLength)+1]
}

// of returns the pair's part of a flat alignment.
func (s pair) of(links []uint16) []uint16 {
	end := s.first + uint32(s.targetLength)
	return links[s.first:end:end]
}

// flatten checks a and copies its pairs end to end.
func (p *Problem) flatten(a Alignment) ([]uint16, error) {
	if len(a) != len(p.pairs) {
		return nil, fmt.Errorf("the alignment has %d pairs, but the corpus has %d", len(a), len(p.pairs))
	}
	links := make([]uint16, 0, len(p.tokens))
	for k, s := range p.pairs {
		if len(a[k]) != int(s.targetLength) {
			return nil, fmt.Errorf("pair %d has %d target words, but its alignment has %d", k+1, s.targetLength, len(a[k]))
		}
		if len(a[k]) > 0 && slices.Max(a[k]) > s.sourceLength {
			return nil, fmt.Errorf("pair %d has %d source words, but a link to word %d", k+1, s.sourceLength, slices.Max(a[k]))
		}
		links = append(links, a[k]...)
	}
	return links, nil
}

// unflatten returns an alignment that shares its memory with links.
func (p *Problem) unflatten(links []uint16) Alignment {
	a := make(Alignment, len(p.pairs))
	for k, s := range p.pairs {
		a[k] = s.of(links)
	}
	return a
}

// A phiTable holds φ(n) = n·ln n.
type phiTable []float64

func newPhiTable(largest int) phiTable {
	phi := make(phiTable, largest+1)
	for n := 2; n <= largest; n++ {
		phi[n] = float64(n) * math.Log(float64(n))
	}
	return phi
}

// rise returns φ(n+by) − φ(n).
func (phi phiTable) rise(n, by int32) float64 { return phi[n+by] - phi[n] }

// sum returns Σ φ(n) over counts.
func (phi phiTable) sum(counts []int32) float64 {
	total := 0.0
	for _, n := range counts {
		total += phi[n]
	}
	return total
}
