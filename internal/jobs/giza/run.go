// Package giza reads the files of a GIZA++ or MGIZA run, as far as they describe its
// alignments under Models 3 and 4, and writes links in its A3 format.
package giza

import (
	"cmp"
	"context"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/exalign/exalign/viterbi3"
)

// Options control Open. The zero value takes everything from the run's files.
type Options struct {
	// IBM is the model, 3 or 4. Zero means Model 3 if the run kept alignments of it with their tables, and else the last model.
	IBM int
	// Tables says which tables to read. The default is Auto.
	Tables Tables
	// Iteration is that of the alignments, counted over Models 3 to 6. Zero means the last that can be audited.
	Iteration int
	// NewText asks for the final tables, to align other text with. The run's alignments need not exist.
	NewText bool
	// SourceVocabulary and TargetVocabulary replace the .vcb files that the run's settings name.
	SourceVocabulary, TargetVocabulary string
	// SourceClasses and TargetClasses replace its files of word classes.
	SourceClasses, TargetClasses string
	// P1, if positive, replaces the NULL probability, which the run's six digits of p0 may have lost.
	P1 float64
	// Encoding names the encoding of the words. By default their bytes are taken as they are, as in GIZA++.
	Encoding string
	// Warn, if set, is told of choices and doubts.
	Warn func(string)
}

// reversed returns the options for the run in the other direction, which has the files of the two sides exchanged.
func (o Options) reversed() Options {
	o.SourceVocabulary, o.TargetVocabulary = o.TargetVocabulary, o.SourceVocabulary
	o.SourceClasses, o.TargetClasses = o.TargetClasses, o.SourceClasses
	return o
}

// A Run holds the tables of Model 3 or 4 that go with one file of alignments. It is safe for concurrent use.
type Run struct {
	files
	choice
	config         config
	options        Options
	source, target *vocabulary
	lexicon        *lexicon
	fertility      *fertility
	p1             float64

	distortion *distortion // of Model 3

	jumps                        *jumps // of Model 4
	sourceClasses, targetClasses *classes
}

// LocateAll finds one run, or two of which the second has the sides of the first exchanged.
// The two must agree in their model and their kind of tables.
func LocateAll(ctx context.Context, prefixes []string, o Options) ([]*Run, error) {
	var runs []*Run
	for _, prefix := range prefixes {
		run, err := Locate(ctx, prefix, o)
		if err != nil {
			return nil, err
		}
		runs, o = append(runs, run), o.reversed()
	}
	if first, last := runs[0], runs[len(runs)-1]; first.ibm != last.ibm || first.final != last.final {
		return nil, fmt.Errorf("%s offers %v, but %s offers %v: choose one kind for both with option IBM and option Tables",
			first.prefix, first.choice, last.prefix, last.choice)
	}
	return runs, nil
}

// Open finds a run and reads its tables.
func Open(ctx context.Context, prefix string, o Options) (*Run, error) {
	r, err := Locate(ctx, prefix, o)
	if err != nil {
		return nil, err
	}
	return r, r.Read(ctx)
}

// Read reads the tables of a run that Locate found.
func (r *Run) Read(ctx context.Context) error {
	err := readAll(
		func() (err error) { r.source, err = r.readVocabulary(ctx, r.sourcePath, sourceSide); return err },
		func() (err error) { r.target, err = r.readVocabulary(ctx, r.targetPath, targetSide); return err },
	)
	if err != nil {
		return err
	}
	err = readAll(
		func() (err error) { r.lexicon, err = r.readLexicon(ctx); return err },
		func() error { return r.readPlacement(ctx) },
		func() (err error) { r.fertility, err = r.readFertility(ctx); return err },
		func() (err error) { r.p1, err = r.readP1(ctx); return err },
	)
	if err != nil || !r.final {
		return err
	}
	return r.checkEnds()
}

// readPlacement reads what says where the target words stand: Model 3's distortions, or Model 4's classes and jumps.
func (r *Run) readPlacement(ctx context.Context) (err error) {
	if r.ibm == 3 {
		r.distortion, err = r.readDistortion(ctx)
		return err
	}
	if r.sourceClasses, err = r.readClasses(ctx, r.sourceClassPath, r.source); err != nil {
		return err
	}
	if r.targetClasses, err = r.readClasses(ctx, r.targetClassPath, r.target); err != nil {
		return err
	}
	if r.jumps, err = r.readJumps(ctx); err != nil {
		return err
	}
	r.settleClasses()
	if r.options.NewText {
		r.jumps.addMeans()
	}
	return nil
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

// ClimbOptions returns the rules by which the run climbed.
func (r *Run) ClimbOptions() viterbi3.ClimbOptions {
	rules := viterbi3.GIZAOptions()
	rules.Pegging = r.config.pegging
	return rules
}
