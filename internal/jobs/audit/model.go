package audit

import (
	"context"
	"io"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// ModelOptions say what to audit under a model.
type ModelOptions struct {
	IBM int
	// Direction may be model.Both. An empty one is forward, unless the model has only the reverse.
	Direction model.Direction
	// AlignRules audits the links that the model's own aligner climbs to. Otherwise the climb follows GIZA++'s rules.
	// Either starts from the Viterbi alignment of the model before Model 3.
	AlignRules bool
	Pegging    bool
}

// Model returns the sources for a corpus under a model: one, or two for both directions.
func Model(m *model.Model, c *corpus.Corpus, o ModelOptions) ([]Source, error) {
	directions := []model.Direction{o.Direction}
	switch {
	case o.Direction == model.Both:
		directions = []model.Direction{model.Forward, model.Reverse}
	case o.Direction == "" && m.Direction() == model.Reverse:
		directions[0] = model.Reverse
	case o.Direction == "":
		directions[0] = model.Forward
	}
	var sources []Source
	for _, d := range directions {
		s := modelSource{options: o, corpus: c, reverse: d == model.Reverse}
		var err error
		if o.IBM == 3 {
			s.model3, err = m.Model3(c, d)
		} else {
			s.model4, err = m.Model4(c, d)
		}
		if err != nil {
			return nil, err
		}
		if s.reverse {
			s.corpus = c.Reversed()
		}
		sources = append(sources, s)
	}
	return sources, nil
}

type modelSource struct {
	options ModelOptions
	model3  *model.Model3Source // or nil
	model4  *model.Model4Source // or nil
	corpus  *corpus.Corpus      // with the generated words as the target
	reverse bool
}

func (s modelSource) IBM() int { return s.options.IBM }

func (modelSource) ClimbedHere() bool { return true }

func (s modelSource) Reversed() bool { return s.reverse }

func (s modelSource) climbing() (viterbi3.ClimbOptions, bool) {
	rules := viterbi3.GIZAOptions()
	rules.Pegging = s.options.Pegging
	return rules, !s.options.AlignRules
}

// nullCap is the cap of the words under GIZA++'s rules. The aligner's rules have none.
func (s modelSource) nullCap(p exact.Problem) int {
	if _, m := p.Size(); s.options.AlignRules {
		return m
	}
	return len(p.FertilityCosts(1)) - 1
}

func (s modelSource) text(j job) corpus.TextPair { return s.corpus.Text(j.number - 1) }

func (modelSource) check(job, float64) error { return nil }

func (modelSource) checkTables(error, int, int) error { return nil }

func (s modelSource) newBuilder() builder {
	if s.model3 != nil {
		p := new(exact.Model3)
		return builderOf(s.model3.NewBuilder(), p, &p.Problem, s.options.AlignRules)
	}
	p := new(exact.Model4)
	return builderOf(s.model4.NewBuilder(), p, &p.Problem, s.options.AlignRules)
}

// A modelBuilder is the builder of package model for one kind of costs.
type modelBuilder[Costs viterbi3.Problem | viterbi4.Problem] interface {
	Build(k int, costs *Costs) []int
	Climb(k int, costs *Costs) []int
}

// builderOf returns a builder that fills p, whose costs are given apart. With climb, its links are the aligner's.
func builderOf[Costs viterbi3.Problem | viterbi4.Problem](b modelBuilder[Costs], p exact.Problem, costs *Costs, climb bool) builder {
	build := b.Build
	if climb {
		build = b.Climb
	}
	return func(j job) (exact.Problem, []int) { return p, slices.Clone(build(j.number-1, costs)) }
}

func (s modelSource) open(context.Context) (jobStream, error) {
	return &corpusStream{corpus: s.corpus}, nil
}

type corpusStream struct {
	corpus *corpus.Corpus
	done   int
}

func (*corpusStream) close() {}

func (*corpusStream) doubt(context.Context) string { return "" }

func (s *corpusStream) next() (job, error) {
	if s.done == s.corpus.Len() {
		return job{}, io.EOF
	}
	pair := s.corpus.Pair(s.done)
	s.done++
	return job{number: s.done, l: len(pair.Source), m: len(pair.Target), skipped: pair.Empty()}, nil
}
