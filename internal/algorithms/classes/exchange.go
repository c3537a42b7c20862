// Package classes gives words the classes on which Model 4 conditions its displacements.
package classes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
)

const (
	// maxRounds limits the sweeps over the vocabulary. Later ones move only a few rare words.
	maxRounds = 10
	// leastGain is the rise in log likelihood for which a word changes its class. It keeps rounding from causing cycles.
	leastGain = 1e-9
	// tabulated is the number of values of n·ln n that are looked up, not computed.
	tabulated = 1 << 16
)

// Induce puts the source words of c into classes 1..n, for n < 256. It raises the likelihood of
// a class bigram model, Σ φ(N(c,c')) − 2·Σ φ(N(c)) with φ(x) = x·ln x, by moving one word at a
// time to its best class: the exchange algorithm of Kneser and Ney (1993), which mkcls refines.
// Class 0 holds only the sentence boundary. A sweep takes O(bigrams + words·n²) time at worst.
func Induce(ctx context.Context, c *corpus.Corpus, n int) ([]uint8, error) {
	x := newExchange(c, n)
	for round, moved := 0, true; moved && round < maxRounds; round++ {
		moved = false
		for _, w := range x.order {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			moved = x.move(w) || moved
		}
	}
	return x.class, nil
}

// neighbours lists, for each word, the words on one side of it and how often each stands there.
type neighbours [][]tally

type tally struct{ id, count int }

type exchange struct {
	n           int // classes, with class 0
	class       []uint8
	order       []corpus.Word // by falling frequency
	frequency   []int
	left, right neighbours
	pairs       []int // pairs[c·n+c'] = N(c, c')
	size        []int // N(c)
	phi         []float64

	// The classes next to the word being moved, and its bigrams with itself.
	before, after []tally
	self          int
	scratch       []int
}

func newExchange(c *corpus.Corpus, n int) *exchange {
	words := c.Source().Len()
	x := &exchange{
		n: n + 1, class: make([]uint8, words), frequency: make([]int, words), pairs: make([]int, (n+1)*(n+1)),
		size: make([]int, n+1), scratch: make([]int, n+1), phi: make([]float64, tabulated),
	}
	for k := 1; k < tabulated; k++ {
		x.phi[k] = float64(k) * math.Log(float64(k))
	}
	x.countBigrams(c)
	for w := 1; w < words; w++ {
		x.order = append(x.order, corpus.Word(w))
	}
	slices.SortStableFunc(x.order, func(a, b corpus.Word) int { return cmp.Compare(x.frequency[b], x.frequency[a]) })
	for rank, w := range x.order {
		x.class[w] = uint8(min(rank+1, n))
	}
	for w, followers := range x.right {
		for _, t := range followers {
			x.pairs[int(x.class[w])*x.n+int(x.class[t.id])] += t.count
			x.size[x.class[w]] += t.count
		}
	}
	return x
}

func (x *exchange) countBigrams(c *corpus.Corpus) {
	var bigrams []uint64
	for k := range c.Len() {
		previous := corpus.Null
		for _, w := range c.Pair(k).Source {
			bigrams = append(bigrams, uint64(previous)<<32|uint64(w))
			x.frequency[w]++
			previous = w
		}
		if previous != corpus.Null {
			bigrams = append(bigrams, uint64(previous)<<32)
		}
	}
	slices.Sort(bigrams)
	x.left, x.right = make(neighbours, len(x.class)), make(neighbours, len(x.class))
	for start, end := 0, 0; start < len(bigrams); start = end {
		for end < len(bigrams) && bigrams[end] == bigrams[start] {
			end++
		}
		first, second := int(bigrams[start]>>32), int(uint32(bigrams[start]))
		x.right[first] = append(x.right[first], tally{second, end - start})
		x.left[second] = append(x.left[second], tally{first, end - start})
	}
}

// rise returns φ(base + extra) − φ(base).
func (x *exchange) rise(base, extra int) float64 {
	sum := base + extra
	switch {
	case sum < tabulated:
		return x.phi[sum] - x.phi[base]
	case base < tabulated:
		return float64(sum)*math.Log(float64(sum)) - x.phi[base]
	}
	return float64(sum)*math.Log(float64(sum)) - float64(base)*math.Log(float64(base))
}

// byClass sums a word's neighbours by class, apart from the word itself.
func (x *exchange) byClass(w corpus.Word, words, out []tally) []tally {
	for _, t := range words {
		if t.id == int(w) {
			x.self = t.count
		} else {
			x.scratch[x.class[t.id]] += t.count
		}
	}
	for class, count := range x.scratch {
		if count > 0 {
			out = append(out, tally{class, count})
			x.scratch[class] = 0
		}
	}
	return out
}

// shift adds the counts of the word being moved to a class, or takes them off for sign −1.
func (x *exchange) shift(w corpus.Word, class, sign int) {
	for _, t := range x.before {
		x.pairs[t.id*x.n+class] += sign * t.count
	}
	for _, t := range x.after {
		x.pairs[class*x.n+t.id] += sign * t.count
	}
	x.pairs[class*x.n+class] += sign * x.self
	x.size[class] += sign * x.frequency[w]
}

// gain returns the rise in likelihood from putting the word being moved into a class.
func (x *exchange) gain(w corpus.Word, class int) float64 {
	gain, within := -2*x.rise(x.size[class], x.frequency[w]), x.self
	for _, t := range x.before {
		if t.id == class {
			within += t.count
		} else {
			gain += x.rise(x.pairs[t.id*x.n+class], t.count)
		}
	}
	for _, t := range x.after {
		if t.id == class {
			within += t.count
		} else {
			gain += x.rise(x.pairs[class*x.n+t.id], t.count)
		}
	}
	return gain + x.rise(x.pairs[class*x.n+class], within)
}

// move gives w its best class, and reports whether that is a new one.
func (x *exchange) move(w corpus.Word) bool {
	x.self = 0
	x.before, x.after = x.byClass(w, x.left[w], x.before[:0]), x.byClass(w, x.right[w], x.after[:0])
	old := int(x.class[w])
	x.shift(w, old, -1)
	best, top := old, x.gain(w, old)
	for class := 1; class < x.n; class++ {
		if gain := x.gain(w, class); gain > top+leastGain {
			best, top = class, gain
		}
	}
	x.shift(w, best, 1)
	x.class[w] = uint8(best)
	return best != old
}
