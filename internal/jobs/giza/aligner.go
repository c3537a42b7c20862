package giza

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
)

// AlignOptions control an Aligner.
type AlignOptions struct {
	// Options say how to read the runs. Their Warn also gets the notices of Finish.
	Options
	// Symmetrize combines the links of two runs.
	Symmetrize corpus.Method
	// TimeLimit stops one pair's search, if it is positive.
	TimeLimit time.Duration
	Threads   int
}

// An Aligner gives new text its most probable links under the final tables of a run, or of the two runs of a corpus.
//
// A word that a run has not seen has the floor as its translation probability with every word, NULL included.
// Its fertilities are the mean of those of the source words of its length, and its jumps the mean over the classes.
// So its links follow from the fertilities and positions of the words around it.
type Aligner struct {
	options AlignOptions
	runs    []*Run
	workers []alignWorker
}

// An alignWorker has a problem for each run, and counts what it meets.
type alignWorker struct {
	problems            []exact.Problem
	words, unseen       int
	stopped, infeasible int
}

// OpenAligner reads the final tables of one run, or of two of which the second has the sides of the first exchanged.
func OpenAligner(ctx context.Context, prefixes []string, o AlignOptions) (*Aligner, error) {
	o.NewText = true
	runs, err := LocateAll(ctx, prefixes, o.Options)
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		if err := run.Read(ctx); err != nil {
			return nil, err
		}
		if err := run.checkFirstPairs(ctx); err != nil {
			return nil, err
		}
	}
	if len(runs) == 2 && !runs[0].mirrors(runs[1]) {
		return nil, fmt.Errorf("%s does not have the vocabularies of %s with their sides exchanged; the runs must be the two directions of one corpus",
			runs[1].prefix, runs[0].prefix)
	}
	return &Aligner{options: o, runs: runs, workers: make([]alignWorker, parallel.Workers(o.Threads))}, nil
}

// checkFirstPairs checks the final tables against the start of the run's alignments, if it kept any.
func (r *Run) checkFirstPairs(ctx context.Context) error {
	if len(r.alignmentPaths) == 0 {
		return nil
	}
	stream, err := r.Pairs(ctx)
	if err != nil {
		return err
	}
	defer stream.Close()
	p := exact.New(r.ibm)
	var first error
	pairs, mismatches := 0, 0
	for ; pairs < MismatchSample; pairs++ {
		pair, err := stream.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a fault in the file
			break
		}
		if err != nil {
			return err
		}
		if l, m := pair.Size(); min(l, m) == 0 || max(l, m) > corpus.DefaultMaxLength {
			continue
		}
		r.Build(pair, p)
		err = r.Check(pair, -p.Cost(pair.Alignment))
		if _, ok := errors.AsType[Mismatch](err); ok {
			first, mismatches = cmp.Or(first, err), mismatches+1
		} else if err != nil {
			return err
		}
	}
	return r.CheckTables(first, mismatches, pairs)
}

// mirrors reports whether another run's target words are more like this one's source words than its source words are.
func (r *Run) mirrors(other *Run) bool {
	crossed := r.source.shared(other.target) + r.target.shared(other.source)
	return crossed >= r.source.shared(other.source)+r.target.shared(other.target)
}

// Paths returns the paths of the runs' files. Some may be empty.
func (a *Aligner) Paths() []string {
	var paths []string
	for _, run := range a.runs {
		paths = append(paths, run.Paths()...)
	}
	return paths
}

// alignChunk is the number of pairs whose links wait in memory for the slowest among them.
const alignChunk = 1 << 14

// Align calls yield with the links of each pair of c, in order. Its error ends the work.
func (a *Aligner) Align(ctx context.Context, c *corpus.Corpus, yield func(k int, a model.Alignment) error) error {
	for from := 0; from < c.Len(); from += alignChunk {
		links := make([]corpus.Links, min(alignChunk, c.Len()-from))
		err := parallel.For(ctx, len(a.workers), len(links), func(worker, k int) (err error) {
			if !c.Pair(from + k).Empty() {
				links[k], err = a.alignPair(ctx, &a.workers[worker], c.Text(from+k))
			}
			return err
		})
		if err != nil {
			return err
		}
		for k := range links {
			if err := yield(from+k, model.Alignment{Links: links[k]}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *Aligner) alignPair(ctx context.Context, w *alignWorker, text corpus.TextPair) (corpus.Links, error) {
	forward, err := a.viterbi(ctx, w, 0, text)
	if err != nil || len(a.runs) == 1 {
		return forward, err
	}
	reverse, err := a.viterbi(ctx, w, 1, corpus.TextPair{Source: text.Target, Target: text.Source})
	return corpus.Symmetrize(forward, reverse.Reversed(), a.options.Symmetrize), err
}

// viterbi returns the best links that the search finds under run k, and none if the model cannot generate the pair.
func (a *Aligner) viterbi(ctx context.Context, w *alignWorker, k int, text corpus.TextPair) (corpus.Links, error) {
	run := a.runs[k]
	if len(w.problems) == k {
		w.problems = append(w.problems, exact.New(run.ibm))
	}
	pair, unseenWords := run.NewPair(text)
	w.words += len(text.Source) + len(text.Target)
	w.unseen += unseenWords
	p := w.problems[k]
	run.Build(pair, p)
	began := time.Now()
	start := a.climb(ctx, p)
	var limits viterbi3.Limits
	if a.options.TimeLimit > 0 {
		limits.Time = max(a.options.TimeLimit-time.Since(began), time.Nanosecond)
	}
	r, err := p.Solve(ctx, start, limits)
	switch {
	case err != nil:
		return nil, err
	case r.Status == viterbi3.Stopped:
		w.stopped++
	case r.Status == viterbi3.Infeasible:
		w.infeasible++
	}
	return corpus.LinksOf(r.Alignment), nil
}

// diagonalWeight is the cost in nats that a start adds to a link for lying a whole sentence off the diagonal.
// It only decides between the copies of a word, and for words that have no likely translation.
const diagonalWeight = 4

// climb returns a start for the search. It links each target word to its cheapest source word, and climbs for up to half of the time.
func (a *Aligner) climb(ctx context.Context, p exact.Problem) []int {
	l, m := p.Size()
	start, least := make([]int, m), make([]float64, m)
	for i := 1; i <= l; i++ {
		for j, cost := range p.LinkCosts(i) {
			cost += diagonalWeight * math.Abs((float64(i)-0.5)/float64(l)-(float64(j)+0.5)/float64(m))
			if i == 1 || cost < least[j] {
				start[j], least[j] = i, cost
			}
		}
	}
	if a.options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, a.options.TimeLimit/2)
		defer cancel()
	}
	p.Climb(ctx, start, viterbi3.ClimbOptions{})
	return start
}

// Finish warns of the unseen words, and of the pairs so far whose links are not a proven optimum.
func (a *Aligner) Finish() {
	var sum alignWorker
	for _, w := range a.workers {
		sum.words += w.words
		sum.unseen += w.unseen
		sum.stopped += w.stopped
		sum.infeasible += w.infeasible
	}
	run := a.runs[0]
	if sum.unseen > 0 {
		hint := ""
		if 2*sum.unseen > sum.words {
			hint = "; the text must have the run's source side first, and its tokens and case"
		}
		run.warnf("%d of %d words are not in the run's vocabularies, so position and fertility alone decide their links%s",
			sum.unseen/len(a.runs), sum.words/len(a.runs), hint)
	}
	if sum.stopped > 0 {
		run.warnf("searches that option TimeLimit stopped, which give the best links found: %d", sum.stopped)
	}
	if sum.infeasible > 0 {
		run.warnf("pairs whose sides are too unequal for Model %d, which get no links in that direction: %d", run.ibm, sum.infeasible)
	}
}
