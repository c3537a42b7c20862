package model

import (
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/decode"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/viterbi3"
)

// A Model3Source states the Model 3 search problem of each pair of a corpus. It is safe for concurrent use.
type Model3Source struct{ problems }

// Model3 prepares the problems of c in the Forward or Reverse direction. In the reverse one, a
// problem's source words are the target words of c. The model must have a stage of Model 3 or 4.
// After Model 4, the tables are its lexicon and fertilities, with distortions counted from its alignments.
func (m *Model) Model3(c *corpus.Corpus, d Direction) (*Model3Source, error) {
	direction, err := m.single(d)
	if err != nil {
		return nil, err
	}
	if !m.hasFertilities(direction) {
		return nil, fmt.Errorf("the model (%v) has no Model 3 stage: train one with option Schedule 1:5,hmm:5,3:3", m)
	}
	return &Model3Source{problems{decode.NewText(m.contents, c, nil), direction}}, nil
}

// A Model3Builder fills problems. It reuses its memory, and serves one goroutine at a time.
type Model3Builder struct{ builder }

// NewBuilder returns a builder for one goroutine.
func (s *Model3Source) NewBuilder() *Model3Builder {
	return &Model3Builder{builder{problems: s.problems}}
}

// Build sets p to the problem of pair k. It returns the start for a climb, which is the Viterbi
// alignment of the model before Model 3 and may exceed the fertility caps. The next call
// overwrites it. For an empty pair, Build returns nil and leaves p as it is.
func (b *Model3Builder) Build(k int, p *viterbi3.Problem) (start []int) {
	return b.build(k, ibm.None, fillModel3(p))
}

// Climb is Build, but returns the end of the climb that training and aligning do under Model 3.
// That climb repairs its start, and has no cap on its steps or on NULL's links.
// If Model 3 cannot explain the pair, Climb returns the start.
func (b *Model3Builder) Climb(k int, p *viterbi3.Problem) []int {
	return b.build(k, ibm.Model3, fillModel3(p))
}

func fillModel3(p *viterbi3.Problem) filler {
	return func(params *ibm.Params, pair corpus.Pair, emission *ibm.Grid) {
		ibm.FillModel3(p, params, pair, emission)
	}
}
