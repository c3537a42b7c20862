package viterbi4

import "github.com/exalign/exalign/internal/ground/reuse"

const (
	// maxCuts is the most cuts that a bundle holds.
	maxCuts = 64
	// A cut that has had no weight for staleCut steps makes way for a new one. A child takes over the cuts
	// that had weight in the last freshCut steps.
	staleCut = 10
	freshCut = 3
	// The weights are good enough after maxExchanges, or once their error is below weightsError times the predicted gain.
	maxExchanges = 50
	weightsError = 0.1
)

// A bundle is a model of L from above: the least of some linear functions, its cuts. Each solution of
// the relaxation is one, since at any multipliers u it costs at least L(u). The proximal bundle method
// (Kiwiel 1990) steps from the best multipliers so far by the d that maximises
//
//	min_k (value[k] + slope[k]·d) − |d|²/2t
//
// By duality that is d = t·Σ_k weight[k]·slope[k], with the weights, none negative and summing to 1, that minimise
//
//	Σ_k weight[k]·value[k] + t/2·|Σ_k weight[k]·slope[k]|²
//
// The same mixture of the solutions nears a fractional alignment whose cost is the best bound.
type bundle struct {
	t      float64
	misses int // the steps in a row that were not taken

	cuts     []cut
	products [][maxCuts]float64 // of the slopes
	weight   [maxCuts]float64
	gradient [maxCuts]float64 // of the weights' objective
	dense    []float64        // the newest slope, by target word
}

// A cut is a solution of the relaxation.
type cut struct {
	value float64 // its cost at the best multipliers
	slope []term  // 1 less the number of links of each target word, where that is not 0
	links []link
	idle  int // the number of steps since it had weight
}

type term struct {
	j     int32
	value float32
}

type link struct{ i, j int32 }

// along returns by how much the cut rises with a step.
func (c *cut) along(step []float64) float64 {
	sum := 0.0
	for _, t := range c.slope {
		sum += float64(t.value) * step[t.j]
	}
	return sum
}

func (b *bundle) reset(m int, t float64) {
	b.t, b.misses, b.cuts = t, 0, b.cuts[:0]
	b.products, b.dense = reuse.Resize(b.products, maxCuts), reuse.Resize(b.dense, m)
}

// inherit starts the bundle with the fresh cuts of another that keep to one side of a branch.
func (b *bundle) inherit(other *bundle, branch branch, side side) {
	b.reset(len(other.dense), nodeStepLength)
	var origin [maxCuts]int
	total := 0.0
	for k := range other.cuts {
		from, n := &other.cuts[k], len(b.cuts)
		if from.idle >= freshCut || !branch.allows(from.links, side) {
			continue
		}
		b.cuts, origin[n] = grow(b.cuts, n+1), k
		c := &b.cuts[n]
		*c = cut{from.value, append(c.slope[:0], from.slope...), append(c.links[:0], from.links...), 0}
		for q, o := range origin[:n+1] {
			b.products[n][q], b.products[q][n] = other.products[k][o], other.products[k][o]
		}
		b.weight[n] = other.weight[k]
		total += b.weight[n]
	}
	for n := range b.cuts {
		if total > 0 {
			b.weight[n] /= total
		} else {
			b.weight[n] = 1 / float64(len(b.cuts))
		}
	}
}

// place returns the number for a new cut. If there is a stale one, or no room, it is that of the least useful.
func (b *bundle) place() int {
	n, worst := len(b.cuts), 0
	for k := range b.cuts {
		if idle := b.cuts[k].idle; idle > b.cuts[worst].idle || idle == b.cuts[worst].idle && b.weight[k] < b.weight[worst] {
			worst = k
		}
	}
	if n == maxCuts || n > 0 && b.cuts[worst].idle >= staleCut {
		return worst
	}
	b.cuts, b.weight[n] = grow(b.cuts, n+1), 0
	if n == 0 {
		b.weight[0] = 1
	}
	return n
}

// addCut adds the solution of the last evaluation, which cost value a step away from the best multipliers.
// It returns its cost at those.
func (s *Solver) addCut(value float64, step []float64) float64 {
	b := &s.bundle
	n := b.place()
	c := &b.cuts[n]
	c.slope, c.links, c.idle = c.slope[:0], append(c.links[:0], s.relaxation.links...), 0
	for j, uses := range s.relaxation.uses {
		b.dense[j] = float64(1 - uses)
		if uses != 1 {
			c.slope = append(c.slope, term{int32(j), float32(1 - uses)})
		}
	}
	c.value = value - c.along(step)
	for k := range b.cuts {
		product := b.cuts[k].along(b.dense)
		b.products[n][k], b.products[k][n] = product, product
	}
	s.budget.Add(len(b.cuts) * (len(c.slope) + maxExchanges))
	return c.value
}

// move follows the best multipliers by a step.
func (b *bundle) move(step []float64) {
	for k := range b.cuts {
		b.cuts[k].value += b.cuts[k].along(step)
	}
}

// solve sets the next step, and returns the gain that it predicts over base, the value of the best multipliers.
// It improves the weights by sequential minimal optimisation (Platt 1998), from those of the last call.
func (b *bundle) solve(base float64, step []float64) (predicted float64) {
	weight, gradient := b.weight[:len(b.cuts)], b.gradient[:len(b.cuts)]
	for k := range gradient {
		gradient[k] = b.cuts[k].value - base
	}
	for k, w := range weight {
		if w == 0 {
			continue
		}
		for q, product := range b.products[k][:len(gradient)] {
			gradient[q] += b.t * w * product
		}
	}
	for range maxExchanges {
		lowest := 0
		predicted = 0
		for k, g := range gradient {
			predicted += weight[k] * g
			if g < gradient[lowest] {
				lowest = k
			}
		}
		if predicted-gradient[lowest] <= weightsError*predicted {
			break
		}
		if improved := b.exchange(lowest); !improved {
			break
		}
	}
	clear(step)
	for k, w := range weight {
		c := &b.cuts[k]
		if w == 0 {
			c.idle++
			continue
		}
		c.idle = 0
		for _, term := range c.slope {
			step[term.j] += b.t * w * float64(term.value)
		}
	}
	return predicted
}

// exchange moves weight to one cut, from the cut that lowers the objective most. It reports whether any does.
func (b *bundle) exchange(to int) bool {
	gradient, from, best, amount := b.gradient[:len(b.cuts)], none, 0.0, 0.0
	for k, g := range gradient {
		slope, moved := g-gradient[to], b.weight[k]
		if moved == 0 || slope <= 0 {
			continue
		}
		curvature := b.t * (b.products[to][to] + b.products[k][k] - 2*b.products[to][k])
		if slope < moved*curvature {
			moved = slope / curvature
		}
		if fall := moved * (slope - moved*curvature/2); fall > best {
			from, best, amount = k, fall, moved
		}
	}
	if from == none {
		return false
	}
	b.weight[from] -= amount
	b.weight[to] += amount
	gaining, losing, scale := b.products[to][:len(gradient)], b.products[from][:len(gradient)], b.t*amount
	for k := range gradient {
		gradient[k] += scale * (gaining[k] - losing[k])
	}
	return true
}
