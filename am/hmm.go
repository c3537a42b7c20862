package am

import "math"

// A chain is a position model in which a link depends on the last linked position before it.
type chain interface {
	positionModel
	// estimate returns the model's relative frequencies, which later changes to it do not affect.
	estimate() stepCosts
}

// A stepCosts function gives the costs of the links that follow position from, in a source of the
// given length: base+row[i] for i ≥ 1, and null for NULL. The row is nil if no link can follow.
type stepCosts func(length, from int) (row []float64, base, null float64)

// neighbours returns the linked positions before and after the token, each 0 if there is none,
// and the number of NULL links that directly follow it.
func (t *site) neighbours() (before, after int, nulls int32) {
	for j := t.j - 1; j >= 0 && before == 0; j-- {
		before = int(t.links[j])
	}
	for _, i := range t.links[t.j+1:] {
		if i != 0 {
			return before, int(i), nulls
		}
		nulls++
	}
	return before, 0, nulls
}

// forEachStep calls step for each token of the corpus, with the last linked position before it.
func (p *Problem) forEachStep(links []uint16, step func(length, from, to int)) {
	for _, s := range p.pairs {
		from := 0
		for _, to := range s.of(links) {
			step(int(s.sourceLength), from, int(to))
			if to != 0 {
				from = int(to)
			}
		}
	}
}

// surprise returns −ln(n/total), which is infinite for an event that was never seen.
func surprise(n, total int32) float64 {
	if n == 0 {
		return math.Inf(1)
	}
	return math.Log(float64(total) / float64(n))
}

func surprises(counts []int32) []float64 {
	costs, total := make([]float64, len(counts)), sum(counts)
	for k, n := range counts {
		costs[k] = surprise(n, total)
	}
	return costs
}

// jumps is the position model of the parametric HMM.
type jumps struct {
	*Problem
	nulls, linked int32
	jumps         int32
	byWidth       []int32   // the number of jumps of width d is at longest+d
	firsts        []int32   // the number of first links, by source length
	logs          []float64 // ln I
}

func newJumps(p *Problem) *jumps {
	m := &jumps{Problem: p, byWidth: make([]int32, 2*p.longest+1), firsts: make([]int32, p.longest+1)}
	m.logs = make([]float64, p.longest+1)
	for length := 1; length <= p.longest; length++ {
		m.logs[length] = math.Log(float64(length))
	}
	return m
}

func (m *jumps) recount(links []uint16) {
	m.nulls, m.linked, m.jumps = 0, 0, 0
	clear(m.byWidth)
	clear(m.firsts)
	m.forEachStep(links, func(length, from, to int) {
		m.countKind(to, 1)
		m.countStep(length, from, to, 1)
	})
}

func (m *jumps) countKind(to int, delta int32) {
	if to == 0 {
		m.nulls += delta
	} else {
		m.linked += delta
	}
}

func (m *jumps) countStep(length, from, to int, delta int32) {
	switch {
	case to == 0:
	case from == 0:
		m.firsts[length] += delta
	default:
		m.jumps += delta
		m.byWidth[m.longest+to-from] += delta
	}
}

func (m *jumps) count(t *site, delta int32) {
	before, after, _ := t.neighbours()
	length, i := len(t.source)-1, t.link()
	m.countKind(i, delta)
	m.countStep(length, before, i, delta)
	if i != 0 {
		before = i
	}
	m.countStep(length, before, after, delta)
}

func (m *jumps) addCosts(t *site, costs []float64) {
	before, after, _ := t.neighbours()
	phi, first := m.phi, m.logs[len(costs)-1]

	// A NULL link leaves one step, from before to after.
	costs[0] -= phi.rise(m.nulls, 1)
	switch {
	case after == 0:
	case before == 0:
		costs[0] += first
	default:
		costs[0] += phi.rise(m.jumps, 1) - phi.rise(m.byWidth[m.longest+after-before], 1)
	}

	common := phi.rise(m.jumps, int32(min(before, 1)+min(after, 1))) - phi.rise(m.linked, 1)
	if before == 0 {
		common += first
	}
	for i := 1; i < len(costs); i++ {
		cost := common
		if before != 0 {
			cost -= phi.rise(m.byWidth[m.longest+i-before], 1)
		}
		if after != 0 {
			n := m.byWidth[m.longest+after-i]
			if before != 0 && after-i == i-before {
				n++
			}
			cost -= phi.rise(n, 1)
		}
		costs[i] += cost
	}
}

func (m *jumps) energy() float64 {
	energy := m.phi.entropy([]int32{m.nulls, m.linked}) + m.phi.entropy(m.byWidth)
	for length, n := range m.firsts {
		energy += float64(n) * m.logs[length]
	}
	return energy
}

func (m *jumps) estimate() stepCosts {
	null, link := surprise(m.nulls, m.nulls+m.linked), surprise(m.linked, m.nulls+m.linked)
	byWidth, flat := surprises(m.byWidth), make([]float64, m.longest+1)
	return func(length, from int) ([]float64, float64, float64) {
		if from == 0 {
			return flat, link + m.logs[length], null
		}
		return byWidth[m.longest-from:], link, null
	}
}

// transitions is the position model of the non-parametric HMM.
type transitions struct {
	*Problem
	rows [][]transitionRow // by source length, then by last linked position
}

// A transitionRow counts the links that follow one position. It has no counts until it is first used.
type transitionRow struct {
	total  int32
	counts []int32
}

func (r *transitionRow) at(to int) int32 {
	if r.counts == nil {
		return 0
	}
	return r.counts[to]
}

func newTransitions(p *Problem) *transitions {
	m := &transitions{p, make([][]transitionRow, p.longest+1)}
	for _, s := range p.pairs {
		if m.rows[s.sourceLength] == nil {
			m.rows[s.sourceLength] = make([]transitionRow, int(s.sourceLength)+1)
		}
	}
	return m
}

func (m *transitions) recount(links []uint16) {
	for _, rows := range m.rows {
		clear(rows)
	}
	m.forEachStep(links, func(length, from, to int) { m.countStep(length, from, to, 1) })
}

func (m *transitions) countStep(length, from, to int, delta int32) {
	row := &m.rows[length][from]
	if row.counts == nil {
		row.counts = make([]int32, length+1)
	}
	row.total += delta
	row.counts[to] += delta
}

func (m *transitions) count(t *site, delta int32) {
	before, after, nulls := t.neighbours()
	length, i := len(t.source)-1, t.link()
	m.countStep(length, before, i, delta)
	if i != 0 {
		before = i
	}
	m.countStep(length, before, 0, nulls*delta)
	if after != 0 {
		m.countStep(length, before, after, delta)
	}
}

// addCosts is exact for NULL links too: the token's link sets the context of all the NULL links
// that follow it, and of the next real one.
func (m *transitions) addCosts(t *site, costs []float64) {
	before, after, nulls := t.neighbours()
	phi, rows := m.phi, m.rows[len(costs)-1]
	for i := range costs {
		into, next := &rows[before], &rows[before]
		if i != 0 {
			next = &rows[i]
		}
		cost := phi.rise(into.total, 1) - phi.rise(into.at(i), 1)
		total, toNull, toAfter := next.total, next.at(0), next.at(after)
		if next == into { // the token's own event is in this row already
			total++
			switch i {
			case 0:
				toNull++
			case after:
				toAfter++
			}
		}
		linked := int32(min(after, 1))
		costs[i] += cost + phi.rise(total, nulls+linked) - phi.rise(toNull, nulls) - phi.rise(toAfter, linked)
	}
}

func (m *transitions) energy() float64 {
	energy := 0.0
	for _, rows := range m.rows {
		for _, row := range rows {
			energy += m.phi.entropy(row.counts)
		}
	}
	return energy
}

func (m *transitions) estimate() stepCosts {
	costs := make([][][]float64, len(m.rows))
	for length, rows := range m.rows {
		costs[length] = make([][]float64, len(rows))
		for from, row := range rows {
			if row.total > 0 {
				costs[length][from] = surprises(row.counts)
			}
		}
	}
	return func(length, from int) ([]float64, float64, float64) {
		row := costs[length][from]
		if row == nil {
			return nil, 0, math.Inf(1)
		}
		return row, 0, row[0]
	}
}
