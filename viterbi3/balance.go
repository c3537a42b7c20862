package viterbi3

import (
	"slices"

	"github.com/exalign/exalign/internal/algorithms/search"
)

// A balance strengthens the relaxation with the rule that the fertilities sum to m.
//
// When the links cost much the same and the fertility costs are not convex, the problem is mostly one
// of splitting m into good fertilities. Multipliers cannot express that 24 is no multiple of 9, and
// branching would try every choice of rows. A dynamic programme over the rows settles it at once.
// It takes up to O(lm) time for each fertility, so it is used only when multipliers alone have failed.
type balance struct {
	options []option // of all active rows
	first   []int    // the options of the nth active row are options[first[n]:first[n+1]]
	stages  []stage  // stages[n] is that of the active rows before the nth
	storage []float64
	words   int     // to be taken in all
	limit   float64 // the excess from which options and sums are left out
	rise    float64 // the last least excess, as a guess at the next
}

// An option is a number of links that a row could take.
type option struct {
	taken  int
	excess float64 // over the row's best choice
	rest   float64 // the least excess that the other rows then have; set by completeOptions
}

// A stage holds the least excess with which some rows take from, from+1, ... words.
type stage struct {
	from   int
	excess []float64
}

func (s stage) at(words int) float64 {
	if k := words - s.from; k >= 0 && k < len(s.excess) {
		return s.excess[k]
	}
	return inf
}

func (b *balance) optionsOf(n int) []option { return b.options[b.first[n]:b.first[n+1]] }

// minRiseGuess is the least limit under which rebalance first tries. A low limit leaves few options.
const minRiseGuess = 0.05

// rebalance changes the rows' choices so that they take as many words as are undecided, and returns
// the least rise in cost for that, or +Inf if that is not below limit.
func (s *Solver) rebalance(limit float64) float64 {
	b := &s.relaxation.balance
	rise := inf
	for _, guess := range [...]float64{2*b.rise + minRiseGuess, 8 * (b.rise + minRiseGuess), limit} {
		if rise = s.fillStages(min(guess, limit)); rise < inf || guess >= limit {
			break
		}
	}
	if rise == inf {
		return inf
	}
	b.rise = rise
	words := b.words
	for n, i := range slices.Backward(s.active) {
		c, best := &s.relaxation.subproblems[i], inf
		for _, o := range b.optionsOf(n) {
			if sum := b.stages[n].at(words-o.taken) + o.excess; sum < best {
				c.taken, best = o.taken, sum
			}
		}
		words -= c.taken
	}
	return rise
}

// fillStages runs the dynamic programme, and returns the least rise in cost, or +Inf if that is not below limit.
func (s *Solver) fillStages(limit float64) float64 {
	b := &s.relaxation.balance
	b.words, b.limit, b.storage = len(s.free), limit, append(b.storage[:0], 0)
	s.listOptions()
	b.stages = append(b.stages[:0], stage{0, b.storage[:1]})
	for n := range s.active {
		b.stages = append(b.stages, b.extend(b.stages[n], b.optionsOf(n), &s.budget))
	}
	if rise := b.stages[len(s.active)].at(b.words); rise < limit {
		return rise
	}
	return inf
}

func (s *Solver) listOptions() {
	b := &s.relaxation.balance
	b.options, b.first = b.options[:0], append(b.first[:0], 0)
	for _, i := range s.active {
		r, c, sum := &s.rows[i], &s.relaxation.subproblems[i], 0.0
		for k := range len(c.links) + 1 {
			if k > 0 {
				sum += c.links[k-1].cost
			}
			if excess := r.g[r.fixed+k] + sum - c.cost; r.fixed+k >= r.lo && excess < b.limit {
				b.options = append(b.options, option{taken: k, excess: excess})
			}
		}
		b.first = append(b.first, len(b.options))
	}
}

// extend returns the stage that results when a row with these options joins those of last.
func (b *balance) extend(last stage, options []option, work *search.Budget) stage {
	work.Add(rowWork + len(options)*len(last.excess))
	if len(options) == 0 {
		return stage{}
	}
	if len(options) == 1 && options[0].excess == 0 {
		return stage{last.from + options[0].taken, last.excess}
	}
	least, start := options[0].taken, len(b.storage)
	for range len(last.excess) + options[len(options)-1].taken - least {
		b.storage = append(b.storage, inf) // if this moves the storage, earlier stages keep the old one
	}
	next := stage{last.from + least, b.storage[start:]}
	for _, o := range options {
		shifted := next.excess[o.taken-least:][:len(last.excess)]
		for k, excess := range last.excess {
			if excess+o.excess < shifted[k] {
				shifted[k] = excess + o.excess
			}
		}
	}
	for len(next.excess) > 0 && next.excess[0] >= b.limit {
		next = stage{next.from + 1, next.excess[1:]}
	}
	n := len(next.excess)
	for n > 0 && (next.from+n-1 > b.words || next.excess[n-1] >= b.limit) {
		n--
	}
	next.excess, b.storage = next.excess[:n], b.storage[:len(b.storage)-len(next.excess)+n]
	return next
}

// completeOptions lists the options whose excess is below limit, and sets the rest of each
// by the same programme from the other end.
func (s *Solver) completeOptions(limit float64) {
	s.fillStages(limit)
	b := &s.relaxation.balance
	after := b.stages[0]
	for n := range slices.Backward(s.active) {
		options, before := b.optionsOf(n), b.stages[n]
		for k, o := range options {
			rest := inf
			for w, excess := range before.excess {
				if sum := excess + after.at(b.words-o.taken-before.from-w); sum < rest {
					rest = sum
				}
			}
			options[k].rest = rest
		}
		s.budget.Add(len(options) * len(before.excess))
		after = b.extend(after, options, &s.budget)
	}
}
