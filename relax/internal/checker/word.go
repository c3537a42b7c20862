package checker

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// maxWorkPerToken limits the dynamic programme of a word, in steps for each token that the word can
// take, so that no certificate makes the check slow. Past it the word's reach counts as 0.
const maxWorkPerToken = 2048

// An option is a count that a word pair may have, with its excess over the pair's least cost.
type option struct {
	count  int
	excess float64
}

// wordCost returns a lower bound on the least cost of source word e,
//
//	min over (c_f) of  φ(N) + Σ_f h_f(c_f),   N = Σ_f c_f,
//	h_f(c) = penalty·[c > 0] − φ(c) − (the c highest profits of f's tokens).
//
// Adding μ·c_f to each h_f, and taking μ·N off φ(N), changes nothing. The minima of these terms, each
// taken alone, add up to a bound. The best choice costs that plus the excess of each term over its
// minimum. Either that total excess is above the reach δ, or a dynamic programme finds it.
func (w *worker) wordCost(e corpus.Word, pairs []int32) (cost Sum) {
	targets, tokens := w.collectProfits(e, pairs)
	slope, reach := w.Slopes[e], w.Reaches[e]
	cost.involve(w.phi[tokens] + math.Abs(slope)*float64(tokens))
	total := totalTerm{excess: make([]float64, tokens+1), reach: reach}
	for n := range total.excess {
		total.excess[n] = w.phi[n] - slope*float64(n)
	}
	cost.Value += subtractLeast(total.excess)
	total.fewest = slices.IndexFunc(total.excess, func(x float64) bool { return x <= reach })
	total.most = tokens
	for total.excess[total.most] > reach {
		total.most--
	}

	var choices [][]option
	var terms []float64
	for _, f := range targets {
		profits := w.profits[f]
		w.profits[f] = profits[:0]
		slices.Sort(profits)
		running := w.penalty(WordPair{e, f})
		cost.involve(running + w.phi[len(profits)])
		terms = append(terms[:0], 0)
		for n := range profits {
			profit := profits[len(profits)-1-n]
			running += slope - profit
			terms = append(terms, running-w.phi[n+1])
			cost.involve(math.Abs(slope) + math.Abs(profit))
		}
		cost.Value += subtractLeast(terms)
		if reach > 0 {
			choices = append(choices, total.options(terms))
		}
	}
	cost.add(total.leastExcess(choices, maxWorkPerToken*tokens))
	return cost
}

// subtractLeast turns terms into their excesses, and returns their minimum.
func subtractLeast(terms []float64) float64 {
	least := slices.Min(terms)
	for n := range terms {
		terms[n] -= least
	}
	return least
}

// collectProfits lists in w.profits the profit u+v of each token that word e can link to, and returns the target words
// that have any. Where e is repeated in a sentence, the link of highest profit counts.
func (w *worker) collectProfits(e corpus.Word, pairs []int32) (targets []corpus.Word, tokens int) {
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
			profit := w.Tokens[k][j]
			if w.IBM2 {
				highest := float32(math.Inf(-1))
				for _, i := range positions {
					if w.forbidden[link{int(k), j, i}] == 0 {
						highest = max(highest, w.Links[k][j*(len(pair.Source)+1)+i])
					}
				}
				if math.IsInf(float64(highest), -1) {
					continue
				}
				profit += float64(highest)
			}
			if len(w.profits[f]) == 0 {
				targets = append(targets, f)
			}
			w.profits[f] = append(w.profits[f], profit)
			tokens++
		}
	}
	return targets, tokens
}

// A totalTerm is φ(N) − μ·N, which is convex.
type totalTerm struct {
	excess       []float64 // by N
	reach        float64
	fewest, most int // the N whose excess is within reach
}

// options returns the counts that a word pair can have in a best choice whose total excess is within
// reach. Going back to the count without excess would save the count's own excess, so it must cost the
// total term at least as much. By convexity that cost is highest at one end of the range of N.
func (t totalTerm) options(excesses []float64) (options []option) {
	best := slices.Index(excesses, 0)
	for count, excess := range excesses {
		extra := count - best
		total := max(t.fewest, extra)
		if extra < 0 {
			total = min(t.most, len(t.excess)-1+extra)
		}
		if excess <= t.reach && excess <= t.excess[total-extra]-t.excess[total] {
			options = append(options, option{count, excess})
		}
	}
	return options
}

// leastExcess returns the least total excess of one option from each choice, or the reach if that is
// less. It returns 0 if finding out takes more than maxWork steps.
func (t totalTerm) leastExcess(choices [][]option, maxWork int) float64 {
	first, least := 0, []float64{0} // least[n] is the least excess of counts that add up to first+n
	for _, options := range choices {
		lowest, highest := options[0].count, options[len(options)-1].count
		first += lowest
		if first > t.most {
			return t.reach
		}
		if len(options) == 1 {
			continue // its excess is 0
		}
		maxWork -= len(least) * len(options)
		if maxWork < 0 {
			return 0
		}
		next := slices.Repeat([]float64{math.Inf(1)}, len(least)+highest-lowest)
		for _, o := range options {
			for n, x := range least {
				next[n+o.count-lowest] = min(next[n+o.count-lowest], x+o.excess)
			}
		}
		least = next[:min(len(next), t.most-first+1)]
	}
	excess := t.reach
	for n, x := range least {
		excess = min(excess, x+t.excess[first+n])
	}
	return excess
}
