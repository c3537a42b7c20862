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
	total     []int32   // N_e
	joint     []int32   // N_ef for the open word f, and otherwise 0
	penalty   []float64 // what the first link from e to the open word costs, and otherwise λ
	marginal  []float64 // the lexical cost of one more link from e to the open word
	opened    int       // the open word
	sites     []site    // the tokens of the open word
	costs     []float64 // scratch, one for each position
}

// A site is a token with its pair at hand.
type site struct {
	source []corpus.Word // positions 0..I
	links  []uint16      // the pair's links
	j      int
}

func (t *site) link() int         { return int(t.links[t.j]) }
func (t *site) word() corpus.Word { return t.source[t.links[t.j]] }

// offDiagonal measures how far position i lies from the diagonal. It breaks ties; NULL loses them.
func (t *site) offDiagonal(i int) int64 {
	sourceLength, targetLength := int64(len(t.source)-1), int64(len(t.links))
	if i == 0 {
		return 2 * sourceLength * targetLength
	}
	d := int64(2*i-1)*targetLength - int64(2*t.j+1)*sourceLength
	return max(d, -d)
}

func (p *Problem) site(t token, links []uint16) site {
	s := p.pairs[t.pair]
	return site{p.source(s), s.of(links), int(t.j)}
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
	s.opened, s.sites = f, s.sites[:0]
	for _, t := range s.tokensOf(f) {
		s.sites = append(s.sites, s.site(t, s.links))
	}
	for _, e := range s.free[f] {
		s.penalty[e] = 0
		s.refresh(e)
	}
	for n := range s.sites {
		e := s.sites[n].word()
		s.joint[e]++
		s.refresh(e)
	}
}

// close undoes open.
func (s *state) close(f int) {
	for _, e := range s.free[f] {
		s.penalty[e] = s.lambda
		s.refresh(e)
	}
	for n := range s.sites {
		if e := s.sites[n].word(); s.joint[e] > 0 {
			s.joint[e] = 0
			s.refresh(e)
		}
	}
}

// sweep opens each target word in turn and calls visit. It ends early if ctx does.
func (s *state) sweep(ctx context.Context, visit func()) error {
	for f := range s.targetWords() {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.open(f)
		visit()
		s.close(f)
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
	s.refresh(e)
	s.positions.count(t, 1)
}

// cheapest returns the position of least cost. Among ties it takes the one nearest the diagonal.
func cheapest(t *site, costs []float64) int {
	best, least := 0, costs[0]
	for i, cost := range costs {
		if cost <= least && (cost < least || t.offDiagonal(i) < t.offDiagonal(best)) {
			best, least = i, cost
		}
	}
	return best
}

// icm gives each token of the open word its best link, with all others fixed (Besag's iterated
// conditional modes), and returns the change in energy.
func (s *state) icm() float64 {
	change := 0.0
	for n := range s.sites {
		t := &s.sites[n]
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

// energy computes the energy and the size of the lexicon from the counts. No word may be open.
func (s *state) energy() (energy float64, entries int) {
	energy = s.phi.sum(s.total) + s.positions.energy()
	var linked []corpus.Word
	for f := range s.targetWords() {
		linked = linked[:0]
		for _, t := range s.tokensOf(f) {
			e := s.linkedWord(t, s.links)
			if s.joint[e]++; s.joint[e] == 1 {
				linked = append(linked, e)
			}
		}
		column := 0.0
		for _, e := range linked {
			column += s.Penalty(e, corpus.Word(f)) - s.phi[s.joint[e]]
			s.joint[e] = 0
		}
		energy += column
		entries += len(linked)
	}
	return max(energy, 0), entries // only rounding can take it below 0
}

// solution returns the alignment, which shares its memory with the state.
func (s *state) solution() Solution {
	energy, entries := s.energy()
	return Solution{s.unflatten(s.links), energy, entries}
}
