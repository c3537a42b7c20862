package audit

import (
	"context"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
)

// GIZA returns the sources for one run, or for two of which the second has the sides of the first exchanged.
// A pair with more than maxLength words on a side is skipped. Under a run's final tables, the alignments
// to audit are climbed from the run's own, by the run's rules.
func GIZA(maxLength int, runs ...*giza.Run) []Source {
	var sources []Source
	for k, run := range runs {
		sources = append(sources, gizaSource{run, k > 0, maxLength})
	}
	return sources
}

type gizaSource struct {
	run       *giza.Run
	reverse   bool
	maxLength int
}

func (s gizaSource) IBM() int { return s.run.IBM() }

func (s gizaSource) ClimbedHere() bool { return s.run.Final() }

func (s gizaSource) Reversed() bool { return s.reverse }

func (s gizaSource) climbing() (viterbi3.ClimbOptions, bool) {
	return s.run.ClimbOptions(), s.run.Final()
}

func (s gizaSource) nullCap(exact.Problem) int { return s.run.MaxFertility() }

func (s gizaSource) text(j job) corpus.TextPair { return s.run.Text(j.pair) }

func (s gizaSource) check(j job, logProb float64) error { return s.run.Check(j.pair, logProb) }

func (s gizaSource) checkTables(first error, mismatches, pairs int) error {
	return s.run.CheckTables(first, mismatches, pairs)
}

func (s gizaSource) newBuilder() builder {
	p := exact.New(s.run.IBM())
	return func(j job) (exact.Problem, []int) {
		s.run.Build(j.pair, p)
		return p, j.pair.Alignment
	}
}

func (s gizaSource) open(ctx context.Context) (jobStream, error) {
	pairs, err := s.run.Pairs(ctx)
	return gizaStream{pairs, s.maxLength}, err
}

type gizaStream struct {
	pairs     *giza.Stream
	maxLength int
}

func (s gizaStream) close() { s.pairs.Close() }

func (s gizaStream) doubt(ctx context.Context) string { return s.pairs.Doubt(ctx) }

func (s gizaStream) next() (job, error) {
	pair, err := s.pairs.Next()
	if err != nil {
		return job{}, err
	}
	l, m := pair.Size()
	return job{number: pair.Number, l: l, m: m, skipped: min(l, m) == 0 || max(l, m) > s.maxLength, pair: pair}, nil
}
