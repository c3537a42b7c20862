package am

import "math"

// A positionModel keeps the counts behind the position term of the energy.
type positionModel interface {
	// recount sets the counts to those of a flat alignment.
	recount(links []uint16)
	// count adds delta to the count of every event that depends on the token's link.
	count(t *site, delta int32)
	// addCosts adds what each position would cost a token whose events are not counted.
	addCosts(t *site, costs []float64)
	energy() float64
}

func newPositionModel(p *Problem) positionModel {
	switch p.objective {
	case IBM2:
		layout := newPositionLayout(p)
		return &absolutePositions{p, layout, make([]int32, layout.size)}
	case HMM:
		return newJumps(p)
	case NonparametricHMM:
		return newTransitions(p)
	default:
		return uniformPositions{p}
	}
}

// uniformPositions is the position model of IBM-1.
type uniformPositions struct{ *Problem }

func (uniformPositions) recount([]uint16)          {}
func (uniformPositions) count(*site, int32)        {}
func (uniformPositions) addCosts(*site, []float64) {}

func (m uniformPositions) energy() float64 {
	energy := 0.0
	for _, s := range m.pairs {
		energy += float64(s.targetLength) * math.Log(float64(s.sourceLength)+1)
	}
	return energy
}

// A positionLayout numbers the triples (i, j, I) that occur. Those of one j and I form a row.
type positionLayout struct {
	starts []int // the rows of I lie between starts[I] and starts[I+1]
	size   int
}

func newPositionLayout(p *Problem) positionLayout {
	rows := make([]int, p.longest+1)
	for _, s := range p.pairs {
		rows[s.sourceLength] = max(rows[s.sourceLength], int(s.targetLength))
	}
	starts := make([]int, len(rows)+1)
	for length, n := range rows {
		starts[length+1] = starts[length] + n*(length+1)
	}
	return positionLayout{starts, starts[len(rows)]}
}

// row returns the number of the token's triple with i = 0.
func (l positionLayout) row(t *site) int { return l.starts[len(t.source)-1] + t.j*len(t.source) }

// absolutePositions is the position model of IBM-2: Σ_{j,I} φ(C_jI) − Σ_{i,j,I} φ(N_ijI).
type absolutePositions struct {
	*Problem
	layout positionLayout
	counts []int32
}

func (m *absolutePositions) recount(links []uint16) {
	clear(m.counts)
	for _, s := range m.pairs {
		t := site{source: m.source(s), links: s.of(links)}
		for t.j = range t.links {
			m.count(&t, 1)
		}
	}
}

func (m *absolutePositions) count(t *site, delta int32) { m.counts[m.layout.row(t)+t.link()] += delta }

func (m *absolutePositions) addCosts(t *site, costs []float64) {
	phi := m.phi
	for i, n := range m.counts[m.layout.row(t):][:len(costs)] {
		costs[i] -= phi.rise(n, 1)
	}
}

func (m *absolutePositions) energy() float64 {
	energy := 0.0
	for length := range m.longest + 1 {
		for row := m.layout.starts[length]; row < m.layout.starts[length+1]; row += length + 1 {
			energy += m.phi.entropy(m.counts[row:][:length+1])
		}
	}
	return energy
}

// entropy returns the negative log probability of counted events under their own relative frequencies.
func (phi phiTable) entropy(counts []int32) float64 { return phi[sum(counts)] - phi.sum(counts) }

func sum(counts []int32) int32 {
	var total int32
	for _, n := range counts {
		total += n
	}
	return total
}
