package viterbi3

import (
	"github.com/exalign/exalign/internal/algorithms/search"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// A flow solves a node with each row's fertility costs replaced by their lower convex hull. That is a
// minimum-cost flow from the target words through the rows to a sink, and the linear relaxation of
// Ravi and Knight's programme. It is exact when every fertility of its solution lies on its hull,
// which it does at the latest when all fertilities are settled. So the search is finite, and closes on ties.
//
// The method is successive shortest paths, one target word at a time, by Dijkstra's algorithm over the
// rows. Throughout, each placed word is on a row that minimises link[i][j] + potential[i], and potential[i] − potential[sink]
// lies between the hull's slopes on either side of outflow[i].
type flow struct {
	arcs  []arc // the links of word j are arcs[first[j]:first[j+1]]
	first []int

	slopes    [][]float64 // slopes[i][k] is the hull's rise from lo+k to lo+k+1
	buffer    []float64   // the storage behind slopes
	outflow   []int       // what each row passes to the sink: its fertility, once all words are placed
	count     []int       // the words on each row, settled ones included
	spare     int         // the words that the outflows do not yet make room for
	potential []float64   // the dual value of each row, then of the sink

	rowOf      []int     // the row of each word
	costOf     []float64 // the cost of that link
	head, next []int     // lists of the words placed on each row, ended by -1

	labels      []label
	multipliers []float64
	blocked     int // the word that found no place, or -1
}

// An arc is a link seen from its target word.
type arc struct {
	cost float64
	i    int
}

// A label is the state of a row, or of the sink, in the search for a shortest path.
type label struct {
	distance float64
	from     int     // the vertex before, or -1
	word     int     // the word that the path moves here, or -1 on an arc of the sink
	cost     float64 // the cost of that word's new link
	done     bool
}

// solve finds the flow of a node, and leaves its alignment in rowOf and its dual values in multipliers.
// It returns Proven if it has done so.
func (f *flow) solve(n *node, b *search.Budget) Status {
	f.blocked = -1
	if !f.load(n) {
		return Infeasible
	}
	b.Add(2 * len(f.arcs))
	for _, j := range n.free {
		if !f.place(n, j, b) {
			f.blocked = j
			return Infeasible
		}
		if b.Spent() {
			return Stopped
		}
	}
	f.multipliers = reuse.Resize(f.multipliers, len(n.owner))
	for _, j := range n.free {
		f.multipliers[j] = f.costOf[j] + f.potential[f.rowOf[j]] - f.potential[len(n.rows)]
	}
	return Proven
}

// load starts an empty flow. It reports false if the node is plainly infeasible.
func (f *flow) load(n *node) bool {
	rows, m, width := len(n.rows), len(n.owner), 0
	f.slopes, f.outflow, f.count = reuse.Resize(f.slopes, rows), reuse.Resize(f.outflow, rows), reuse.Resize(f.count, rows)
	f.potential, f.labels, f.head = reuse.Resize(f.potential, rows+1), reuse.Resize(f.labels, rows+1), reuse.Resize(f.head, rows)
	f.rowOf, f.costOf, f.next = append(f.rowOf[:0], n.owner...), reuse.Resize(f.costOf, m), reuse.Resize(f.next, m)
	for i := range n.rows {
		width += n.rows[i].hi - n.rows[i].lo
	}
	f.buffer = reuse.Resize(f.buffer, width)
	f.spare, f.potential[rows] = m, 0
	buffer := f.buffer
	for i := range n.rows {
		r := &n.rows[i]
		f.slopes[i], buffer = buffer[:r.hi-r.lo], buffer[r.hi-r.lo:]
		hullSlopes(f.slopes[i], r.g[r.lo:r.hi+1])
		f.outflow[i], f.count[i], f.head[i], f.potential[i] = r.lo, r.fixed, -1, 0
		if r.lo < r.hi {
			f.potential[i] = f.slopes[i][0]
		}
		f.spare -= r.lo
	}
	f.loadArcs(n)
	return f.spare >= 0
}

func (f *flow) loadArcs(n *node) {
	f.first = reuse.Resize(f.first, len(n.owner)+1)
	clear(f.first)
	for i := range n.rows {
		for _, l := range n.rows[i].links {
			f.first[l.j]++
		}
	}
	for j := range n.owner {
		f.first[j+1] += f.first[j]
	}
	f.arcs = reuse.Resize(f.arcs, f.first[len(n.owner)])
	for i := range n.rows {
		for _, l := range n.rows[i].links {
			f.first[l.j]--
			f.arcs[f.first[l.j]] = arc{l.cost, i}
		}
	}
}

// hullSlopes fills slopes with those of the lower convex hull of g, whose ends are finite.
func hullSlopes(slopes, g []float64) {
	for k := 0; k < len(slopes); {
		end, slope := k, inf
		for e := k + 1; e < len(g); e++ {
			if s := (g[e] - g[k]) / float64(e-k); s < slope {
				end, slope = e, s
			}
		}
		for ; k < end; k++ {
			slopes[k] = slope
		}
	}
}

// place adds word j along a shortest path to a row that is short of its outflow, or to the sink while
// that has room. It reports false if there is no such path.
func (f *flow) place(n *node, j int, b *search.Budget) bool {
	sink := len(n.rows)
	for v := range f.labels {
		f.labels[v] = label{distance: inf}
	}
	b.Add(f.relaxWord(j, -1, 0))
	for {
		v := f.nearest()
		b.Add(len(f.labels))
		if v < 0 {
			return false
		}
		if v == sink && f.spare > 0 || v < sink && f.count[v] < f.outflow[v] {
			f.augment(v)
			return true
		}
		f.labels[v].done = true
		base := f.labels[v].distance - f.potential[v]
		if v == sink {
			for i := range n.rows {
				if k := f.outflow[i] - n.rows[i].lo; k > 0 {
					f.relax(i, label{distance: base - f.slopes[i][k-1] + f.potential[i], from: v, word: -1})
				}
			}
			continue
		}
		if k := f.outflow[v] - n.rows[v].lo; k < len(f.slopes[v]) {
			f.relax(sink, label{distance: base + f.slopes[v][k] + f.potential[sink], from: v, word: -1})
		}
		for w := f.head[v]; w >= 0; w = f.next[w] {
			b.Add(f.relaxWord(w, v, base-f.costOf[w]))
		}
	}
}

// nearest returns the closest vertex that is not done, the sink on a tie, or -1.
func (f *flow) nearest() int {
	best, distance := -1, inf
	for v := len(f.labels) - 1; v >= 0; v-- {
		if l := &f.labels[v]; l.distance < distance && !l.done {
			best, distance = v, l.distance
		}
	}
	return best
}

func (f *flow) relax(v int, l label) {
	if old := &f.labels[v]; l.distance < old.distance && !old.done {
		*old = l
	}
}

// relaxWord tries each link of word j, which is on the row from, and returns their number.
func (f *flow) relaxWord(j, from int, base float64) int {
	arcs := f.arcs[f.first[j]:f.first[j+1]]
	for _, a := range arcs {
		f.relax(a.i, label{distance: base + a.cost + f.potential[a.i], from: from, word: j, cost: a.cost})
	}
	return len(arcs)
}

// augment updates the potentials, and shifts words and outflows along the path that ends at end.
func (f *flow) augment(end int) {
	sink := len(f.outflow)
	for v := range f.labels {
		if f.labels[v].done {
			f.potential[v] += f.labels[end].distance - f.labels[v].distance
		}
	}
	for v := end; v >= 0; v = f.labels[v].from {
		switch l := f.labels[v]; {
		case v == sink:
			f.outflow[l.from]++
			f.spare--
		case l.from == sink:
			f.outflow[v]--
			f.spare++
		default:
			if l.from >= 0 {
				f.unlink(l.word)
			}
			f.rowOf[l.word], f.costOf[l.word] = v, l.cost
			f.next[l.word], f.head[v] = f.head[v], l.word
			f.count[v]++
		}
	}
}

func (f *flow) unlink(j int) {
	at := &f.head[f.rowOf[j]]
	for *at != j {
		at = &f.next[*at]
	}
	*at = f.next[j]
	f.count[f.rowOf[j]]--
}
