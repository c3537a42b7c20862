package kernels

import (
	"math"
	"slices"
)

// shortList is the most values that are ordered by comparing each with all the others.
const shortList = 96

// A Sorter orders lists of numbers with next to no branches, which a comparison sort would guess wrongly
// half the time. It keeps its scratch memory between calls. The zero value is ready for use.
type Sorter struct {
	order       []int32
	keys, spare []uint64
	padded      [shortList]float32
	greater     [shortList]int32
}

// Descending returns the indexes of values, largest first and equal ones in their order. In a list of
// over 96 values, those that agree in their 16 leading binary digits count as equal.
// No value may be NaN. The result is valid until the next call.
func (s *Sorter) Descending(values []float32) []int32 {
	if cap(s.order) < len(values) {
		s.order = slices.Grow(s.order[:0], len(values))
	}
	order := s.order[:len(values)]
	switch {
	case len(values) > shortList:
		s.radixSort(order, values)
	case useAVX2 && len(values) > 1:
		s.rankSort(order, values)
	default:
		insertionSort(order, values)
	}
	return order
}

// rankSort puts each value after all those that are greater, and after the equal ones before it.
func (s *Sorter) rankSort(order []int32, values []float32) {
	copy(s.padded[:], values)
	countGreaterAVX2(&s.greater[0], &s.padded[0], len(values))
	var ties [shortList]uint8
	for n, rank := range s.greater[:len(values)] {
		order[rank+int32(ties[rank])] = int32(n)
		ties[rank]++
	}
}

func insertionSort(order []int32, values []float32) {
	for n, value := range values {
		place := n
		for ; place > 0 && values[order[place-1]] < value; place-- {
			order[place] = order[place-1]
		}
		order[place] = int32(n)
	}
}

// radixSort orders by the three leading bytes of each value, the least significant first.
func (s *Sorter) radixSort(order []int32, values []float32) {
	s.keys, s.spare = slices.Grow(s.keys[:0], len(values)), slices.Grow(s.spare[:0], len(values))
	keys, spare := s.keys[:len(values)], s.spare[:len(values)]
	var low, middle, high [256]int32 // how often each byte occurs, and then where its next key goes
	for n, value := range values {
		bits := math.Float32bits(value)
		bits ^= uint32(^int32(bits)>>31) >> 1 // a larger value now has a smaller number
		keys[n] = uint64(bits)<<32 | uint64(n)
		low[uint8(bits>>8)]++
		middle[uint8(bits>>16)]++
		high[uint8(bits>>24)]++
	}
	var lows, middles, highs int32
	for b := range low {
		low[b], lows = lows, lows+low[b]
		middle[b], middles = middles, middles+middle[b]
		high[b], highs = highs, highs+high[b]
	}
	for _, key := range keys {
		spare[low[uint8(key>>40)]] = key
		low[uint8(key>>40)]++
	}
	for _, key := range spare {
		keys[middle[uint8(key>>48)]] = key
		middle[uint8(key>>48)]++
	}
	for _, key := range keys {
		order[high[uint8(key>>56)]] = int32(key)
		high[uint8(key>>56)]++
	}
}
