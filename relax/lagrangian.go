package relax

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/relax/internal/checker"
)

// prices are the multipliers of the Lagrangian. A source word earns u+v for a link, and a position pays v.
type prices struct {
	tokens []float64 // u
	links  []float32 // v; nil for IBM-1
}

func (l *layout) newPrices() prices {
	p := prices{tokens: make([]float64, l.tokens())}
	if l.ibm2() {
		p.links = make([]float32, l.links())
	}
	return p
}

// A lagrangian evaluates the dual function
//
//	L(u,v) = constant + Σ_t u_t + Σ_e (the best purchase of word e) + Σ_{i,j,I} (the best purchase of that position),
//
// which is below the energy of every alignment. Its value steers the search. It is rounded
// carelessly, so the bound that a user sees comes from the checker.
type lagrangian struct {
	*layout
	constant float64
	offers   []float32 // by link: what the source word earns
	// By source word: the slope μ of its knapsack, and what exact pricing gained over that slope's bound.
	slopes, reaches []float64
	// By source word: a guess that it buys at least so many links, which saves looking at most of them.
	atLeast              []int
	byWords, byPositions []purchase // by job
	buyers               []buyer    // by worker
}

// A purchase is the links that some words or positions buy, and what those cost them.
type purchase struct {
	cost  float64
	links []int32
}

type buyer struct {
	market
	knapsack knapsack
}

const (
	// shrinkage is the part of its last purchase below which a word has to be priced twice.
	shrinkage = 0.7
	// exactWork is the most steps of exact pricing for each token that a word can buy. The checker allows more.
	exactWork = 256
	// exactGap is the gap, in nats, below which a word's relaxed price is good enough.
	exactGap = 1e-6
)

func newLagrangian(l *layout) *lagrangian {
	g := &lagrangian{
		layout: l, offers: make([]float32, l.links()),
		slopes: make([]float64, l.words()), reaches: make([]float64, l.words()), atLeast: make([]int, l.words()),
		byWords: make([]purchase, len(l.wordJobs)), byPositions: make([]purchase, len(l.groupJobs)),
		buyers: slices.Repeat([]buyer{{market{phi: l.phi}, knapsack{phi: l.phi}}}, l.threads),
	}
	for _, group := range l.groups {
		g.constant += l.phi[len(group)]
	}
	for t := 0; t < l.tokens() && !l.ibm2(); t++ {
		g.constant += math.Log(float64(l.width(t)))
	}
	return g
}

// evaluate returns L(p), and leaves the purchases in g.
func (g *lagrangian) evaluate(ctx context.Context, p prices) (float64, error) {
	if err := g.each(ctx, g.tokenJobs, func(_, t int) { g.setOffers(t, p) }); err != nil {
		return 0, err
	}
	err := parallel.For(ctx, g.threads, len(g.wordJobs)+len(g.groupJobs), func(worker, job int) error {
		b := &g.buyers[worker]
		if n := job - len(g.wordJobs); n >= 0 {
			g.byPositions[n] = g.priceGroups(b, g.groupJobs[n], p, g.byPositions[n].links[:0])
		} else {
			g.byWords[job] = g.priceWords(b, g.wordJobs[job], g.byWords[job].links[:0])
		}
		return nil
	})
	value := g.constant
	for _, u := range p.tokens {
		value += u
	}
	for _, bought := range slices.Concat(g.byWords, g.byPositions) {
		value += bought.cost
	}
	return value, err
}

func (g *lagrangian) setOffers(t int, p prices) {
	offers, u := g.row(g.offers, t), float32(p.tokens[t])
	if p.links == nil {
		for i := range offers {
			offers[i] = u
		}
		return
	}
	for i, v := range g.row(p.links, t) {
		offers[i] = u + v
	}
	for _, r := range g.repeats[t] {
		offers[r.first] = max(offers[r.first], offers[r.position])
	}
}

func (g *lagrangian) priceWords(b *buyer, words span, links []int32) purchase {
	k, total := &b.knapsack, 0.0
	for e := words.first; e < words.end; e++ {
		var relaxed, gap float64
		for trusted := false; !trusted; {
			g.fillKnapsack(b, e)
			g.slopes[e], relaxed, gap = k.relax()
			trusted, g.atLeast[e] = k.fewest >= g.atLeast[e], int(shrinkage*float64(k.fewest))
		}
		cost := relaxed
		if gap > exactGap {
			cost = k.improve(g.slopes[e], relaxed, gap, exactWork*g.itemCount(e))
		}
		g.reaches[e] = max(0, cost-relaxed)
		total, links = total+cost, k.appendBought(links)
	}
	return purchase{total, links}
}

// fillKnapsack gives the buyer's knapsack the links that word e may want. If it buys many, the
// last few of a cell each add at least some floor to φ(N), and are of no use unless they earn that.
func (g *lagrangian) fillKnapsack(b *buyer, e int) {
	b.knapsack.reset()
	total := g.atLeast[e]
	for c := g.firstCell[e]; c < g.firstCell[e+1]; c++ {
		items, penalty := g.cell(c)
		dearest, floor := g.offers[items[0]], 0.0
		if last := min(len(items), total); last > 0 {
			floor = (g.phi[total] - g.phi[total-last]) / float64(last)
		}
		for _, link := range items[1:] {
			if price := g.offers[link]; price > dearest {
				dearest = price
			}
		}
		if float64(len(items))*(float64(dearest)-floor)+g.phi[len(items)] <= penalty {
			continue
		}
		b.offers = b.offers[:0]
		for _, link := range items {
			b.offers = append(b.offers, offer{float64(g.offers[link]), link})
		}
		if bought, _ := b.buy(b.offers, floor, penalty); len(bought) > 0 {
			b.knapsack.addCell(bought, penalty)
		}
	}
}

func (g *lagrangian) priceGroups(b *buyer, groups span, p prices, links []int32) purchase {
	total := 0.0
	for _, tokens := range g.groups[groups.first:groups.end] {
		for i := range int32(g.width(int(tokens[0]))) {
			b.offers = b.offers[:0]
			for _, t := range tokens {
				link := g.firstLink[t] + i
				b.offers = append(b.offers, offer{-float64(p.links[link]), link})
			}
			bought, cost := b.buy(b.offers, 0, 0)
			total += cost
			for _, o := range bought {
				links = append(links, o.link)
			}
		}
	}
	return purchase{total, links}
}

// A proof is a copy of the best multipliers so far.
type proof struct {
	prices
	slopes, reaches []float64
}

// save copies p, which must be the prices that were last evaluated, and their slopes.
func (g *lagrangian) save(to *proof, p prices) {
	to.tokens, to.links = append(to.tokens[:0], p.tokens...), append(to.links[:0], p.links...)
	to.slopes, to.reaches = append(to.slopes[:0], g.slopes...), append(to.reaches[:0], g.reaches...)
}

func (l *layout) multipliers(p proof) checker.Multipliers {
	m := checker.Multipliers{Tokens: l.tokensByPair(p.tokens), Slopes: p.slopes, Reaches: p.reaches}
	if l.ibm2() {
		m.Links = l.linksByPair(p.links)
	}
	return m
}
