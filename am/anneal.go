package am

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Schedule controls Anneal. The temperature, in nats, falls geometrically from Hot to Cold.
type Schedule struct {
	Sweeps    int
	Hot, Cold float64
	Seed      uint64
}

// Anneal improves start by simulated annealing. Each sweep draws every link from its distribution
// given all the others, and tries to move each word pair's tokens to another word together.
// The same moves then descend until a sweep gains next to nothing; with no sweeps, that descent is all.
//
// The result is never worse than start. If ctx ends, Anneal returns the better of start and its
// current links, together with the context's error.
func (p *Problem) Anneal(ctx context.Context, start Alignment, schedule Schedule) (Solution, error) {
	if schedule.Sweeps < 0 || schedule.Sweeps > 0 && !(0 < schedule.Cold && schedule.Cold <= schedule.Hot && schedule.Hot <= MaxLambda) {
		return Solution{}, fmt.Errorf("cannot anneal for %d sweeps from temperature %v down to %v", schedule.Sweeps, schedule.Hot, schedule.Cold)
	}
	links, err := p.flatten(start)
	if err != nil {
		return Solution{}, err
	}
	s := newShifter(newState(p, slices.Clone(links)))
	best := s.solution()
	best.Alignment = p.unflatten(links)
	err = s.anneal(ctx, schedule)
	if end := s.solution(); end.Energy <= best.Energy {
		best = end
	}
	return best, err
}

func (s *shifter) anneal(ctx context.Context, schedule Schedule) error {
	h := &sampler{rng: rand.New(rand.NewPCG(schedule.Seed, 0))}
	for sweep := range schedule.Sweeps {
		h.temperature = schedule.Hot * math.Pow(schedule.Cold/schedule.Hot, float64(sweep)/float64(max(schedule.Sweeps-1, 1)))
		if err := s.sweep(ctx, func() { s.gibbs(h); s.shiftAll(h) }); err != nil {
			return err
		}
	}
	h.temperature = 0
	for {
		change := 0.0
		err := s.sweep(ctx, func() {
			change += s.icm()
			change += s.shiftAll(h)
		})
		if err != nil || s.settled(change) {
			return err
		}
	}
}

// settledGain is the gain of a sweep, in nats for each token, below which a descent ends. A large corpus
// would otherwise need ever more sweeps, each of which improves a few links.
const settledGain = 1e-4

func (s *state) settled(change float64) bool { return -change <= settledGain*float64(len(s.tokens)) }

// gibbs draws a new link for each token of the open word.
func (s *state) gibbs(h *sampler) {
	for _, t := range fetched(s.sites) {
		s.put(t, h.draw(s.lift(t)))
	}
}

// A sampler makes the random choices at one temperature. At 0 they are greedy.
type sampler struct {
	temperature float64
	rng         *rand.Rand
	near        []choice
}

// A choice is an index with the total weight of the choices up to it.
type choice struct {
	index int
	upTo  float64
}

// negligible is the excess cost, in temperatures, from which a choice is never drawn.
const negligible = 9

// draw returns an index with probability in proportion to exp(−cost/temperature).
func (h *sampler) draw(costs []float64) int {
	least := minimum(costs)
	if h.temperature == 0 {
		return slices.Index(costs, least)
	}
	h.near = h.near[:0]
	limit := least + negligible*h.temperature
	for n, cost := range costs {
		if cost <= limit {
			h.near = append(h.near, choice{index: n})
		}
	}
	if len(h.near) == 1 {
		return h.near[0].index
	}
	total := 0.0
	for n, c := range h.near {
		total += math.Exp((least - costs[c.index]) / h.temperature)
		h.near[n].upTo = total
	}
	point := total * h.rng.Float64()
	for _, c := range h.near {
		if point < c.upTo {
			return c.index
		}
	}
	return slices.Index(costs, least)
}

// allowance draws the change in energy below which a move is accepted (Metropolis's rule).
func (h *sampler) allowance() float64 { return h.temperature*h.rng.ExpFloat64() - moveTolerance }

// alwaysShifted is the number of tokens up to which a word pair is tried in every sweep.
const alwaysShifted = 4

// largestShift draws the size of the largest word pairs to try. Large ones cost the most
// to try and seldom move, so their chance falls with their size, except in the final descent.
func (h *sampler) largestShift() float64 {
	if h.temperature == 0 {
		return math.Inf(1)
	}
	return alwaysShifted / h.rng.Float64()
}
