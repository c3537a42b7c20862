package am

import "slices"

// Uncross chooses among the alignments that IBM-1 cannot tell apart, and returns other objectives' as they are.
//
// Tokens of one sentence whose word pairs occur just once can exchange their links: each N_e stays, each
// old word pair saves λ, and no new one costs more. Searches leave such links in any order.
// Uncross puts them in the order of the source, which is far more often right. The energy does not rise.
func (p *Problem) Uncross(a Alignment) (Solution, error) {
	links, err := p.flatten(a)
	if err != nil {
		return Solution{}, err
	}
	s := newState(p, links)
	if p.objective == IBM1 {
		loose := s.looseLinks()
		var positions []uint16
		for _, pair := range p.pairs {
			positions = sortLoose(pair.of(links), loose[pair.first:], positions[:0])
		}
	}
	return s.solution(), nil
}

// looseLinks marks, in the order of a flat alignment, the links to words that pay the whole penalty alone.
func (s *state) looseLinks() []bool {
	loose := make([]bool, len(s.links))
	for f := range s.targetWords() {
		s.open(f)
		for n, t := range s.tokensOf(f) {
			e := s.sites[n].word()
			loose[s.pairs[t.pair].first+t.j] = s.sites[n].link() != 0 && s.joint[e] == 1 && s.penalty[e] == s.lambda
		}
		s.close()
	}
	return loose
}

// sortLoose sorts the marked links among their own places, and returns its scratch space.
func sortLoose(links []uint16, loose []bool, scratch []uint16) []uint16 {
	for j, i := range links {
		if loose[j] {
			scratch = append(scratch, i)
		}
	}
	slices.Sort(scratch)
	for j, n := 0, 0; n < len(scratch); j++ {
		if loose[j] {
			links[j] = scratch[n]
			n++
		}
	}
	return scratch
}
