// Package giza reads the files of a GIZA++ or MGIZA run, as far as they describe its Model 3
// alignments, and writes links in its A3 format.
package giza

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/viterbi3"
)

// Options control Open. The zero value takes everything from the run's files.
type Options struct {
	// Iteration is the iteration to audit, counted over Models 3 to 6. Zero means the last that can be.
	Iteration int
	// SourceVocabulary and TargetVocabulary replace the .vcb files that the run's settings name.
	SourceVocabulary, TargetVocabulary string
	// P1, if positive, replaces the NULL probability, which the run's six digits of p0 may have lost.
	P1 float64
	// Encoding names the encoding of the words. By default their bytes are taken as they are, as in GIZA++.
	Encoding string
	// Warn, if set, is told of choices and doubts.
	Warn func(string)
}

// A Run holds the Model 3 tables that produced one file of alignments. It is safe for concurrent use.
type Run struct {
	files
	config         config
	options        Options
	source, target *vocabulary
	lexicon        *lexicon
	distortion     *distortion
	fertility      *fertility
	p1             float64
}

// Locate finds the files of the run that has the given output prefix, and returns their paths.
// It fails, with the flags to run GIZA++ again with, if the run cannot be audited.
func Locate(ctx context.Context, prefix string, o Options) ([]string, error) {
	o.Warn = nil
	r, err := locate(ctx, prefix, o)
	if err != nil {
		return nil, err
	}
	return r.all(), nil
}

// Open reads the tables of the run that has the given output prefix. The path of its .gizacfg or
// A3 file will do as well, and so will a folder that holds one run.
func Open(ctx context.Context, prefix string, o Options) (*Run, error) {
	r, err := locate(ctx, prefix, o)
	if err != nil {
		return nil, err
	}
	err = readAll(
		func() (err error) { r.source, err = r.readVocabulary(ctx, r.sourcePath); return err },
		func() (err error) { r.target, err = r.readVocabulary(ctx, r.targetPath); return err },
	)
	if err != nil {
		return nil, err
	}
	err = readAll(
		func() (err error) { r.lexicon, err = r.readLexicon(ctx); return err },
		func() (err error) { r.distortion, err = r.readDistortion(ctx); return err },
		func() (err error) { r.fertility, err = r.readFertility(ctx); return err },
		func() (err error) { r.p1, err = r.readP1(ctx); return err },
	)
	if err != nil {
		return nil, err
	}
	return r, nil
}

// readAll runs the readers at once, and returns the error of the first in the list that fails.
func readAll(readers ...func() error) error {
	var group errgroup.Group
	errs := make([]error, len(readers))
	for k, read := range readers {
		group.Go(func() error { errs[k] = read(); return errs[k] })
	}
	if group.Wait() != nil {
		return cmp.Or(errs...)
	}
	return nil
}

func (r *Run) warnf(format string, args ...any) {
	if r.options.Warn != nil {
		r.options.Warn(fmt.Sprintf(format, args...))
	}
}

// Name returns the name of the file of alignments, without any part number.
func (r *Run) Name() string { return r.alignmentName }

// MaxFertility returns the most links that a source word may have. The climber holds NULL to it too.
func (r *Run) MaxFertility() int { return r.config.maxFertility - 1 }

// Build fills p with the costs of a pair, as GIZA++ scores it. Each value of the tables is
// raised to the run's floor, and so is each that they leave out.
func (r *Run) Build(pair *Pair, p *viterbi3.Problem) {
	l, m := len(pair.source), len(pair.target)
	p.Reset(l, m, r.MaxFertility())
	clear(p.LinkCosts(0))
	r.lexicon.add(p.LinkCosts(0), null, pair.target)
	for i, e := range pair.source {
		row := p.LinkCosts(i + 1)
		r.distortion.fill(row, i+1, l)
		r.lexicon.add(row, e, pair.target)
		copy(p.FertilityCosts(i+1), r.fertility.rows[e])
	}
	p.SetNullCosts(r.p1)
	if d := r.config.deficientNull; d > 0 {
		// The binomial coefficient becomes (m−k)! / (m−2k)! / Q^k, so it grows by k! / Q^k.
		logQ, costs := math.Log(float64(max(2, m)/d)), p.FertilityCosts(0)
		for k := range costs {
			costs[k] += viterbi3.FertilityCost(k, 1) + float64(k)*logQ
		}
	}
}

const (
	// scoreTolerance is the gap in nats between a printed and a recomputed score that tables of six digits explain.
	scoreTolerance = 1e-3
	// underflowMarker is what GIZA++ prints for a score that has underflowed to zero.
	underflowMarker = 1e-299
	// lastPrecise is the least score that keeps five digits as a subnormal number.
	lastPrecise = 1e-318
	// impreciseP1 is the NULL probability below which six digits of p0 can cause mismatches.
	impreciseP1 = 1e-3
)

// A Mismatch says that the tables do not reproduce a printed score.
type Mismatch struct{ error }

// Check compares the score that GIZA++ printed for a pair with the natural log probability that the
// tables give its alignment. If they differ, the error is a Mismatch, unless a table is plainly cut off.
func (r *Run) Check(pair *Pair, logProb float64) error {
	if scoresAgree(pair.score, logProb) {
		return nil
	}
	if err := r.findCut(pair); err != nil {
		return err
	}
	text := fmt.Sprintf("pair %d has the log probability %.4f, but the tables give it %.4f", pair.Number, logScore(pair.score), logProb)
	if r.p1 < impreciseP1 && r.options.P1 == 0 {
		text += fmt.Sprintf(" (%s has too few digits for p1 = 1 − p0: give the value that GIZA++ printed with option P1)", r.p0Path)
	}
	return Mismatch{&textio.Error{File: pair.file, Line: pair.line, Err: errors.New(text)}}
}

func scoresAgree(printed, logProb float64) bool {
	if printed == underflowMarker || printed < lastPrecise {
		return logProb <= math.Log(underflowMarker)+scoreTolerance
	}
	return math.Abs(logScore(printed)-logProb) <= scoreTolerance
}

// logScore is math.Log, but right for subnormal numbers on every processor.
func logScore(score float64) float64 {
	fraction, exponent := math.Frexp(score)
	return math.Log(fraction) + float64(exponent)*math.Ln2
}

// findCut returns an error if a table that ends too early explains a mismatch. A table cut
// between two lines is well formed, so only a score can show it.
func (r *Run) findCut(pair *Pair) error {
	cut := func(end ending, why string) error {
		return &textio.Error{File: end.file, Line: end.line,
			Err: fmt.Errorf("the table is cut off: %s, and the score of pair %d does not match", why, pair.Number)}
	}
	for _, end := range []ending{r.lexicon.end, r.distortion.end, r.fertility.end} {
		if !end.terminated {
			return cut(end, "its last line has no end")
		}
	}
	for _, i := range pair.Alignment {
		if i > 0 && r.source.ids[pair.source[i-1]] > r.lexicon.lastID {
			return cut(r.lexicon.end, "it stops before the word "+textio.Quote(r.source.texts[pair.source[i-1]]))
		}
	}
	if m := len(pair.target); m > r.distortion.longest {
		return cut(r.distortion.end, fmt.Sprintf("it stops before the target length %d", m))
	}
	return nil
}
