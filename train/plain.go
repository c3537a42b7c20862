package train

import (
	"context"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/trained"
	"github.com/exalign/exalign/internal/ground/sides"
	"github.com/exalign/exalign/model"
)

// plainSettings are GIZA++'s, with Moses' share of uniform displacements.
func plainSettings() ibm.Settings {
	return ibm.Settings{Null: 0.4, JumpUniform: 0.2, P1: 0.02, DisplacementUniform: 0.4}
}

// trainPlain takes each direction through the schedule on its own.
func trainPlain(ctx context.Context, c *corpus.Corpus, stats sides.BySide[lexicon.Statistics], o Options, m *trained.Model, result *Result) error {
	m.Method = fmt.Sprintf("%v %v", o.Schedule, o.Estimator)
	classes, err := wordClasses(ctx, c, stats, o)
	if err != nil {
		return err
	}
	progress := &reporter{report: o.Progress, total: o.Schedule.iterations()}
	if o.Direction == model.Both {
		progress.total *= 2
	}
	known, names := m.Knowledge(c, o.Priors), sides.ByDirection[model.Direction]{Forward: model.Forward, Reverse: model.Reverse}
	for _, d := range sides.Directions() {
		if !*m.Decoding.Use.Of(d) {
			continue
		}
		params := newParams(o.Schedule, d, stats, classes)
		params.Exact = o.ExactSearch
		progress.direction = *names.Of(d)
		t := newTrainer(c, known, d, params, o.Threads, progress)
		table, err := o.Estimator.fit(ctx, t, o.Schedule)
		if err != nil {
			return err
		}
		table.Unigram = stats.Of(d.Explained()).Unigram()
		*m.Directions.Of(d) = &trained.Directional{Params: params, Table: table}
		result.Unproven += int(t.unproven.Load())
	}
	if o.Schedule[len(o.Schedule)-1].Model.hasFertilities() {
		result.FellBack = countUnexplained(c, m.Decoding.Use)
	}
	return nil
}

func countUnexplained(c *corpus.Corpus, use sides.ByDirection[bool]) int {
	n, reversed := 0, c.Reversed()
	for k := range c.Len() {
		if use.Forward && !ibm.Explains(c.Pair(k)) || use.Reverse && !ibm.Explains(reversed.Pair(k)) {
			n++
		}
	}
	return n
}

// newParams returns uniform tables for the models of a schedule.
func newParams(s Schedule, d sides.Direction, stats sides.BySide[lexicon.Statistics], classes sides.BySide[[]uint8]) *ibm.Params {
	given, explained := stats.Of(d.Given()), stats.Of(d.Explained())
	givenClasses, explainedClasses := *classes.Of(d.Given()), *classes.Of(d.Explained())
	var shape ibm.Shape
	extent := ibm.Extent{Source: int32(min(given.Longest, ibm.MaxExtent)), Target: int32(min(explained.Longest, ibm.MaxExtent))}
	if s.Has(Model2) {
		shape.Position = extent
	}
	if s.Has(HMM) {
		shape.JumpRows = ibm.SharedJumpRows
	}
	if s.Has(Model3) || s.Has(Model4) {
		shape.Distortion, shape.FertilityRows = extent, int32(len(given.Frequency))
	}
	if s.Has(Model4) {
		shape.SourceClasses, shape.TargetClasses = countLabels(givenClasses), countLabels(explainedClasses)
	}
	params := ibm.NewParams(shape, plainSettings())
	params.SourceClass, params.TargetClass = givenClasses, explainedClasses
	return params
}
