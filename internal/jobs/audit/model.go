package audit

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
)

// Model returns the sources for a corpus under a model: one, or two for both directions. An empty direction
// is the forward one, unless the model has only the other. The alignments to audit are climbed as GIZA++
// does it, from the Viterbi alignment of the model before Model 3.
func Model(m *model.Model, c *corpus.Corpus, d model.Direction, pegging bool) ([]Source, error) {
	directions := []model.Direction{d}
	switch {
	case d == model.Both:
		directions = []model.Direction{model.Forward, model.Reverse}
	case d == "" && m.Direction() == model.Reverse:
		directions[0] = model.Reverse
	case d == "":
		directions[0] = model.Forward
	}
	climb := viterbi3.GIZAOptions()
	climb.Pegging = pegging
	var sources []Source
	for _, d := range directions {
		problems, err := m.Model3(c, d)
		if err != nil {
			return nil, err
		}
		s := modelSource{problems: problems, corpus: c, reverse: d == model.Reverse, climb: climb}
		if s.reverse {
			s.corpus = c.Reversed()
		}
		sources = append(sources, s)
	}
	return sources, nil
}

type modelSource struct {
	problems *model.Model3Source
	corpus   *corpus.Corpus // with the generated words as the target
	reverse  bool
	climb    viterbi3.ClimbOptions
}

func (s modelSource) reversed() bool { return s.reverse }

func (s modelSource) text(j job) corpus.TextPair { return s.corpus.Text(j.number - 1) }

func (modelSource) check(job, float64) error { return nil }

func (modelSource) doubt(context.Context, int) string { return "" }

func (s modelSource) newLoader() loader {
	builder := s.problems.NewBuilder()
	var climber viterbi3.Climber
	return func(j job, p *viterbi3.Problem) []int {
		start := builder.Build(j.number-1, p)
		a := slices.Clone(start)
		if math.IsInf(climber.Climb(p, a, s.climb), 1) {
			copy(a, start) // Model 3 cannot generate the pair, so the simpler model's links are the best there are
		}
		return a
	}
}

func (s modelSource) open(context.Context) (jobStream, error) {
	return &corpusStream{corpus: s.corpus}, nil
}

type corpusStream struct {
	corpus *corpus.Corpus
	done   int
}

func (*corpusStream) close() {}

func (s *corpusStream) next() (job, error) {
	if s.done == s.corpus.Len() {
		return job{}, io.EOF
	}
	pair := s.corpus.Pair(s.done)
	s.done++
	return job{number: s.done, l: len(pair.Source), m: len(pair.Target), skipped: pair.Empty()}, nil
}
