package am

import (
	"context"

	"github.com/exalign/exalign/corpus"
)

// Merge improves a with parts of b. Two good alignments tend to be best in different places, so the
// result is often better than both, and it is never worse than a.
//
// A part is a set of tokens of one target word on which the two differ, and that shares no source
// word with the other such sets. If ctx ends, Merge returns what it has with the context's error.
func (p *Problem) Merge(ctx context.Context, a, b Alignment) (Solution, error) {
	links, err := p.flatten(a)
	if err != nil {
		return Solution{}, err
	}
	other, err := p.flatten(b)
	if err != nil {
		return Solution{}, err
	}
	m := merger{state: newState(p, links), other: other, parent: make([]corpus.Word, p.sourceWords())}
	for {
		change := 0.0
		err := m.sweep(ctx, func() { change += m.mergeWord() })
		if err != nil || m.settled(change) {
			return m.solution(), err
		}
	}
}

type merger struct {
	*state
	other   []uint16
	parent  []corpus.Word // a union-find forest over source words
	members []member      // with the link to try, and the root of the member's part
}

func (m *merger) root(e corpus.Word) corpus.Word {
	for m.parent[e] != e {
		m.parent[e] = m.parent[m.parent[e]]
		e = m.parent[e]
	}
	return e
}

// mergeWord tries each part of the open word, and returns the change in energy.
func (m *merger) mergeWord() float64 {
	m.members = m.members[:0]
	for n, t := range m.tokensOf(m.opened) {
		if at, i := &m.sites[n], int(m.other[m.pairs[t.pair].first+t.j]); i != at.link() {
			m.members = append(m.members, member{site: at, link: i})
			m.parent[at.word()], m.parent[at.source[i]] = at.word(), at.source[i]
		}
	}
	for _, d := range m.members {
		m.parent[m.root(d.site.word())] = m.root(d.site.source[d.link])
	}
	for n := range m.members {
		m.members[n].word = m.root(m.members[n].site.word())
	}
	change := 0.0
	for part := range byWord(m.members) {
		rise := m.exchange(part)
		if rise < -moveTolerance {
			change += rise
		} else {
			m.exchange(part) // which undoes it
		}
	}
	return change
}

// exchange swaps each member's link with its token's, and returns the change in energy.
func (s *state) exchange(members []member) float64 {
	change := 0.0
	for n, m := range members {
		members[n].link = m.site.link()
		costs := s.lift(m.site)
		change += costs[m.link] - costs[members[n].link]
		s.put(m.site, m.link)
	}
	return change
}
