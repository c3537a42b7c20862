package audit

import (
	"context"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
)

// GIZA returns the sources for one run, or for two of which the second has the sides of the first exchanged.
// A pair with more than maxLength words on a side is skipped.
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

func (s gizaSource) reversed() bool { return s.reverse }

func (s gizaSource) text(j job) corpus.TextPair { return s.run.Text(j.pair) }

func (s gizaSource) check(j job, logProb float64) error { return s.run.Check(j.pair, logProb) }

func (s gizaSource) newLoader() loader {
	return func(j job, p *viterbi3.Problem) []int {
		s.run.Build(j.pair, p)
		return j.pair.Alignment
	}
}

func (s gizaSource) doubt(ctx context.Context, lines int) string {
	if trained := s.run.TrainingPairs(ctx); trained > lines {
		return fmt.Sprintf("%s ends at pair %d, but the run's .perp file counts %d pairs: it may be cut off", s.run.Name(), lines, trained)
	}
	return ""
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

func (s gizaStream) next() (job, error) {
	pair, err := s.pairs.Next()
	if err != nil {
		return job{}, err
	}
	l, m := pair.Size()
	return job{number: pair.Number, l: l, m: m, skipped: min(l, m) == 0 || max(l, m) > s.maxLength, pair: pair}, nil
}
