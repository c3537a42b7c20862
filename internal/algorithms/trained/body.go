package trained

import (
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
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
	e.bytes([]byte(m.Method))
	e.flag(m.Lowercase)
	e.vocabulary(m.Source)
	e.vocabulary(m.Target)
	e.real(m.Decoding.Threshold)
	e.bytes([]byte(m.Decoding.Method.String()))
	if e.flag(m.Smoothed != nil); m.Smoothed != nil {
		e.smoothed(m.Smoothed)
	}
	for n, side := range m.Sides {
		if e.flag(side != nil); side == nil {
			continue
		}
		e.flag(m.Decoding.Use[n])
		if e.params(side.Params); m.Smoothed == nil {
			e.table(side.Table)
		}
	}
}

func (d *decoder) model() *Model {
	m := &Model{Method: string(d.bytes("description")), Lowercase: d.flag("case setting")}
	m.Source, m.Target = d.vocabulary("source vocabulary"), d.vocabulary("target vocabulary")
	m.Decoding.Threshold = d.real(0, 1, "threshold")
	method, err := corpus.ParseMethod(string(d.bytes("symmetrisation")))
	d.require(err == nil, "symmetrisation")
	m.Decoding.Method = method
	if d.flag("kind of lexicon") {
		m.Smoothed = d.smoothed()
	}
	words := [2]int{m.Source.Len(), m.Target.Len()}
	for n := range m.Sides {
		if !d.flag("list of directions") {
			d.require(m.Smoothed == nil, "list of directions")
			continue
		}
		m.Decoding.Use[n] = d.flag("list of directions")
		m.Sides[n] = &Side{Params: d.params(words[n])}
		if m.Smoothed == nil {
			m.Sides[n].Table = d.table(words[n], words[1-n])
		}
		d.require(m.Smoothed == nil || m.Sides[n].Params.Fertile == ibm.None, "kind of model")
	}
	d.require(m.Decoding.Use != [2]bool{}, "list of directions")
	return m
}

func (e *encoder) params(p *ibm.Params) {
	s := p.Shape
	for _, n := range []int32{
		s.Position.Source, s.Position.Target, s.Distortion.Source, s.Distortion.Target,
		s.JumpRows, s.FertilityRows, s.SourceClasses, s.TargetClasses, int32(p.Sequence), int32(p.Fertile),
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
	sequence, fertile := ibm.Kind(d.number(int(ibm.HMM), "kind of model")), ibm.Kind(d.number(int(ibm.Model4), "kind of model"))
	exact := d.flag("kind of search")
	share := func(least float32) float32 { return d.real(least, 1-ibm.Floor, "setting") }
	settings := ibm.Settings{
		Diagonal: d.real(0, maxDiagonal, "setting"), Null: share(ibm.Floor), JumpUniform: share(0),
		P1: share(0), DisplacementUniform: share(0),
	}
	contexts, sourceClasses, targetClasses := d.bytes("jump contexts"), d.bytes("word classes"), d.bytes("word classes")
	values := d.reals(0, 1, "table of probabilities")
	below := func(labels []uint8, n int32) bool {
		return n > 0 && (len(labels) == 0 || int32(slices.Max(labels)) < n)
	}
	d.require(int64(len(values)) == shape.Size(), "size of a table")
	d.require(sequence != ibm.None && (fertile == ibm.None || fertile >= ibm.Model3), "kind of model")
	d.require(sequence != ibm.HMM || below(contexts, shape.JumpRows-2), "jump table")
	d.require(fertile == ibm.None || int(shape.FertilityRows) == words && settings.P1 >= ibm.Floor, "fertility table")
	d.require(fertile != ibm.Model4 || below(sourceClasses, shape.SourceClasses) && below(targetClasses, shape.TargetClasses), "displacement table")
	if d.err != nil {
		return &ibm.Params{}
	}
	p := ibm.NewParams(shape, settings)
	p.Sequence, p.Fertile, p.Exact, p.P = sequence, fertile, exact, values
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
		e.rows(level.Counts.Rows(false))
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
		if d.require(rows.Starts[1] == 0, what); d.err != nil {
			return s
		}
		level.Counts = lexicon.CountsOf(rows, targets)
		s.Levels = append(s.Levels, level)
	}
	d.require(len(s.Levels) > 0 && s.Words().Letters == 0, what)
	return s
}
