// Package ibm does inference on one sentence pair under IBM Models 1 to 4 (Brown et al. 1993) and
// the HMM (Vogel et al. 1996): link posteriors, the best alignment and expected counts.
//
// It knows no lexicon. The caller supplies t(f|e) as a grid, and gets back the counts of the other
// parameters as a list of events, from which an Estimator makes the next parameters.
package ibm

import (
	"slices"

	"github.com/exalign/exalign/corpus"
)

// Kind names a model. The values are part of the model file.
type Kind uint8

// The models. Those up to the HMM are sequence models, with exact inference. The rest are fertility models.
const (
	None Kind = iota
	Model1
	Model2
	HMM
	Model3
	Model4
)

// These sizes fix the layout of the tables, and so are part of the model file.
const (
	// MaxFertility is the most links that a source word has in Models 3 and 4, as in GIZA++.
	MaxFertility = 9
	// MaxExtent is the largest position and length with parameters of its own in Models 2 and 3.
	// Beyond it the positions are uniform.
	MaxExtent = 100
	// MaxClasses is the most word classes on a side, class 0 included.
	MaxClasses = 256
	// SharedJumpRows are the rows of jumps that every HMM has: for all words, for the start and for the end.
	SharedJumpRows = 3

	band      = 10         // longer HMM jumps share one parameter
	jumpWidth = 2*band + 2 // the jumps from −band to band, then the shared one
	reach     = 30         // longer Model 4 displacements have only the uniform part
	headWidth = 2*reach + 1
)

// Floor is the least probability that any parameter has in a score, as in GIZA++.
const Floor = 1e-7

// A Family is one table of conditional distributions, with a row for each condition.
type Family int

// The families. Positions count from 1, l is the source length and m the target length.
const (
	Position   Family = iota // Model 2: a(i | j, l)
	Jump                     // HMM: p(i − i' | context of e_i'), then a row for the start and one for the end
	Distortion               // Model 3: d(j | i, m)
	Fertility                // Models 3 and 4: n(φ | e)
	Head                     // Model 4: d1(j − centre of the previous cept | class of that cept's e, class of f_j)
	Tail                     // Model 4: d>1(j − previous j of the cept | class of f_j)
	Families
)

// An Extent is the largest source and target length that a position table covers.
type Extent struct{ Source, Target int32 }

// Shape sizes the tables. Those of the models that are not used have size zero.
type Shape struct {
	Position, Distortion         Extent
	JumpRows                     int32 // the number of contexts, plus two
	FertilityRows                int32 // the size of the source vocabulary; row 0 serves unknown words
	SourceClasses, TargetClasses int32
}

// Size returns the number of parameters.
func (s Shape) Size() int64 {
	triangle := func(n int32) int64 { return int64(n) * int64(n+1) / 2 }
	return (triangle(s.Position.Source)+int64(s.Position.Source))*int64(s.Position.Target) +
		int64(s.JumpRows)*jumpWidth +
		triangle(s.Distortion.Target)*int64(s.Distortion.Source) +
		int64(s.FertilityRows)*(MaxFertility+1) +
		int64(s.TargetClasses)*(int64(s.SourceClasses)*headWidth+reach)
}

// Settings are the parameters that training does not estimate. Each lies in [0, 1] but Diagonal.
type Settings struct {
	// Diagonal, if positive, gives Model 1 the position weights exp(−Diagonal·|i/l − j/m|) of
	// Dyer et al. (2013), and NULL the probability Null.
	Diagonal float32
	// Null is the probability of a NULL link in the HMM.
	Null float32
	// JumpUniform is the share of the uniform distribution in the HMM's jumps.
	JumpUniform float32
	// P1 is the probability of a NULL link after each other link, in Models 3 and 4.
	P1 float32
	// DisplacementUniform is the share of the uniform distribution in Model 4's displacements.
	DisplacementUniform float32
}

// Params are all parameters of one direction, apart from the lexicon.
type Params struct {
	// SequenceModel is the model in use if FertilityModel is None. Otherwise it gives the start of the
	// search, and aligns the pairs that the fertility model cannot explain.
	SequenceModel, FertilityModel Kind
	// Exact makes Models 3 and 4 search for the proven optimum, where they would otherwise climb.
	Exact bool
	Settings
	Shape Shape
	// Context gives each source word its row of jumps. SourceClass and TargetClass give each word
	// its class. A word beyond the end of a list has 0.
	Context, SourceClass, TargetClass []uint8
	// P holds the rows of all families, end to end.
	P []float32

	starts []int32           // row r is P[starts[r]:starts[r+1]]
	first  [Families + 1]int // each family's first row
}

// NewParams returns parameters of the given shape in which every row is uniform.
func NewParams(shape Shape, settings Settings) *Params {
	p := &Params{Shape: shape, Settings: settings, P: make([]float32, 0, shape.Size()), starts: []int32{0}}
	add := func(family Family, rows int32, width int) {
		for range rows {
			for range width {
				p.P = append(p.P, 1/float32(width))
			}
			p.starts = append(p.starts, int32(len(p.P)))
		}
		for later := family + 1; later <= Families; later++ {
			p.first[later] = len(p.starts) - 1
		}
	}
	for l := range int(shape.Position.Source) {
		add(Position, shape.Position.Target, l+2)
	}
	add(Jump, shape.JumpRows, jumpWidth)
	for m := range int(shape.Distortion.Target) {
		add(Distortion, shape.Distortion.Source, m+1)
	}
	add(Fertility, shape.FertilityRows, MaxFertility+1)
	add(Head, shape.SourceClasses*shape.TargetClasses, headWidth)
	add(Tail, shape.TargetClasses, reach)
	return p
}

// rows returns the first row of a family and the one after its last.
func (p *Params) rows(f Family) (first, end int) { return p.first[f], p.first[f+1] }

// span returns where a row begins and ends in P.
func (p *Params) span(row int) (start, end int) { return int(p.starts[row]), int(p.starts[row+1]) }

// rowOf returns the row and the family of an index into P.
func (p *Params) rowOf(index int32) (int, Family) {
	row, _ := slices.BinarySearch(p.starts, index+1)
	family := Position
	for row-1 >= p.first[family+1] {
		family++
	}
	return row - 1, family
}

// noRow stands for a row beyond the extent of its table.
const noRow = -1

// start returns the index in P of row r of a family.
func (p *Params) start(f Family, r int) int { return int(p.starts[p.first[f]+r]) }

func (p *Params) positionRow(j, l int) int {
	e := p.Shape.Position
	if l > int(e.Source) || j >= int(e.Target) {
		return noRow
	}
	return p.start(Position, (l-1)*int(e.Target)+j)
}

func (p *Params) distortionRow(i, m int) int {
	e := p.Shape.Distortion
	if i > int(e.Source) || m > int(e.Target) {
		return noRow
	}
	return p.start(Distortion, (m-1)*int(e.Source)+i-1)
}

func labelOf(labels []uint8, w corpus.Word) int {
	if int(w) >= len(labels) {
		return 0
	}
	return int(labels[w])
}
