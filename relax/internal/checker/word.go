package checker

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// maxWorkPerToken limits the dynamic programme of a word, in steps for each token that the word can
// take, so that no certificate makes the check slow. Past it the word's reach counts as 0.
const maxWorkPerToken = 1024

// An option is a count that a word pair may have, with its excess over the pair's least cost.
type option struct {
	count  int
	excess float64
}

// wordCost returns a lower bound on the least cost of source word e,
//
//	min over (c_f) of  φ(N) + Σ_f h_f(c_f),   N = Σ_f c_f,
//	h_f(c) = penalty·[c > 0] − φ(c) − (the c highest prices of f's tokens).
//
// Adding μ·c_f to each h_f, and taking μ·N off φ(N), changes nothing. The minima of these terms, each
// taken alone, add up to a bound. A real choice costs that plus the excess of each term over its minimum.
// Its total excess is either at least the reach δ, or comes only from counts whose own excess is below δ.
func (w *worker) wordCost(e corpus.Word, pairs []int32) (cost Sum) {
	slope, reach, tokens := w.Slopes[e], w.Reaches[e], 0
	var choices [][]option
	var terms []float64
	for _, f := range w.collectPrices(e, pairs) {
		prices := w.prices[f]
		w.prices[f], tokens = prices[:0], tokens+len(prices)
		slices.Sort(prices)
		paid := w.penalty(WordPair{e, f})
		cost.involve(paid + w.phi[len(prices)])
		terms = append(terms[:0], 0)
		for n := range prices {
			price := prices[len(prices)-1-n]
			paid += slope - price
			terms = append(terms, paid-w.phi[n+1])
			cost.involve(math.Abs(slope) + math.Abs(price))
		}
		least, options := nearLeast(terms, reach)
		cost.Value += least
		if len(options) > 0 {
			choices = append(choices, options)
		}
	}
	terms = terms[:0]
	for n := range tokens + 1 {
		terms = append(terms, w.phi[n]-slope*float64(n))
	}
	least := slices.Min(terms)
	cost.involve(w.phi[tokens] + math.Abs(slope)*float64(tokens))
	cost.Value += least

	excess := reach
	first, excesses := leastExcesses(choices, maxWorkPerToken*tokens)
	for n, x := range excesses {
		excess = min(excess, x+terms[first+n]-least)
	}
	if excesses != nil {
		cost.add(excess)
	}
	return cost
}

// collectPrices lists in w.prices what each token pays to word e, and returns the target words that have any.
// Where e is repeated in a sentence, a token pays the highest of its prices.
func (w *worker) collectPrices(e corpus.Word, pairs []int32) (targets []corpus.Word) {
	var positions []int
	for _, k := range pairs {
		pair := w.Corpus.Pair(int(k))
		positions = positions[:0]
		for i := range len(pair.Source) + 1 {
			if wordAt(pair, i) == e {
				positions = append(positions, i)
			}
		}
		for j, f := range pair.Target {
			price := w.Tokens[k][j]
			if w.IBM2 {
				highest := float32(math.Inf(-1))
				for _, i := range positions {
					highest = max(highest, w.Links[k][j*(len(pair.Source)+1)+i])
				}
				price += float64(highest)
			}
			if len(w.prices[f]) == 0 {
				targets = append(targets, f)
			}
			w.prices[f] = append(w.prices[f], price)
		}
	}
	return targets
}

// nearLeast returns the least of terms, and the counts whose term is at most reach above it.
// It returns no options if 0 is the only one.
func nearLeast(terms []float64, reach float64) (least float64, options []option) {
	least = slices.Min(terms)
	if slices.Min(terms[1:])-least > reach {
		return least, nil
	}
	for count, term := range terms {
		if term-least <= reach {
			options = append(options, option{count, term - least})
		}
	}
	return least, options
}

// leastExcesses takes one option of each choice. Element n of the result is the least total excess
// with which the counts add up to first+n. It is nil if that takes more than maxWork steps.
func leastExcesses(choices [][]option, maxWork int) (first int, excesses []float64) {
	excesses = []float64{0}
	for _, options := range choices {
		lowest, highest := options[0].count, options[len(options)-1].count
		if first += lowest; len(options) == 1 {
			continue // its excess is 0
		}
		if maxWork -= len(excesses) * len(options); maxWork < 0 {
			return 0, nil
		}
		next := slices.Repeat([]float64{math.Inf(1)}, len(excesses)+highest-lowest)
		for _, o := range options {
			for n, x := range excesses {
				next[n+o.count-lowest] = min(next[n+o.count-lowest], x+o.excess)
			}
		}
		excesses = next
	}
	return first, excesses
}
