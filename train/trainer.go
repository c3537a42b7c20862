package train

import (
	"context"
	"sync/atomic"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/internal/ground/sides"
	"github.com/exalign/exalign/model"
)

// jobSize is the number of pairs that a worker takes at a time.
const jobSize = 32

// A learner estimates the lexicon for a trainer. It sees grids of probabilities and posteriors,
// and never a model, so any learner goes with any schedule.
type learner interface {
	// emit fills the emission grid of the worker for pair k.
	emit(w *worker, k int)
	// collect counts the posteriors that the worker has for pair k.
	collect(w *worker, k int)
	// update ends a pass: it turns the counts into parameters.
	update(ctx context.Context) error
}

// A trainer runs passes of EM over a corpus, in one direction.
type trainer struct {
	direction sides.Direction
	text      *corpus.Corpus // as the direction sees it
	knowledge *knowledge.Knowledge
	threads   int
	tables    *ibm.Estimator // of all parameters but the lexicon
	workers   []*worker
	progress  *reporter
	unproven  atomic.Int64
}

// A worker is the scratch memory of one goroutine.
type worker struct {
	id      int
	space   ibm.Workspace
	weights knowledge.Weights
}

func newTrainer(c *corpus.Corpus, known *knowledge.Knowledge, d sides.Direction, params *ibm.Params, threads int, progress *reporter) *trainer {
	t := &trainer{direction: d, text: oriented(c, d.Given()), knowledge: known, progress: progress}
	t.threads = min(parallel.Workers(threads), c.Len()/jobSize+1)
	for id := range t.threads {
		t.workers = append(t.workers, &worker{id: id})
	}
	t.tables = ibm.NewEstimator(params, t.threads)
	return t
}

// oriented returns the corpus with the given side as its source.
func oriented(c *corpus.Corpus, first sides.Side) *corpus.Corpus {
	if first == sides.Target {
		return c.Reversed()
	}
	return c
}

// run takes a learner through a schedule.
func (t *trainer) run(ctx context.Context, schedule Schedule, l learner) error {
	for _, stage := range schedule {
		if err := t.begin(ctx, stage.Model, l); err != nil {
			return err
		}
		for range stage.Iterations {
			if err := t.iterate(ctx, stage.Model, l); err != nil {
				return err
			}
		}
	}
	return nil
}

// emit fills the worker's grid with the learner's probabilities for pair k, times the weights of its links.
func (t *trainer) emit(l learner, w *worker, k int) {
	l.emit(w, k)
	w.weights.Load(t.knowledge, k)
	w.weights.Apply(&w.space.Emission, t.direction)
}

// begin changes to a model. A fertility model takes its first tables from the best alignments of the model before it.
func (t *trainer) begin(ctx context.Context, kind Kind, l learner) error {
	if !kind.hasFertilities() {
		t.tables.Params.SequenceModel = kind.internal()
		return nil
	}
	err := t.countAlignments(ctx, kind, func(w *worker, k int, params *ibm.Params) []int {
		t.emit(l, w, k)
		a, _ := w.space.Best(params, t.text.Pair(k))
		return a
	})
	t.tables.Params.FertilityModel = kind.internal()
	return err
}

// countAlignments estimates a model's tables, apart from the lexicon, from one alignment of each pair.
func (t *trainer) countAlignments(ctx context.Context, kind Kind, align func(*worker, int, *ibm.Params) []int) error {
	_, err := t.pass(ctx, func(w *worker, k int, params *ibm.Params) float64 {
		a := align(w, k, params)
		w.space.Count(params, kind.internal(), t.text.Pair(k), a)
		return 0
	})
	return err
}

// iterate runs one E-step and one M-step.
func (t *trainer) iterate(ctx context.Context, kind Kind, l learner) error {
	logLikelihood, err := t.pass(ctx, func(w *worker, k int, params *ibm.Params) float64 {
		t.emit(l, w, k)
		outcome := w.space.Expect(params, t.text.Pair(k), true)
		if outcome.Unproven {
			t.unproven.Add(1)
		}
		l.collect(w, k)
		return outcome.LogProb
	})
	if err != nil {
		return err
	}
	if err := l.update(ctx); err != nil {
		return err
	}
	t.progress.finished(kind, logLikelihood)
	return nil
}

// pass visits each pair that is not empty, in parallel, and sums the results. It then estimates the
// tables from the events that the visits have left in their workspaces.
func (t *trainer) pass(ctx context.Context, visit func(w *worker, k int, params *ibm.Params) float64) (float64, error) {
	t.tables.BeginPass()
	sum, err := parallel.Sum(ctx, t.threads, parallel.Range{End: t.text.Len(), Stride: 1, Grain: jobSize}, func(id, k int) float64 {
		if t.text.Pair(k).Empty() {
			return 0
		}
		w := t.workers[id]
		result := visit(w, k, t.tables.ParamsFor(id, k))
		t.tables.Collect(id, k, &w.space)
		return result
	})
	t.tables.Update()
	return sum, err
}

// A reporter numbers the iterations for Options.Progress.
type reporter struct {
	report      func(Iteration)
	direction   model.Direction
	done, total int
}

func (r *reporter) finished(kind Kind, logLikelihood float64) {
	r.done++
	if r.report != nil {
		r.report(Iteration{Done: r.done, Total: r.total, Direction: r.direction, Model: kind, LogLikelihood: logLikelihood})
	}
}
