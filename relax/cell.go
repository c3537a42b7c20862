package relax

import (
	"math"

	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// A cellSolver solves the subproblem of one count: choose a set S of items to minimise
//
//	penalty·[S ≠ ∅] − φ(|S|) + Σ_{n∈S} (slope − profit_n).
//
// Among the sets of one size, that of the highest profits is best. So it sorts, and tries each size.
type cellSolver struct {
	phi    []float64
	sorter kernels.Sorter
	// The last solution, in order of falling profit.
	items   []int32
	profits []float32

	keptItems   []int32
	keptProfits []float32
}

// mayGain reports whether any set of the items can cost less than nothing. In a set of at most K items,
// φ gives each no more than φ(K)/K, so the items that would gain with that must make up the penalty.
func (s *cellSolver) mayGain(profits []float32, slope, penalty float64) bool {
	bonus, twice := s.phi[len(profits)]/float64(len(profits))-slope, 0.0
	for _, profit := range profits {
		gain := float64(profit) + bonus
		twice += gain + math.Abs(gain) // 2·max(gain, 0), without a branch
	}
	return twice > 2*penalty
}

// fewItems is the number of items below which it is faster to sort them than to try to drop some.
const fewItems = 12

// screen drops items that are in no best set, and all of them if that is empty. The last of c items
// saves φ(c) − φ(c−1) at most, so each item that is dropped raises the bar for the others.
func (s *cellSolver) screen(items []int32, profits []float32, slope, penalty float64) ([]int32, []float32) {
	for len(items) > 0 && s.mayGain(profits, slope, penalty) {
		before := len(items)
		if before < fewItems {
			return items, profits
		}
		keptItems, keptProfits := reuse.Resize(s.keptItems, before), reuse.Resize(s.keptProfits, before)
		bar, kept := float32(slope-(s.phi[before]-s.phi[before-1])), 0
		for n, profit := range profits {
			keptItems[kept], keptProfits[kept] = items[n], profit
			kept += int(math.Float32bits(bar-profit) >> 31) // 1 if the profit is higher
		}
		s.keptItems, s.keptProfits = keptItems, keptProfits
		items, profits = keptItems[:kept], keptProfits[:kept]
		if kept >= before-before/4 {
			return items, profits
		}
	}
	return nil, nil
}

// solve returns the least cost, and leaves the best set in s.items and s.profits.
func (s *cellSolver) solve(items []int32, profits []float32, slope, penalty float64) (least float64) {
	s.items, s.profits = s.items[:0], s.profits[:0]
	items, profits = s.screen(items, profits, slope, penalty)
	if len(items) == 0 {
		return 0
	}
	size, cost := 0, penalty
	sortedItems, sortedProfits := reuse.Resize(s.items, len(items)), reuse.Resize(s.profits, len(items))
	for rank, n := range s.sorter.Descending(profits) {
		sortedItems[rank], sortedProfits[rank] = items[n], profits[n]
		cost += slope - float64(profits[n])
		if total := cost - s.phi[rank+1]; total < least {
			size, least = rank+1, total
		}
	}
	s.items, s.profits = sortedItems[:size], sortedProfits[:size]
	return least
}
