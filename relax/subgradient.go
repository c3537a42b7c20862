package relax

import "context"

// A subgradientAscent raises the Lagrangian with exact knapsacks, whose maximum lies above that of the
// smoother's. It is slow to get near it, so it starts from the smoother's multipliers.
//
// The subgradient in u_t is 1 less the number of words that chose token t. That in a link's v is 1 if
// only its position chose it, and −1 if only its word did. The steps zigzag around the maximum, so
// their running mean has a higher value than they do, L being concave.
type subgradientAscent struct {
	g             *lagrangian
	current, mean multipliers
	direction     multipliers // the mean of the subgradients, with the older ones fading
	chosen        []int8      // by link: −1 if its word chose it; 0 between steps
	norms         []float64   // by token: its part of the direction's squared length
	steps         int
}

const (
	// deflection is the part of the last direction that the next one keeps.
	deflection = 0.5
	// overshoot multiplies Polyak's step, which would just reach the energy if the function were linear.
	overshoot = 1.5
	// meanWindow is the part of the steps so far over which the mean mostly runs.
	meanWindow = 0.1
)

func newSubgradientAscent(g *lagrangian, start multipliers) *subgradientAscent {
	return &subgradientAscent{
		g: g, current: start.clone(), mean: start.clone(), direction: g.newMultipliers(),
		chosen: make([]int8, len(start.links)), norms: make([]float64, len(start.tokens)),
	}
}

// step moves on from the current multipliers, at which L was last evaluated and was gap below the energy.
// The u of a token that no word ever chooses rises by length, or by less if the gap is nearly closed.
func (a *subgradientAscent) step(ctx context.Context, length, gap float64) error {
	if err := a.turn(ctx); err != nil {
		return err
	}
	norm := 0.0
	for _, part := range a.norms {
		norm += part
	}
	if norm > 0 {
		length = min(length, overshoot*max(gap, 0)*(1-deflection)/norm)
	}
	a.steps++
	newest := 1 / (1 + meanWindow*float64(a.steps)) // the part of the mean that the new multipliers make up
	return a.g.each(ctx, a.g.tokenJobs, func(_, t int) {
		a.current.tokens[t] += length * a.direction.tokens[t]
		a.mean.tokens[t] += newest * (a.current.tokens[t] - a.mean.tokens[t])
		if a.current.links != nil {
			a.moveLinks(t, float32(length), float32(newest))
		}
	})
}

func (a *subgradientAscent) moveLinks(t int, length, newest float32) {
	direction := a.g.row(a.direction.links, t)
	v, mean := a.g.row(a.current.links, t)[:len(direction)], a.g.row(a.mean.links, t)[:len(direction)]
	for i, d := range direction {
		v[i] += length * d
		mean[i] += newest * (v[i] - mean[i])
	}
}

// turn takes the subgradient into the direction, and sets the norms.
func (a *subgradientAscent) turn(ctx context.Context) error {
	g, direction := a.g, a.direction
	for t, d := range direction.tokens {
		direction.tokens[t] = deflection*d + (1 - deflection)
	}
	for _, s := range g.byWords {
		for _, item := range s.chosen {
			if direction.links == nil {
				direction.tokens[item] -= 1 - deflection
			} else {
				a.chosen[item] = -1
			}
		}
	}
	for _, s := range g.byPositions {
		for _, link := range s.chosen {
			direction.links[link] += float32((1 - deflection) / deflection) // turnLinks is yet to fade it
		}
	}
	return g.each(ctx, g.tokenJobs, func(_, t int) {
		a.norms[t] = 0
		if direction.links != nil {
			a.turnLinks(t)
		}
		a.norms[t] += direction.tokens[t] * direction.tokens[t]
	})
}

// turnLinks takes the words' choices among token t's links into the direction.
// Of the links to its repeats, a word means the allowed one of highest profit.
func (a *subgradientAscent) turnLinks(t int) {
	g := a.g
	direction, v := g.row(a.direction.links, t), g.row(a.current.links, t)
	allowed := func(i int32) bool { return g.forbidden == nil || !g.forbidden[g.firstLink[t]+i] }
	chosen := a.chosen[g.firstLink[t]:][:len(direction)]
	repeats := g.repeats[g.pairOf[t]]
	for n, r := range repeats {
		if chosen[r.first] == 0 {
			continue
		}
		best := r.first
		for _, other := range repeats[n:] {
			if other.first == r.first && allowed(other.position) && (v[other.position] > v[best] || !allowed(best)) {
				best = other.position
			}
		}
		chosen[r.first] = 0
		chosen[best] = -1
	}
	keep, words, norm := float32(deflection), 0, float32(0)
	for i, d := range direction {
		d = keep*d + (1-keep)*float32(chosen[i])
		direction[i] = (d + 1) - 1 // which rounds a faded component to 0 before it is subnormal, and slow
		words -= int(chosen[i])
		norm += d * d
	}
	clear(chosen)
	a.direction.tokens[t] -= (1 - deflection) * float64(words)
	a.norms[t] = float64(norm)
}
