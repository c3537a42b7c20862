package relax

import (
	"cmp"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// roundingIterations of alternating minimisation are enough before the descent, whose moves are stronger.
const roundingIterations = 2

// A rounding is what local search makes of a start. Either solution is empty if it was not reached.
type rounding struct {
	seed    am.Solution // after a little alternating minimisation
	settled am.Solution // after descending from there with the moves of annealing
	err     error
}

// round changes nothing in the search, so it can run beside other work.
func (s *search) round(start am.Options) (r rounding) {
	start.Threads, start.Iterations = s.Threads, roundingIterations
	r.seed, r.err = s.problem.Minimize(s.ctx, start)
	if r.err == nil {
		r.settled, r.err = s.problem.Anneal(s.ctx, r.seed.Alignment, am.Schedule{})
	}
	return r
}

// keepRounding merges a rounding into the best links.
func (s *search) keepRounding(r rounding) error {
	s.keep(r.seed)
	err := s.merge(r.settled)
	return cmp.Or(r.err, err)
}

// roundBesidePlainAM runs the two at once if there is a second thread, since each mostly uses one. It returns the rounding's seed.
func (s *search) roundBesidePlainAM(start am.Options) (am.Solution, error) {
	done := make(chan rounding, 1)
	if parallel.Workers(s.Threads) > 1 {
		go func() { done <- s.round(start) }()
	} else {
		done <- s.round(start)
	}
	plainErr := s.minimize(s.plainIterations())
	r := <-done
	err := s.keepRounding(r)
	return r.seed, cmp.Or(plainErr, err)
}

// firstSweeps is the length of the first annealing runs. Each further pair is twice as long.
const firstSweeps = 8

// anneal runs ever longer chains, and merges their ends into the best links.
func (s *search) anneal(seed am.Solution, maxSweeps int, end time.Time) error {
	// One chain stays near the best links, and one roams from the seed. Two run whatever the number of threads.
	chains := []am.Schedule{{Hot: 0.2, Cold: 0.05}, {Hot: 0.45 * s.scale(), Cold: 0.1}}
	for run, sweeps := 0, firstSweeps; !s.closed(); run++ {
		s.report("annealing")
		began, ends := time.Now(), make([]am.Solution, len(chains))
		starts := []am.Solution{s.result.Best, seed}
		err := parallel.For(s.ctx, s.Threads, len(chains), func(_, n int) (err error) {
			chains[n].Sweeps, chains[n].Seed = sweeps, uint64(run*len(chains)+n)
			ends[n], err = s.problem.Anneal(s.ctx, starts[n].Alignment, chains[n])
			return err
		})
		for _, other := range ends {
			err = cmp.Or(err, s.merge(other))
		}
		if err != nil || sweeps > maxSweeps/2 {
			return err
		}
		affordable := float64(sweeps) * time.Until(end).Seconds() / time.Since(began).Seconds()
		sweeps *= 2
		if affordable < float64(sweeps) {
			sweeps = int(affordable)
			s.hurried = true
		}
		if sweeps < firstSweeps {
			break
		}
	}
	return nil
}

// merge combines the best parts of a solution and of the best one. Once the time is up, it only keeps the better.
func (s *search) merge(other am.Solution) error {
	worse := other
	if other.Alignment != nil && other.Energy < s.result.Best.Energy {
		worse = s.result.Best
		s.result.Best = other
	}
	if other.Alignment == nil || s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	merged, err := s.problem.Merge(s.ctx, s.result.Best.Alignment, worse.Alignment)
	s.keep(merged)
	return err
}

// uncross breaks the ties among the best links. Where rounding makes an equal energy look higher, it keeps the old figure.
func (s *search) uncross() error {
	tidy, err := s.problem.Uncross(s.result.Best.Alignment)
	tidy.Energy = min(tidy.Energy, s.result.Best.Energy)
	s.result.Best = tidy
	return err
}
