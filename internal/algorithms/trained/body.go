package trained

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// The body of a model file, version 1. Each part has its encoder and then its decoder, which
// checks all that inference relies on. A change to either needs a new version.

// Bounds on the file's numbers, far beyond what training gives.
const (
	maxCount    = 1e12
	maxDiagonal = 50
	maxWeight   = 1e3
	maxLetters  = 100
)

func (e *encoder) model(m *Model) {
	e.text(m.Method)
	e.flag(m.Lowercase)
	e.vocabulary(m.Words.Source)
	e.vocabulary(m.Words.Target)
	e.real(m.Decoding.Threshold)
	e.text(m.Decoding.Method.String())
	e.flag(m.Smoothed != nil)
	if m.Smoothed != nil {
		e.smoothed(m.Smoothed)
	}
	for _, direction := range sides.Directions() {
		directional := *m.Directions.Of(direction)
		e.flag(directional != nil)
		if directional == nil {
			continue
		}
		e.flag(*m.Decoding.Use.Of(direction))
		e.params(directional.Params)
		if m.Smoothed == nil {
			e.table(directional.Table)
		}
	}
}

func (d *decoder) model() *Model {
	m := &Model{}
	m.Method = d.text("description")
	m.Lowercase = d.flag("case setting")
	m.Words.Source = d.vocabulary("source vocabulary")
	m.Words.Target = d.vocabulary("target vocabulary")
	m.Decoding.Threshold = d.real(0, 1, "threshold")
	method, err := corpus.ParseMethod(d.text("symmetrisation"))
	d.require(err == nil, "symmetrisation")
	m.Decoding.Method = method
	smoothed := d.flag("kind of lexicon")
	if smoothed {
		m.Smoothed = d.smoothed()
	}
	for _, direction := range sides.Directions() {
		present := d.flag("list of directions")
		d.require(present || !smoothed, "list of directions")
		if present {
			*m.Decoding.Use.Of(direction) = d.flag("list of directions")
			*m.Directions.Of(direction) = d.directional(m, direction)
		}
	}
	d.require(m.Decoding.Use.Forward || m.Decoding.Use.Reverse, "list of directions")
	return m
}

func (d *decoder) directional(m *Model, direction sides.Direction) *Directional {
	given, explained := *m.Words.Of(direction.Given()), *m.Words.Of(direction.Explained())
	directional := &Directional{Params: d.params(given.Len())}
	if m.Smoothed == nil {
		directional.Table = d.table(given.Len(), explained.Len())
	}
	d.require(m.Smoothed == nil || directional.Params.FertilityModel == ibm.None, "kind of model")
	return directional
}

func (e *encoder) params(p *ibm.Params) {
	s := p.Shape
	for _, n := range []int32{
		s.Position.Source, s.Position.Target, s.Distortion.Source, s.Distortion.Target,
		s.JumpRows, s.FertilityRows, s.SourceClasses, s.TargetClasses, int32(p.SequenceModel), int32(p.FertilityModel),
	} {
		e.number(int(n))
	}
	e.flag(p.Exact)
	for _, x := range []float32{p.Diagonal, p.Null, p.JumpUniform, p.P1, p.DisplacementUniform} {
		e.real(x)
	}
	e.bytes(p.Context)
	e.bytes(p.SourceClass)
	e.bytes(p.TargetClass)
	e.reals(p.P)
}

// params never returns nil.
func (d *decoder) params(words int) *ibm.Params {
	size := func(most int) int32 { return int32(d.number(most, "size of a table")) }
	extent := func() ibm.Extent { return ibm.Extent{Source: size(ibm.MaxExtent), Target: size(ibm.MaxExtent)} }
	shape := ibm.Shape{
		Position: extent(), Distortion: extent(), JumpRows: size(math.MaxUint8 + 3), FertilityRows: size(words),
		SourceClasses: size(ibm.MaxClasses), TargetClasses: size(ibm.MaxClasses),
	}
	sequence := ibm.Kind(d.number(int(ibm.HMM), "kind of model"))
	fertility := ibm.Kind(d.number(int(ibm.Model4), "kind of model"))
	exact := d.flag("kind of search")
	share := func(least float32) float32 { return d.real(least, 1-ibm.Floor, "setting") }
	settings := ibm.Settings{
		Diagonal: d.real(0, maxDiagonal, "setting"), Null: share(ibm.Floor), JumpUniform: share(0),
		P1: share(0), DisplacementUniform: share(0),
	}
	contexts := d.bytes("jump contexts")
	sourceClasses := d.bytes("word classes")
	targetClasses := d.bytes("word classes")
	values := d.reals(0, 1, "table of probabilities")
	below := func(labels []uint8, n int32) bool {
		return n > 0 && (len(labels) == 0 || int32(slices.Max(labels)) < n)
	}
	d.require(int64(len(values)) == shape.Size(), "size of a table")
	d.require(sequence != ibm.None && (fertility == ibm.None || fertility >= ibm.Model3), "kind of model")
	d.require(sequence != ibm.HMM || below(contexts, shape.JumpRows-2), "jump table")
	d.require(fertility == ibm.None || int(shape.FertilityRows) == words && settings.P1 >= ibm.Floor, "fertility table")
	d.require(fertility != ibm.Model4 || below(sourceClasses, shape.SourceClasses) && below(targetClasses, shape.TargetClasses), "displacement table")
	if d.err != nil {
		return &ibm.Params{}
	}
	p := ibm.NewParams(shape, settings)
	p.SequenceModel, p.FertilityModel, p.Exact, p.P = sequence, fertility, exact, values
	p.Context, p.SourceClass, p.TargetClass = contexts, sourceClasses, targetClasses
	return p
}

func (e *encoder) table(t *lexicon.Table) {
	e.rows(t.Rows)
	e.reals(t.Backoff)
	e.reals(t.Base)
	e.reals(t.Unigram)
}

func (d *decoder) table(sources, targets int) *lexicon.Table {
	const what = "lexicon"
	t := &lexicon.Table{
		Rows: d.rows(sources, targets, 0, 1, what), Backoff: d.reals(0, 1, what), Base: d.reals(0, 1, what),
		Unigram: d.reals(1/maxCount, 1, what),
	}
	d.require(len(t.Unigram) == targets, what)
	d.require(len(t.Backoff)+len(t.Base) == 0 || len(t.Backoff) == sources && len(t.Base) == targets, what)
	return t
}

func (e *encoder) smoothed(s *lexicon.Smoothed) {
	e.real(s.Spelling.Least)
	e.real(s.Spelling.Count)
	e.real(s.RatePrior)
	e.number(len(s.Levels))
	for _, level := range s.Levels {
		e.number(int(level.Letters))
		e.real(level.Prior)
		for _, classes := range []lexicon.Classes{level.Source, level.Target} {
			e.vocabulary(classes.Keys)
			e.reals(classes.Rarity)
		}
		e.rows(level.Counts.Rows(sides.Forward))
	}
}

func (d *decoder) smoothed() *lexicon.Smoothed {
	const what = "table of link counts"
	classes := func() lexicon.Classes {
		c := lexicon.Classes{Keys: d.vocabulary(what), Rarity: d.reals(1, maxCount, what)}
		d.require(len(c.Rarity) == c.Keys.Len(), what)
		return c
	}
	s := &lexicon.Smoothed{Spelling: lexicon.Spelling{Least: d.real(0, 1-1/maxWeight, what), Count: d.real(0, maxWeight, what)}}
	s.RatePrior = d.real(0, maxWeight, what)
	for range d.number(lexicon.MaxLevels, what) {
		level := lexicon.Level{Letters: int32(d.number(maxLetters, what)), Prior: d.real(1/maxWeight, maxWeight, what), Source: classes(), Target: classes()}
		sources, targets := level.Source.Keys.Len(), level.Target.Keys.Len()
		rows := d.rows(sources, targets, 1/maxCount, maxCount, what)
		d.require(rows.Starts[1] == 0, what)
		if d.err != nil {
			return s
		}
		level.Counts = lexicon.CountsOf(rows, targets)
		s.Levels = append(s.Levels, level)
	}
	d.require(len(s.Levels) > 0 && s.Words().Letters == 0, what)
	return s
}
