package viterbi4

import (
	"cmp"
	"slices"

	"github.com/exalign/exalign/internal/ground/reuse"
)

// A beam is the memory of a beam search for a good alignment among the pooled cepts, guided by the relaxation
// (Rush, Chang and Collins 2013). It goes from the last source word to the first, gives no target word to two of them,
// and leaves the rest to NULL. For the source words still to come, the relaxation's reach is the estimate.
type beam struct {
	hypotheses []hypothesis // of all source words so far
	extensions []hypothesis
	// covered has a bit set of the linked target words for each live hypothesis, and spare is the next such table.
	covered, spare []uint64
	seen           map[uint64]bool

	// nullCost is what each target word adds to L if NULL takes it, and is negative for those that NULL wants.
	nullCost []float64
	// urgency has a row for each source word i, of what each target word adds to L at least if no word from i on takes it.
	urgency []float64
	changed []int32
}

// A hypothesis gives cepts to the last source words.
type hypothesis struct {
	cost     float64 // of those words in the relaxation, and of what they take from NULL
	urgency  float64 // of the target words that it leaves
	priority float64 // an estimate of the best alignment that it leads to, less L
	key      uint64  // a hash of the target words that it covers
	head     int32   // of its first cept, or m
	parent   int32
	column   int32 // that its first source word takes, or none
}

// hash spreads a small number over 64 bits.
func hash(n int32) uint64 {
	x := uint64(n+1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>31) * 0xbf58476d1ce4e5b9
	return x ^ x>>29
}

// searchBeam offers the best alignment that a beam of the given width finds.
func (s *Solver) searchBeam(width int) {
	bound := s.evaluate(s.multipliers, pooled)
	if s.closes(bound) || s.stopped() {
		return
	}
	s.findExcesses()
	b, gap := &s.beam, s.target()-bound
	start := hypothesis{head: int32(s.m), urgency: s.findUrgencies(), parent: none}
	b.hypotheses, b.covered = append(b.hypotheses[:0], start), reuse.Resize(b.covered, s.m/64+1)
	clear(b.covered)
	live := 0 // the hypotheses from here on are those of the last source word looked at
	for i := s.l; i > 0; i-- {
		s.extendBeam(i, live, gap)
		next := len(b.hypotheses)
		s.keepBest(i, live, width)
		live = next
		if s.stopped() {
			return
		}
	}
	if !s.finishBeam(live) {
		return
	}
	if improved := s.offer(s.guess); improved {
		s.polish(s.guess)
	}
}

// finishBeam makes the best of the last hypotheses the guess, and reports whether any is allowed.
func (s *Solver) finishBeam(live int) bool {
	b, best, least := &s.beam, none, inf
	for n := live; n < len(b.hypotheses); n++ {
		h := &b.hypotheses[n]
		if cost := h.cost + s.reachAfter(0)[h.head] + s.restCost(n-live); cost < least {
			best, least = n, cost
		}
	}
	if best == none {
		return false
	}
	clear(s.guess)
	for i := 1; i <= s.l; i++ {
		h := &b.hypotheses[best]
		if h.column != none {
			for _, j := range s.pools[i].wordsOf(&s.pools[i].columns[h.column]) {
				s.guess[j] = i
			}
		}
		best = int(h.parent)
	}
	return true
}

// findUrgencies fills nullCost and urgency, and returns the urgency of all words before the first step.
func (s *Solver) findUrgencies() (total float64) {
	b, x := &s.beam, &s.relaxation
	b.nullCost, b.urgency = reuse.Resize(b.nullCost, s.m), reuse.Resize(b.urgency, (s.l+2)*s.m)
	marginal := s.marginalNullCost()
	for _, link := range x.nullOrder {
		b.nullCost[link.j] = link.cost + marginal
		b.urgency[s.m+link.j] = min(max(link.cost+marginal, 0), maxCost)
	}
	for i := 1; i <= s.l; i++ {
		row, p := b.urgency[(i+1)*s.m:(i+2)*s.m], &s.pools[i]
		copy(row, b.urgency[i*s.m:])
		for k := range p.columns {
			c := &p.columns[k]
			for _, j := range p.wordsOf(c) {
				row[j] = min(row[j], c.excess)
			}
		}
	}
	for _, urgency := range b.urgency[(s.l+1)*s.m:] {
		total += urgency
	}
	return total
}

// marginalNullCost returns about what one more link adds to the cost of NULL's fertility in the last evaluation.
func (s *Solver) marginalNullCost() float64 {
	fertility, k := s.fertilityCosts(0), s.relaxation.nullSize
	lo, hi := max(k-1, 0), min(k+1, len(fertility)-1)
	if lo == hi || fertility[lo] == inf || fertility[hi] == inf {
		return max(-s.relaxation.nullOrder[min(k, s.m-1)].cost, -maxCost) // the next word is just not worth it
	}
	return (fertility[hi] - fertility[lo]) / float64(hi-lo)
}

// set returns the target words that the n-th live hypothesis covers.
func (b *beam) set(n, m int) []uint64 { return b.covered[n*(m/64+1):][:m/64+1] }

func has(set []uint64, j int32) bool { return set[j>>6]>>(j&63)&1 != 0 }

// extendBeam lists the ways to give source word i a cept, or none, in each live hypothesis, if they may beat the incumbent.
func (s *Solver) extendBeam(i, live int, gap float64) {
	b, p, before := &s.beam, &s.pools[i], s.reachAfter(i-1)
	shortest, parents := s.reachAfter(s.l)[s.m], b.hypotheses[live:]
	urgency, previous := b.urgency[i*s.m:(i+1)*s.m], b.urgency[(i+1)*s.m:(i+2)*s.m]
	b.extensions, b.changed = b.extensions[:0], b.changed[:0]
	for j := range urgency {
		if urgency[j] != previous[j] {
			b.changed = append(b.changed, int32(j))
		}
	}
	for n := range parents {
		h, set := &parents[n], b.set(n, s.m)
		for _, j := range b.changed {
			if !has(set, j) {
				h.urgency += urgency[j] - previous[j]
			}
		}
		cost := h.cost + s.fertilityCosts(i)[0]
		if priority := cost + before[h.head] - shortest + h.urgency; priority < gap {
			b.extensions = append(b.extensions, hypothesis{cost, h.urgency, priority, h.key, h.head, int32(live + n), none})
		}
	}
	for k := range p.columns {
		c := &p.columns[k]
		if !(c.excess < gap) {
			continue
		}
		words, value, relief, key := p.wordsOf(c), c.value, 0.0, uint64(0)
		for _, j := range words {
			value, relief, key = value+max(-b.nullCost[j], 0), relief+urgency[j], key^hash(j)
		}
		jumps := s.jumps.headsAfter(s.p.Class(i), int(c.centre))
		for n := range parents {
			h := &parents[n]
			total := h.cost + jumps[h.head] + value
			priority := total - shortest + h.urgency - relief
			if priority < gap && !overlaps(b.set(n, s.m), words) {
				b.extensions = append(b.extensions, hypothesis{total - before[c.head], h.urgency - relief, priority, h.key ^ key, c.head, int32(live + n), int32(k)})
			}
		}
		s.budget.Add(len(parents))
	}
}

func overlaps(set []uint64, words []int32) bool {
	for _, j := range words {
		if has(set, j) {
			return true
		}
	}
	return false
}

// keepBest makes the best extensions the live hypotheses. Of those that differ only in their past, one stays.
func (s *Solver) keepBest(i, live, width int) {
	b := &s.beam
	slices.SortFunc(b.extensions, func(x, y hypothesis) int { return cmp.Compare(x.priority, y.priority) })
	if b.seen == nil {
		b.seen = map[uint64]bool{}
	}
	clear(b.seen)
	b.spare = b.spare[:0]
	for _, h := range b.extensions {
		if len(b.seen) == width {
			break
		}
		state := h.key + uint64(h.head)
		if b.seen[state] {
			continue
		}
		b.seen[state] = true
		b.hypotheses = append(b.hypotheses, h)
		at := len(b.spare)
		b.spare = append(b.spare, b.set(int(h.parent)-live, s.m)...)
		if h.column != none {
			for _, j := range s.pools[i].wordsOf(&s.pools[i].columns[h.column]) {
				b.spare[at+int(j>>6)] |= 1 << (j & 63)
			}
		}
	}
	b.covered, b.spare = b.spare, b.covered
}

// restCost returns what it adds to the cost of the n-th live hypothesis to give NULL all the words that it leaves.
func (s *Solver) restCost(n int) float64 {
	b, cost, size := &s.beam, 0.0, 0
	for _, link := range s.relaxation.nullOrder {
		if has(b.set(n, s.m), int32(link.j)) {
			cost -= max(-b.nullCost[link.j], 0)
		} else {
			cost, size = cost+link.cost, size+1
		}
	}
	if fertility := s.fertilityCosts(0); size < len(fertility) {
		return cost + fertility[size]
	}
	return inf
}
