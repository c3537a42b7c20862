package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/dev/testtables"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
)

// A climbedPair is a Model 3 problem with the end of a climb.
type climbedPair struct {
	problem   *viterbi3.Problem
	alignment []int
}

// model3Variants are the rows of the table, of which the first is the plain programme.
var model3Variants = []struct {
	name    string
	options ilp.Model3Options
	every   int // the slowest is timed on a sample
}{
	{"none, a pair", ilp.Model3Options{}, 1},
	{"`--exclude-fertilities`", ilp.Model3Options{ExcludeFertilities: true}, 1},
	{"`--cuts forward`", ilp.Model3Options{Cuts: cuts.Forward}, 1},
	{"`--cuts backward`", ilp.Model3Options{Cuts: cuts.Backward}, 1},
	{"`--cuts both`", ilp.Model3Options{Cuts: cuts.Both}, 1},
	{"`--cuts both --exclude-fertilities`", ilp.Model3Options{Cuts: cuts.Both, ExcludeFertilities: true}, 1},
	{"`--cuts both --cut-form polynomial`, every 20th pair", ilp.Model3Options{Cuts: cuts.Both, Polynomial: true}, 20},
}

func auditCutsTable(b *bench) error {
	header, rows := []string{"Options"}, make([][]string, len(model3Variants))
	for k, variant := range model3Variants {
		rows[k] = []string{variant.name}
	}
	for _, set := range []struct {
		name string
		load func() ([]climbedPair, error)
	}{
		{"`es`, 200 pairs", func() ([]climbedPair, error) { return b.gizaPairs("es", 200) }},
		{"`czech`, 60 pairs", func() ([]climbedPair, error) { return b.gizaPairs("czech", 60) }},
		{"Random tables, 40 pairs", func() ([]climbedPair, error) { return randomPairs(40), nil }},
	} {
		pairs, err := set.load()
		if err != nil {
			return err
		}
		fmt.Fprintln(b.log, "solving", set.name)
		column, err := b.timeVariants(pairs)
		if err != nil {
			return err
		}
		header = append(header, set.name)
		for k, cell := range column {
			rows[k] = append(rows[k], cell)
		}
	}
	b.printTable(header, rows)
	return nil
}

// timeVariants returns the time of the plain programme, and that of each other variant as a multiple of it.
// They take turns on each pair, and all must prove the optimum that the search finds.
func (b *bench) timeVariants(pairs []climbedPair) ([]string, error) {
	own, plain := make([]time.Duration, len(model3Variants)), make([]time.Duration, len(model3Variants))
	for n, pair := range pairs {
		want, err := new(viterbi3.Solver).Solve(b.ctx, pair.problem, pair.alignment, viterbi3.Limits{})
		if err != nil {
			return nil, err
		}
		before := own[0]
		for k, variant := range model3Variants {
			if n%variant.every != 0 {
				continue
			}
			began := time.Now()
			got, err := ilp.SolveModel3(b.ctx, pair.problem, pair.alignment, variant.options)
			own[k] += time.Since(began)
			plain[k] += own[0] - before
			if err != nil {
				return nil, err
			}
			if got.Status != viterbi3.Proven || math.Abs(got.Cost-want.Cost) > lossTolerance {
				return nil, fmt.Errorf("pair %d, %s: HiGHS gives %v (%v), and the search %v", n+1, variant.name, got.Cost, got.Status, want.Cost)
			}
		}
	}
	column := []string{formatPerPair(own[0].Seconds(), len(pairs))}
	for k := 1; k < len(own); k++ {
		column = append(column, formatRatio(own[k].Seconds()/plain[k].Seconds()))
	}
	return column, nil
}

// gizaPairs returns the first n pairs of a run.
func (b *bench) gizaPairs(name string, n int) ([]climbedPair, error) {
	prefix, err := b.gizaRun(name)
	if err != nil {
		return nil, err
	}
	run, err := giza.Open(b.ctx, prefix, giza.Options{})
	if err != nil {
		return nil, err
	}
	stream, err := run.Pairs(b.ctx)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	pairs := make([]climbedPair, n)
	for k := range pairs {
		pair, err := stream.Next()
		if err != nil {
			return nil, err
		}
		pairs[k] = climbedPair{new(viterbi3.Problem), pair.Alignment}
		run.Build3(pair, pairs[k].problem)
	}
	return pairs, nil
}

// randomPairs returns pairs of 8 and 12 words under uniformly random tables.
func randomPairs(n int) []climbedPair {
	rng, pairs := rand.New(rand.NewPCG(1, 1)), make([]climbedPair, n)
	for k := range pairs {
		p := testtables.Kinds()[0].Problem(rng, 8, 12)
		pairs[k] = climbedPair{p, testtables.RandomAlignment(rng, p)}
		new(viterbi3.Climber).Climb(p, pairs[k].alignment, viterbi3.GIZAOptions())
	}
	return pairs
}
