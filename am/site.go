package am

import (
	"iter"
	"runtime"
	"slices"

	"github.com/exalign/exalign/corpus"
)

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

// sitesOf returns the tokens of target word f, in the memory of sites.
func (p *Problem) sitesOf(f int, links []uint16, sites []site) []site {
	tokens := p.tokensOf(f)
	sites = slices.Grow(sites[:0], len(tokens))[:len(tokens)]
	var pairs [fetchRun]pair
	for first := 0; first < len(tokens); first += fetchRun {
		run := tokens[first:min(first+fetchRun, len(tokens))]
		for n, t := range run {
			pairs[n] = p.pairs[t.pair]
		}
		for n, t := range run {
			at := &sites[first+n]
			at.source, at.links, at.j = p.source(pairs[n]), pairs[n].of(links), int(t.j)
		}
	}
	return sites
}

// fetchRun is the number of sites whose memory is fetched together.
const fetchRun = 64

// fetched yields each site with its index. A word's tokens lie far apart in a large corpus, so each would
// wait for memory in turn. Touching a run of them first lets those waits overlap.
func fetched(sites []site) iter.Seq2[int, *site] {
	return func(yield func(int, *site) bool) {
		for n := range sites {
			if n%fetchRun == 0 {
				touch(sites[n:min(n+fetchRun, len(sites))])
			}
			if !yield(n, &sites[n]) {
				return
			}
		}
	}
}

func touch(sites []site) {
	var sum corpus.Word
	for n := range sites {
		t := &sites[n]
		sum += corpus.Word(t.links[t.j]) + t.source[0] + t.source[len(t.source)/2] + t.source[len(t.source)-1]
	}
	runtime.KeepAlive(sum)
}

// cheapest returns the position of least cost. Among ties it takes the one nearest the diagonal.
func cheapest(t *site, costs []float64) int {
	best, least := -1, minimum(costs)
	for i, cost := range costs {
		if cost == least && (best < 0 || t.offDiagonal(i) < t.offDiagonal(best)) {
			best = i
		}
	}
	return best
}

// minimum returns the least cost. It keeps four running minima, so that no comparison waits for the one before.
func minimum(costs []float64) float64 {
	a, b, c, d := costs[0], costs[0], costs[0], costs[0]
	for ; len(costs) >= 4; costs = costs[4:] {
		a, b, c, d = min(a, costs[0]), min(b, costs[1]), min(c, costs[2]), min(d, costs[3])
	}
	for _, cost := range costs {
		a = min(a, cost)
	}
	return min(min(a, b), min(c, d))
}
