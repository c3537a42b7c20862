package model

import (
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/decode"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/viterbi4"
)

// A Model4Source states the Model 4 search problem of each pair of a corpus. It is safe for concurrent use.
type Model4Source struct{ problems }

// Model4 is [Model.Model3] for Model 4, which must be the model's last stage.
func (m *Model) Model4(c *corpus.Corpus, d Direction) (*Model4Source, error) {
	direction, err := m.single(d)
	if err != nil {
		return nil, err
	}
	if m.directional(direction).Params.FertilityModel != ibm.Model4 {
		return nil, fmt.Errorf("the model (%v) has no Model 4 stage: train one with option Schedule 1:5,hmm:5,3:3,4:3", m)
	}
	return &Model4Source{problems{decode.NewText(m.contents, c, nil), direction}}, nil
}

// A Model4Builder fills problems. It reuses its memory, and serves one goroutine at a time.
type Model4Builder struct{ builder }

// NewBuilder returns a builder for one goroutine.
func (s *Model4Source) NewBuilder() *Model4Builder {
	return &Model4Builder{builder{problems: s.problems}}
}

// Build is [Model3Builder.Build] for Model 4. The start is the same.
func (b *Model4Builder) Build(k int, p *viterbi4.Problem) (start []int) {
	return b.build(k, ibm.None, fillModel4(p))
}

// Climb is Build, but returns the end of the climb that training and aligning do under Model 4.
// That climb repairs its start, and then makes the best change of one target word after another.
// If Model 4 cannot explain the pair, Climb returns the start.
func (b *Model4Builder) Climb(k int, p *viterbi4.Problem) []int {
	return b.build(k, ibm.Model4, fillModel4(p))
}

func fillModel4(p *viterbi4.Problem) filler {
	return func(params *ibm.Params, pair corpus.Pair, emission *ibm.Grid) {
		ibm.FillModel4(p, params, pair, emission)
	}
}
