package relax

import (
	"math"
	"slices"
)

// A projector shares out the cost g(c) = penalty·[c > 0] − φ(c) of a cell among its links.
//
// Shares are fair if any c of them add up to at most g(c), and all of them to exactly that: they
// lie in the base polytope of g, which is submodular. The projector finds the fair shares nearest
// to given offers. These also minimise Σ exp((offer − share)/T) for every T, and come from sorting
// and pooling adjacent violators (Bach, "Learning with Submodular Functions", 2013).
type projector struct {
	phi    []float64
	keys   []rankKey
	blocks []block
}

// A block is a run of links, in order of falling offer, whose offers all exceed their shares by the same amount.
type block struct {
	total float64 // of those amounts
	links float64 // a whole number
}

func (b block) excess() float64 { return b.total / b.links }

// A rankKey holds an offer and a number, such that keys in rising order have falling offers.
type rankKey uint64

func newRankKey(offer float32, number int32) rankKey {
	return rankKey(flipOrder(math.Float32bits(offer)))<<32 | rankKey(number)
}

func (k rankKey) offer() float32 { return math.Float32frombits(flipOrder(uint32(k >> 32))) }
func (k rankKey) number() int32  { return int32(k) }

// flipOrder inverts all but the sign bit of a positive float. It is its own inverse.
func flipOrder(bits uint32) uint32 { return bits ^ uint32(^int32(bits)>>31)>>1 }

// insertionMoves is how far, on average, keys may move before sorting by insertion is given up.
const insertionMoves = 8

// sortKeys is fast on keys that are nearly in order, as those of the last step are.
func sortKeys(keys []rankKey) {
	budget := insertionMoves * insertionMoves
	for n := 1; n < len(keys); n++ {
		key, k := keys[n], n
		for ; k > 0 && keys[k-1] > key; k-- {
			keys[k] = keys[k-1]
		}
		keys[k] = key
		if budget += insertionMoves - (n - k); budget < 0 {
			slices.Sort(keys)
			return
		}
	}
}

// project sorts keys, and appends their blocks to p.blocks.
func (p *projector) project(keys []rankKey, penalty float64) {
	sortKeys(keys)
	blocks, first := p.blocks, len(p.blocks)
	for n, key := range keys {
		b := block{float64(key.offer()) - penalty + p.phi[n+1] - p.phi[n], 1}
		penalty = 0
		for last := len(blocks) - 1; last >= first && blocks[last].total*b.links <= b.total*blocks[last].links; last-- {
			b, blocks = block{b.total + blocks[last].total, b.links + blocks[last].links}, blocks[:last]
		}
		blocks = append(blocks, b)
	}
	p.blocks = blocks
}
