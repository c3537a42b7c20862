package relax

import (
	"math"
	"slices"
)

// A polisher takes subgradient steps on the Lagrangian with exact pricing, whose maximum lies above
// that of the smoother's. They are slow to get near it, so they start from the smoother's prices.
type polisher struct {
	*lagrangian
	prices    prices
	direction prices    // the subgradients, with the older ones fading
	weights   []float32 // how often each link was bought, the later the heavier: a fractional alignment
	steps     float32
}

const (
	// deflection is the part of the last direction that the next one keeps.
	deflection = 0.5
	// overshoot multiplies Polyak's step, which would just reach the energy if the function were linear.
	overshoot = 1.5
	// faded is the size below which a component of the direction is dropped.
	faded = 1e-3
)

func newPolisher(g *lagrangian, start prices) *polisher {
	return &polisher{g, prices{slices.Clone(start.tokens), slices.Clone(start.links)}, g.newPrices(), make([]float32, g.links()), 0}
}

// step moves the prices on from those last evaluated, whose bound was gap below the energy.
// A token that nobody bought gets dearer by about length, or less if the gap is nearly closed.
func (p *polisher) step(length, gap float64) {
	p.steps++
	norm := p.turn()
	if norm == 0 {
		return
	}
	length = min(length*(1-deflection), overshoot*gap/norm)
	for t, d := range p.direction.tokens {
		p.prices.tokens[t] += length * d
		if p.direction.tokens[t] *= deflection; math.Abs(d) < faded {
			p.direction.tokens[t] = 0
		}
	}
	for link, d := range p.direction.links {
		if d != 0 {
			p.prices.links[link] += float32(length) * d
			if p.direction.links[link] *= deflection; d*d < faded*faded {
				p.direction.links[link] = 0
			}
		}
	}
}

// turn adds the subgradient to the direction, and returns the square of its length.
func (p *polisher) turn() (norm float64) {
	for _, bought := range p.byWords {
		for _, link := range bought.links {
			after, _ := slices.BinarySearch(p.firstLink, link+1)
			p.direction.tokens[after-1]--
			if p.ibm2() {
				link = p.dearestRepeat(after-1, link)
				p.direction.links[link]--
			}
			p.weights[link] += p.steps * p.steps
		}
	}
	for _, bought := range p.byPositions {
		for _, link := range bought.links {
			p.direction.links[link]++
		}
	}
	for t := range p.direction.tokens {
		p.direction.tokens[t]++
		norm += p.direction.tokens[t] * p.direction.tokens[t]
	}
	for _, d := range p.direction.links {
		if d != 0 {
			norm += float64(d * d)
		}
	}
	return norm
}

// dearestRepeat returns the link that a word really buys, given the one to its first position.
func (p *polisher) dearestRepeat(t int, first int32) int32 {
	dearest := first
	for _, r := range p.repeats[t] {
		if link := p.firstLink[t] + r.position; p.firstLink[t]+r.first == first && p.prices.links[link] > p.prices.links[dearest] {
			dearest = link
		}
	}
	return dearest
}
