package am

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// A shifter moves all the tokens of one word pair together. Single links cannot do that cheaply:
// the first to leave pays λ for a new pair, and only the last one saves it.
type shifter struct {
	*state
	order        []member
	destinations []destination // by source word
	candidates   []corpus.Word
	scores       []float64
}

// A member is a token of the open word, with the link that it had before the move.
type member struct {
	site *site
	word corpus.Word
	link int
}

// A destination is a source word to which the members in whose sentences it occurs could move.
type destination struct {
	members int32
	last    *site   // the latest of these members
	least   float64 // its best position's cost
	cost    float64 // Σ (position cost − the cost of the member's best other link)
}

func newShifter(s *state) *shifter {
	return &shifter{state: s, destinations: make([]destination, s.sourceWords())}
}

// shiftAll tries to move the open word's pairs that have several tokens, and returns the change in energy.
func (s *shifter) shiftAll(h *sampler) float64 {
	s.order = s.order[:0]
	largest := h.largestShift()
	for n := range s.sites {
		if t := &s.sites[n]; s.joint[t.word()] > 1 && float64(s.joint[t.word()]) <= largest {
			s.order = append(s.order, member{t, t.word(), t.link()})
		}
	}
	change := 0.0
	for members := range byWord(s.order) {
		change += s.shift(members, h)
	}
	return change
}

// byWord sorts members by word, and yields those of each word.
func byWord(members []member) iter.Seq[[]member] {
	slices.SortStableFunc(members, func(a, b member) int { return cmp.Compare(a.word, b.word) })
	return func(yield func([]member) bool) {
		for rest, n := members, 0; len(rest) > 0; rest, n = rest[n:], 0 {
			for n < len(rest) && rest[n].word == rest[0].word {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
		}
	}
}

// shift moves the members off their word: to one other word where their sentences have it, and
// otherwise each to its best link. It keeps the move if h accepts the exact change in energy.
func (s *shifter) shift(members []member, h *sampler) float64 {
	from := members[0].word
	to, estimate := s.propose(members, h)
	allowed := h.allowance()
	if estimate-s.saving(members) > allowed+shiftSlack {
		return 0
	}
	change := 0.0
	for _, m := range members {
		costs := s.lift(m.site)
		before := costs[m.link]
		covered := slices.Contains(m.site.source, to)
		for i, e := range m.site.source {
			if e == from || covered && e != to {
				costs[i] = math.Inf(1)
			}
		}
		i := cheapest(m.site, costs)
		change += costs[i] - before
		s.put(m.site, i)
	}
	if change < allowed {
		return change
	}
	for _, m := range members {
		s.remove(m.site)
		s.put(m.site, m.link)
	}
	return 0
}

// shiftSlack is how far, in nats, a move's estimate may lie above what is allowed for it still to be tried.
const shiftSlack = 2

// saving returns the lexical cost of the members' present links.
func (s *shifter) saving(members []member) float64 {
	e, n := members[0].word, int32(len(members))
	saving := s.phi.rise(s.total[e]-n, n) - s.phi.rise(s.joint[e]-n, n)
	if s.joint[e] == n {
		saving += s.penalty[e]
	}
	return saving
}

// propose draws the word to move the members to. It also estimates the cost of their new links,
// less the position cost of their old ones.
func (s *shifter) propose(members []member, h *sampler) (to corpus.Word, estimate float64) {
	s.candidates, s.scores = s.candidates[:0], s.scores[:0]
	for _, m := range members {
		estimate += s.addToDestinations(m)
	}
	for _, e := range s.candidates {
		d := &s.destinations[e]
		s.scores = append(s.scores, d.cost+s.lexicalCost(e, d.members))
		*d = destination{}
	}
	n := h.draw(s.scores)
	return s.candidates[n], estimate + s.scores[n]
}

// addToDestinations counts a member for each other word of its sentence. It returns the cost
// of the member's best other link, less the position cost of its present one.
func (s *shifter) addToDestinations(m member) float64 {
	t := m.site
	costs := s.costs[:len(t.source)]
	clear(costs)
	s.positions.count(t, -1)
	s.positions.addCosts(t, costs)
	s.positions.count(t, 1)
	alone := math.Inf(1)
	for i, e := range t.source {
		if cost := costs[i] + s.marginal[e]; cost < alone && e != m.word {
			alone = cost
		}
	}
	for i, e := range t.source {
		switch d := &s.destinations[e]; {
		case e == m.word:
		case d.last != t:
			if d.members == 0 {
				s.candidates = append(s.candidates, e)
			}
			*d = destination{d.members + 1, t, costs[i], d.cost + costs[i] - alone}
		case costs[i] < d.least:
			d.cost += costs[i] - d.least
			d.least = costs[i]
		}
	}
	return alone - costs[m.link]
}
