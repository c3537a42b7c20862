package relax

import (
	"math"
	"slices"
)

// An offer is a link at a price.
type offer struct {
	price float64
	link  int32
}

// A market finds what a cell buys when each link earns its price and c links cost −φ(c).
type market struct {
	phi    []float64
	offers []offer
	keys   []uint64
	sorted []offer
}

// shortlist drops the offers that are in no best purchase when each link costs floor more, and
// sorts the rest, dearest first. It returns none if no purchase can earn back the penalty.
func (m *market) shortlist(offers []offer, floor, penalty float64) []offer {
	// The last of c links saves φ(c) − φ(c−1), so each dropped offer raises the bar for the others.
	for n := len(offers); n > 0; {
		bar, perLink := floor-(m.phi[n]-m.phi[n-1]), m.phi[n]/float64(n)-floor
		kept, earnings := 0, 0.0
		for _, o := range offers[:n] {
			offers[kept] = o
			if o.price > bar {
				kept++
			}
			if gain := o.price + perLink; gain > 0 {
				earnings += gain
			}
		}
		if earnings <= penalty {
			return nil
		}
		if kept > n-n/4-1 {
			return m.sort(offers[:kept], bar)
		}
		n = kept
	}
	return nil
}

// insertionLimit is the most offers that are sorted by insertion.
const insertionLimit = 24

// sort orders offers whose prices exceed bar, dearest first. Long lists are ordered to the precision
// of a float32, which is enough to steer the ascent.
func (m *market) sort(offers []offer, bar float64) []offer {
	if len(offers) <= insertionLimit {
		for n := 1; n < len(offers); n++ {
			o, k := offers[n], n
			for ; k > 0 && offers[k-1].price < o.price; k-- {
				offers[k] = offers[k-1]
			}
			offers[k] = o
		}
		return offers
	}
	m.keys, m.sorted = m.keys[:0], m.sorted[:0]
	for n, o := range offers {
		m.keys = append(m.keys, uint64(^math.Float32bits(float32(o.price-bar)))<<32|uint64(n))
	}
	slices.Sort(m.keys)
	for _, key := range m.keys {
		m.sorted = append(m.sorted, offers[uint32(key)])
	}
	return m.sorted
}

// buy returns the best purchase when each link costs floor more, dearest first, and its cost.
func (m *market) buy(offers []offer, floor, penalty float64) (bought []offer, cost float64) {
	offers = m.shortlist(offers, floor, penalty)
	count, paid := 0, penalty
	for n, o := range offers {
		paid += floor - o.price
		if total := paid - m.phi[n+1]; total < cost {
			count, cost = n+1, total
		}
	}
	return offers[:count], cost
}
