package am

import (
	"context"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// moveTolerance is the least gain, in nats, for which a search changes a link. It lies above the
// rounding error of a difference of φ at counts of ten million.
const moveTolerance = 1e-7

// A Solution is an alignment with its energy.
type Solution struct {
	Alignment Alignment
	Energy    float64
	Entries   int // the number of word pairs that the alignment links, those with NULL included
}

// A state is an alignment with the counts that give the exact change in energy of any one link.
// The lexical counts are those of one target word at a time, the open word.
type state struct {
	*Problem
	links     []uint16
	positions positionModel
	total     []int32       // N_e
	joint     []int32       // N_ef for the open word f, and otherwise 0
	penalty   []float64     // what the first link from e to the open word costs, and otherwise λ
	marginal  []float64     // the lexical cost of one more link from e to the open word
	opened    int           // the open word
	sites     []site        // the tokens of the open word
	column    []corpus.Word // the source words whose joint or penalty the open word has changed
	listed    []bool        // by source word: it is in column
	costs     []float64     // scratch, one for each position
}

// newState takes over links.
func newState(p *Problem, links []uint16) *state {
	s := &state{
		Problem:   p,
		links:     links,
		positions: newPositionModel(p),
		total:     make([]int32, p.sourceWords()),
		joint:     make([]int32, p.sourceWords()),
		penalty:   slices.Repeat([]float64{p.lambda}, p.sourceWords()),
		marginal:  make([]float64, p.sourceWords()),
		listed:    make([]bool, p.sourceWords()),
		costs:     make([]float64, p.longest+1),
	}
	s.recount()
	return s
}

// recount brings the counts up to date after the links were changed directly.
func (s *state) recount() {
	clear(s.total)
	for _, pair := range s.pairs {
		source := s.source(pair)
		for _, i := range pair.of(s.links) {
			s.total[source[i]]++
		}
	}
	for e := range s.total {
		s.refresh(corpus.Word(e))
	}
	s.positions.recount(s.links)
}

func (s *state) refresh(e corpus.Word) { s.marginal[e] = s.lexicalCost(e, 1) }

// lexicalCost returns the lexical cost of n more links from e to the open word.
func (s *state) lexicalCost(e corpus.Word, n int32) float64 {
	cost := s.phi.rise(s.total[e], n) - s.phi.rise(s.joint[e], n)
	if s.joint[e] == 0 {
		cost += s.penalty[e]
	}
	return cost
}

// open loads the tokens and counts of target word f.
func (s *state) open(f int) {
	s.opened, s.sites = f, s.sitesOf(f, s.links, s.sites)
	for _, e := range s.free[f] {
		s.penalty[e] = 0
		s.list(e)
	}
	for _, t := range fetched(s.sites) {
		e := t.word()
		s.joint[e]++
		s.list(e)
	}
	for _, e := range s.column {
		s.refresh(e)
	}
}

func (s *state) list(e corpus.Word) {
	if !s.listed[e] {
		s.listed[e] = true
		s.column = append(s.column, e)
	}
}

// close undoes open.
func (s *state) close() {
	for _, e := range s.column {
		s.joint[e], s.penalty[e], s.listed[e] = 0, s.lambda, false
		s.refresh(e)
	}
	s.column = s.column[:0]
}

// sweep opens each target word in turn and calls visit. It ends early if ctx does.
func (s *state) sweep(ctx context.Context, visit func()) error {
	for f := range s.targetWords() {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.open(f)
		visit()
		s.close()
	}
	return nil
}

// lift takes a token of the open word out of the counts, and returns what each position would cost
// it. Differences between these costs are exact differences in energy. Call put before the next lift.
func (s *state) lift(t *site) []float64 {
	s.remove(t)
	costs := s.costs[:len(t.source)]
	for i, e := range t.source {
		costs[i] = s.marginal[e]
	}
	s.positions.addCosts(t, costs)
	return costs
}

func (s *state) remove(t *site) {
	e := t.word()
	s.total[e]--
	s.joint[e]--
	s.refresh(e)
	s.positions.count(t, -1)
}

// put links a lifted token to position i.
func (s *state) put(t *site, i int) {
	t.links[t.j] = uint16(i)
	e := t.source[i]
	s.total[e]++
	s.joint[e]++
	s.list(e)
	s.refresh(e)
	s.positions.count(t, 1)
}

// icm gives each token of the open word its best link, with all others fixed (Besag's iterated
// conditional modes), and returns the change in energy.
func (s *state) icm() float64 {
	change := 0.0
	for _, t := range fetched(s.sites) {
		costs := s.lift(t)
		i, best := t.link(), cheapest(t, costs)
		tied := costs[best] == costs[i] && t.source[best] == t.source[i]
		if tied || costs[best] < costs[i]-moveTolerance {
			change += costs[best] - costs[i]
			i = best
		}
		s.put(t, i)
	}
	return change
}

// A lexiconSum adds up the terms of word pairs, one target word at a time.
type lexiconSum struct {
	energy  float64
	entries int
}

// addColumn adds the open word's pairs to sum.
func (s *state) addColumn(sum *lexiconSum) {
	energy := 0.0
	for _, e := range s.column {
		if s.joint[e] > 0 {
			energy += s.penalty[e] - s.phi[s.joint[e]]
			sum.entries++
		}
	}
	sum.energy += energy
}

// energyWith returns the energy, given the sum over all target words.
func (s *state) energyWith(sum lexiconSum) float64 {
	return max(0, s.phi.sum(s.total)+s.positions.energy()+sum.energy) // only rounding can take it below 0
}

// energy computes the energy and the size of the lexicon from the counts. No word may be open.
func (s *state) energy() (energy float64, entries int) {
	var sum lexiconSum
	for f := range s.targetWords() {
		s.open(f)
		s.addColumn(&sum)
		s.close()
	}
	return s.energyWith(sum), sum.entries
}

// solution returns the alignment, which shares its memory with the state.
func (s *state) solution() Solution {
	energy, entries := s.energy()
	return Solution{s.unflatten(s.links), energy, entries}
}
