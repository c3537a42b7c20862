package am

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// DefaultIterations is the paper's number of iterations for each model.
const DefaultIterations = 15

// Options control Minimize. The zero value gives the paper's scheme.
type Options struct {
	// Iterations is the most that are run for one model. The default is DefaultIterations.
	Iterations int
	// Threads is the number of workers. The default is one for each core. It does not affect the result.
	Threads int
	// Start, if not nil, is the alignment to improve. It is not changed.
	Start Alignment
	// Fractional, if not nil, gives the first parameters as its relative frequencies, in place of
	// the co-occurrence counts. The HMMs take only the lexicon from it. It excludes Start.
	Fractional Fractional
	// Progress, if not nil, is called after each iteration.
	Progress func(Progress)
}

// Progress describes the alignment after one iteration.
type Progress struct {
	Objective Objective // IBM1 while that model prepares the start of another
	Iteration int       // counted from 1 for each objective
	Energy    float64
	Entries   int
}

// Minimize runs the paper's alternating minimisation (section 3.2). Each iteration takes the Viterbi
// links under the current relative frequencies, then runs one sweep of iterated conditional modes.
// Neither step raises the energy, and it stops early once an iteration gains nothing.
//
// Without a start it minimises IBM-1 first, from the co-occurrence counts, as the paper does.
// If ctx ends, it returns the best solution so far together with the context's error.
func (p *Problem) Minimize(ctx context.Context, o Options) (Solution, error) {
	if o.Iterations < 0 {
		return Solution{}, fmt.Errorf("the number of iterations is %d, but cannot be negative", o.Iterations)
	}
	links, err := p.start(ctx, o)
	if links == nil {
		return Solution{}, err
	}
	s := newState(p, links)
	if err == nil {
		err = s.alternate(ctx, o, o.Start == nil && (o.Fractional != nil || p.objective == IBM1))
	}
	return s.solution(), err
}

// start returns the first links, or nil if the options are wrong.
func (p *Problem) start(ctx context.Context, o Options) ([]uint16, error) {
	switch {
	case o.Start != nil && o.Fractional != nil:
		return nil, errors.New("give either an alignment or a fractional solution to start from, not both")
	case o.Start != nil:
		return p.flatten(o.Start)
	case o.Fractional != nil:
		if err := p.checkFractional(o.Fractional); err != nil {
			return nil, err
		}
		links := make([]uint16, len(p.tokens))
		return links, p.decode(ctx, o.Threads, links, o.Fractional.evidence())
	}
	ibm1 := *p
	ibm1.objective = IBM1
	links := make([]uint16, len(p.tokens))
	if err := ibm1.decode(ctx, o.Threads, links, p.cooccurrence()); err != nil || p.objective == IBM1 {
		return links, err
	}
	return links, newState(&ibm1, links).alternate(ctx, o, true)
}

// alternate runs the iterations. If decoded is set, the links are the first one's Viterbi links already.
func (s *state) alternate(ctx context.Context, o Options, decoded bool) error {
	last, _ := s.energy()
	for iteration := 1; iteration <= cmp.Or(o.Iterations, DefaultIterations); iteration++ {
		if iteration > 1 || !decoded {
			if err := s.viterbi(ctx, o.Threads); err != nil {
				return err
			}
		}
		var sum lexiconSum
		if err := s.sweep(ctx, func() { s.icm(); s.addColumn(&sum) }); err != nil {
			return err
		}
		energy := s.energyWith(sum)
		if o.Progress != nil {
			o.Progress(Progress{s.objective, iteration, energy, sum.entries})
		}
		if energy > last-moveTolerance {
			break
		}
		last = energy
	}
	return nil
}
