package corpus

import (
	"bytes"
	"cmp"
	"slices"
)

// The directions that have a link.
const (
	inForward byte = 1 << iota
	inReverse
	inBoth = inForward | inReverse
)

// The states of a link of the union.
const (
	due     byte = iota // to be tried
	passed              // tried, and not worth trying again until a neighbour is kept
	settled             // never to be kept by growing, since both its words have links
	kept
)

// onStack is the number of links, and of positions, that Symmetrize handles with one allocation.
const onStack = 192

// Symmetrize combines the links of the two directions, both with the source position first.
//
// The growing methods depend on the order in which links are tried. Here it is by source and then by
// target position, in repeated sweeps, as in fast_align's atools, unless the method is one of symal's.
func Symmetrize(forward, reverse Links, m Method) Links {
	if m >= SymalGrowDiag {
		return symmetrize(forward.Reversed(), reverse.Reversed(), m-SymalGrowDiag+GrowDiag, true).Reversed()
	}
	return symmetrize(forward, reverse, m, false)
}

func symmetrize(forward, reverse Links, m Method, outward bool) Links {
	var originSpace, stateSpace [onStack]byte
	union, origin := merge(forward, reverse, originSpace[:0])
	if m == Union || len(union) == 0 {
		return union
	}
	placed := union
	lastSource, lastTarget := extent(placed)
	if int(max(lastSource, lastTarget)) >= onStack+2*len(union) {
		placed = closeGaps(union)
		lastSource, lastTarget = extent(placed)
	}
	var sourceSpace, targetSpace [onStack]bool
	var rowSpace [onStack]int32
	g := grower{
		union:        placed,
		state:        append(stateSpace[:0], make([]byte, len(union))...),
		sourceLinked: append(sourceSpace[:0], make([]bool, lastSource+1)...),
		targetLinked: append(targetSpace[:0], make([]bool, lastTarget+1)...),
		rows:         appendRows(rowSpace[:0], placed),
	}
	for k := range union {
		if origin[k] == inBoth {
			g.keep(k)
		}
	}
	if outward {
		g.growOutward()
	} else if m != Intersect {
		g.grow()
	}
	if m == GrowDiagFinal || m == GrowDiagFinalAnd {
		g.final(origin, inForward, m)
		g.final(origin, inReverse, m)
	}
	n := 0
	for k, l := range union {
		if g.state[k] == kept {
			union[n] = l
			n++
		}
	}
	return union[:n]
}

// extent returns the highest positions of links, which must not be empty.
func extent(links Links) (source, target int32) {
	for _, l := range links {
		target = max(target, l.Target)
	}
	return links[len(links)-1].Source, target
}

// closeGaps returns the links with each run of unused positions shortened to one. That keeps their
// order and which of them touch, and keeps tables by position in proportion to the number of links.
func closeGaps(links Links) Links {
	closed := slices.Clone(links)
	for _, position := range []func(*Link) *int32{
		func(l *Link) *int32 { return &l.Source },
		func(l *Link) *int32 { return &l.Target },
	} {
		positions := make([]*int32, len(closed))
		for k := range closed {
			positions[k] = position(&closed[k])
		}
		slices.SortFunc(positions, func(a, b *int32) int { return cmp.Compare(*a, *b) })
		var previous, next int32
		for _, p := range positions {
			next += min(*p-previous, 2)
			previous, *p = *p, next
		}
	}
	return closed
}

// merge returns the union, and appends to origin the directions that have each of its links.
func merge(forward, reverse Links, origin []byte) (Links, []byte) {
	union := make(Links, 0, len(forward)+len(reverse))
	for len(forward) > 0 || len(reverse) > 0 {
		switch {
		case len(reverse) == 0 || len(forward) > 0 && forward[0].before(reverse[0]):
			union, origin, forward = append(union, forward[0]), append(origin, inForward), forward[1:]
		case len(forward) == 0 || forward[0] != reverse[0]:
			union, origin, reverse = append(union, reverse[0]), append(origin, inReverse), reverse[1:]
		default:
			union, origin, forward, reverse = append(union, forward[0]), append(origin, inBoth), forward[1:], reverse[1:]
		}
	}
	return union, origin
}

// appendRows appends, for each source position from -1 to two past the last, the index of the
// first link that has that position or a later one.
func appendRows(rows []int32, union Links) []int32 {
	for k, l := range union {
		for len(rows) <= int(l.Source)+1 {
			rows = append(rows, int32(k))
		}
	}
	return append(rows, int32(len(union)), int32(len(union)))
}

// A grower chooses among the links of the union.
type grower struct {
	union                      Links
	rows                       []int32 // see appendRows
	state                      []byte  // of each link of the union
	sourceLinked, targetLinked []bool  // by position: some kept link has this word
}

func (g *grower) keep(k int) {
	g.state[k] = kept
	g.sourceLinked[g.union[k].Source] = true
	g.targetLinked[g.union[k].Target] = true
}

// grow sweeps over the links that are due until none is.
func (g *grower) grow() {
	for k := 0; ; k++ {
		if skip := bytes.IndexByte(g.state[k:], due); skip >= 0 {
			k += skip
		} else if k = bytes.IndexByte(g.state, due); k < 0 {
			return
		}
		g.try(k)
	}
}

func (g *grower) try(k int) {
	if l := g.union[k]; g.sourceLinked[l.Source] && g.targetLinked[l.Target] {
		g.state[k] = settled
		return
	}
	g.state[k] = passed
	var space [9]int
	near := g.near(k, space[:0])
	if !slices.ContainsFunc(near, func(n int) bool { return g.state[n] == kept }) {
		return
	}
	g.keep(k)
	for _, n := range near {
		if g.state[n] == passed {
			g.state[n] = due
		}
	}
}

// near appends the indices of the links in the square of nine around link k.
func (g *grower) near(k int, indices []int) []int {
	l := g.union[k]
	for source := l.Source - 1; source <= l.Source+1; source++ {
		start, end := int(g.rows[source+1]), int(g.rows[source+2])
		for n := start + g.union[start:end].search(Link{source, l.Target - 1}); n < end && g.union[n].Target <= l.Target+1; n++ {
			indices = append(indices, n)
		}
	}
	return indices
}

func (g *grower) final(origin []byte, direction byte, m Method) {
	for k, l := range g.union {
		s, t := g.sourceLinked[l.Source], g.targetLinked[l.Target]
		if origin[k] == direction && (!s && !t || s != t && m == GrowDiagFinal) {
			g.keep(k)
		}
	}
}
