package viterbi4

import (
	"slices"

	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

const (
	// maxSuffixes bounds the memory of the search for cepts, to 48 MB. No pair of 100 words comes near it.
	maxSuffixes = 2 << 20
	// cheapWord is the cost below which a later word is looked at singly, in the bound on what later words can save.
	cheapWord = 1.0
)

// A pricing finds the cepts of one source word that shorten a path, among all that the node allows.
// It is the pricing step of column generation.
//
// Only the cheapest cept of each centre counts, and only if it costs less than limit, above which no jump could
// make up for it. The centre depends on the sum of the positions, which is costly to carry. So a first pass, from
// left to right, ignores it. A second, from right to left, carries it, but only for the suffixes that the first
// pass can complete within the limit.
type pricing struct {
	reduced []float64 // the link costs less the multipliers
	limit   float64
	// prefix has a vector for each k from 1: the least cost of a path that ends in k words of the cept, by the last of them.
	prefix      []float64
	leastPrefix []float64 // the least of each of those vectors
	// remainder has, for each k, a lower bound on what a cept of more than k words costs after its k-th.
	remainder []float64
	cheap     []float64

	suffixes []suffix
	bySum    []int32   // the latest suffix with each sum
	least    []float64 // by centre: the value of the cheapest cept so far
	winner   []int32   // by centre: the suffix that is that cept, if it is not yet in the pool
	centres  []int32   // those with a winner

	positions, words []int32
}

// A suffix is the last words of a cept.
type suffix struct {
	cost       float64 // of the fertility, and of the links and jumps after its first word
	first, sum int32   // of its positions
	rest       int32   // the suffix after its first word, or none
}

func (x *pricing) reset(m, width, maxSize int) {
	x.reduced, x.prefix = reuse.Resize(x.reduced, width), reuse.Resize(x.prefix, (maxSize+1)*width)
	x.leastPrefix, x.remainder = reuse.Resize(x.leastPrefix, maxSize+1), reuse.Resize(x.remainder, maxSize+1)
	x.bySum, x.positions = reuse.Resize(x.bySum, maxSize*m), reuse.Resize(x.positions, width)
	x.least, x.winner = reuse.Resize(x.least, m), reuse.Resize(x.winner, m)
	fill(x.winner, none)
}

func (x *pricing) prefixes(k int) []float64 {
	return x.prefix[k*len(x.reduced) : (k+1)*len(x.reduced)]
}

// extendByAll lowers reach after source word i by the cepts that are not in its pool, and adds those to it.
// It reports false if the search has to stop.
func (s *Solver) extendByAll(i int, u []float64) bool {
	x, fertility := &s.pricing, s.fertilityCosts(i)
	if len(fertility) < 2 {
		return true
	}
	x.limit = s.usefulLimit(i)
	kernels.SubtractMax(x.reduced, s.linkCosts(i), u)
	s.boundRemainders(fertility)
	largest := s.findPrefixes(i, fertility)
	fill(x.least, inf)
	for _, c := range s.pools[i].columns {
		x.least[c.centre] = min(x.least[c.centre], c.value-sameCost)
	}
	for size := 1; size <= largest; size++ {
		if x.leastPrefix[size]+fertility[size] >= x.limit {
			continue
		}
		if !s.findCepts(size, fertility[size]) {
			return false
		}
		s.addWinners(i)
		x.limit = min(x.limit, s.usefulLimit(i))
	}
	return !s.stopped()
}

// usefulLimit returns the value from which no cept of source word i lowers reach, even by its cheapest jump.
func (s *Solver) usefulLimit(i int) float64 {
	return kernels.SubtractMax(s.relaxation.scratch, s.reachAfter(i), s.jumps.leastHeads(s.p.Class(i)))
}

// sameCost is the most by which rounding sets two sums of one cept's costs apart, under any but wild multipliers.
// A cept that gains no more over the pool is left out, and each bound allows for that.
const sameCost = 1e-11

// boundRemainders fills remainder, as if the cheapest later words were all still to come, each with its cheapest jump.
func (s *Solver) boundRemainders(fertility []float64) {
	x, costs := &s.pricing, s.pricing.prefixes(0)
	other := max(kernels.AddMin(costs, x.reduced, s.jumps.leastLater), cheapWord)
	x.cheap = x.cheap[:0]
	for _, j := range kernels.Below(x.positions, costs, cheapWord) {
		x.cheap = append(x.cheap, costs[j])
	}
	slices.Sort(x.cheap)
	fill(x.remainder, inf)
	sum := 0.0
	for n := 1; n < len(fertility)-1; n++ {
		if n <= len(x.cheap) {
			sum += x.cheap[n-1]
		} else {
			sum += other
		}
		for k, cost := range fertility[n+1:] {
			if cost+sum < x.remainder[k+1] {
				x.remainder[k+1] = cost + sum
			}
		}
	}
}

// findPrefixes is the first pass. It fills prefix up to the size that it returns, which no cept within the limit exceeds.
// It leaves out the prefixes that no such cept has, and lowers the limit by the cheapest cept.
func (s *Solver) findPrefixes(i int, fertility []float64) (largest int) {
	x, spread := &s.pricing, s.jumps.headSpread[s.p.Class(i)]
	x.leastPrefix[1] = kernels.AddMin(x.prefixes(1), s.reachAfter(i-1), x.reduced)
	for k := 1; ; k++ {
		x.limit = min(x.limit, x.leastPrefix[k]+fertility[k]+spread)
		if !(x.leastPrefix[k]+x.remainder[k] < x.limit) {
			return k
		}
		shorter, longer, least := x.prefixes(k), x.prefixes(k+1), inf
		fill(longer, inf)
		for _, j := range kernels.Below(x.positions, shorter, x.limit-x.remainder[k]) {
			if shorter[j] < least+s.jumps.laterSpread { // or else an earlier word is the better one to jump from
				least = min(least, shorter[j])
				from := j / lanes * lanes
				kernels.Lower(longer[from:], s.jumps.laterAfter(int(j))[from:], shorter[j])
				s.budget.Add(s.m / lanes)
			}
		}
		x.leastPrefix[k+1] = kernels.AddMin(longer, longer, x.reduced)
	}
}

// findCepts is the second pass, for the cepts of one size. It records each that is the cheapest of its centre
// as a winner, and reports false if the search has to stop.
func (s *Solver) findCepts(size int, fertility float64) bool {
	x := &s.pricing
	x.suffixes = x.suffixes[:0]
	for _, j := range kernels.Below(x.positions, x.prefixes(size), x.limit-fertility) {
		x.suffixes = append(x.suffixes, suffix{fertility, j, j, none})
	}
	begin := 0
	for k := size - 1; k > 0; k-- {
		end := len(x.suffixes)
		if !s.lengthenSuffixes(begin, x.prefixes(k)) {
			return false
		}
		begin = end
	}
	heads := x.prefixes(1)
	for n := begin; n < len(x.suffixes); n++ {
		c := &x.suffixes[n]
		centre := centreOf(int(c.sum), size)
		if value := heads[c.first] + c.cost; value < x.least[centre] {
			if x.winner[centre] == none {
				x.centres = append(x.centres, int32(centre))
			}
			x.least[centre], x.winner[centre] = value, int32(n)
		}
	}
	return true
}

// lengthenSuffixes puts one more word before the suffixes from begin on, which ascend by their first word.
// It keeps the cheapest for each first word and sum, if one of the given prefixes completes it within the limit.
func (s *Solver) lengthenSuffixes(begin int, prefixes []float64) bool {
	x, end, least := &s.pricing, len(s.pricing.suffixes), inf
	for _, c := range x.suffixes[begin:] {
		least = min(least, c.cost+x.reduced[c.first]+s.jumps.leastLater[c.first])
	}
	for _, j := range kernels.Below(x.positions, prefixes, x.limit-least) {
		for begin < end && x.suffixes[begin].first <= j {
			begin++
		}
		jumps, limit, own := s.jumps.laterAfter(int(j)), x.limit-prefixes[j], len(x.suffixes)
		for n := begin; n < end; n++ {
			rest := x.suffixes[n]
			cost := rest.cost + x.reduced[rest.first] + jumps[rest.first]
			if cost >= limit {
				continue
			}
			longer := suffix{cost, j, rest.sum + j, int32(n)}
			rival := int(x.bySum[longer.sum])
			if rival < own || rival >= len(x.suffixes) || x.suffixes[rival].sum != longer.sum {
				x.bySum[longer.sum] = int32(len(x.suffixes))
				x.suffixes = append(x.suffixes, longer)
			} else if cost < x.suffixes[rival].cost {
				x.suffixes[rival] = longer
			}
		}
		s.budget.Add(end - begin)
		if len(x.suffixes) > maxSuffixes {
			s.exhausted = true
		}
		if s.stopped() {
			return false
		}
	}
	return true
}

// addWinners lowers reach after source word i by the winners, and moves them to its pool.
func (s *Solver) addWinners(i int) {
	x := &s.pricing
	for _, centre := range x.centres {
		x.words = x.words[:0]
		for n := x.winner[centre]; n != none; n = x.suffixes[n].rest {
			x.words = append(x.words, x.suffixes[n].first)
		}
		s.pools[i].add(x.words, int(centre), s.ceptCost(i, x.words), x.least[centre])
		kernels.Lower(s.reachAfter(i), s.jumps.headsAfter(s.p.Class(i), int(centre)), x.least[centre])
		x.winner[centre] = none
	}
	s.budget.Add(len(x.centres) * s.m)
	x.centres = x.centres[:0]
}

// ceptCost returns the cost of the column that gives source word i the given words.
func (s *Solver) ceptCost(i int, words []int32) float64 {
	links := s.linkCosts(i)
	cost := s.fertilityCosts(i)[len(words)] + links[words[0]]
	for k, j := range words[1:] {
		cost += links[j] + s.jumps.laterAfter(int(words[k]))[j]
	}
	return cost
}
