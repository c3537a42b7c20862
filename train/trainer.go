package train

import (
	"context"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/model"
)

// jobSize is the number of pairs that a worker takes at a time.
const jobSize = 32

// A learner estimates the lexicon for a trainer. It sees grids of probabilities and posteriors,
// and never a model, so any learner goes with any schedule.
type learner interface {
	// emit fills the emission grids of the worker for pair k.
	emit(w *worker, k int)
	// collect counts the posteriors that the worker has for pair k.
	collect(w *worker, k int)
	// update ends a pass: it turns the counts into parameters.
	update(ctx context.Context) error
}

// A trainer runs passes of EM over a corpus, in one direction or in both at once.
type trainer struct {
	text       [2]*corpus.Corpus // as each side sees it
	threads    int
	structures []*structure // one for each side
	workers    []*worker
	progress   *reporter
	unproven   int
}

// A worker is the scratch memory of one goroutine.
type worker struct {
	id     int
	spaces [2]ibm.Workspace // one for each side
}

// A pass says which pairs an iteration covers.
type pass struct {
	// stride makes it cover every stride-th pair.
	stride int
	// structureStride, a multiple of stride, picks the pairs that count for the tables other than the lexicon.
	structureStride int
}

var wholePass = pass{stride: 1, structureStride: 1}

func newTrainer(c *corpus.Corpus, threads int, progress *reporter, params ...*ibm.Params) *trainer {
	t := &trainer{text: [2]*corpus.Corpus{c, c.Reversed()}, threads: threads, progress: progress}
	for id := range min(parallel.Workers(threads), c.Len()/jobSize+1) {
		t.workers = append(t.workers, &worker{id: id})
	}
	t.threads = len(t.workers)
	for _, p := range params {
		t.structures = append(t.structures, newStructure(p, len(t.workers)))
	}
	return t
}

// run takes a learner through a schedule.
func (t *trainer) run(ctx context.Context, schedule Schedule, l learner) error {
	for _, stage := range schedule {
		if err := t.begin(ctx, stage.Model, l); err != nil {
			return err
		}
		for range stage.Iterations {
			if err := t.iterate(ctx, stage.Model, l, wholePass); err != nil {
				return err
			}
		}
	}
	return nil
}

// begin changes to a model. A fertility model takes its first tables from the best alignments of the model before it.
func (t *trainer) begin(ctx context.Context, kind Kind, l learner) error {
	if !kind.fertile() {
		for _, s := range t.structures {
			s.params.Sequence = kind.internal()
		}
		return nil
	}
	err := t.countAlignments(ctx, kind, func(w *worker, k int, params *ibm.Params) []int {
		l.emit(w, k)
		a, _ := w.spaces[0].Best(params, t.text[0].Pair(k))
		return a
	})
	t.structures[0].params.Fertile = kind.internal()
	return err
}

// countAlignments estimates a model's tables, apart from the lexicon, from one alignment of each pair.
func (t *trainer) countAlignments(ctx context.Context, kind Kind, align func(*worker, int, *ibm.Params) []int) error {
	s := t.structures[0]
	s.beginPass()
	_, err := t.each(ctx, 1, func(w *worker, k int) tally {
		params := s.view(w, k)
		w.spaces[0].Count(params, kind.internal(), t.text[0].Pair(k), align(w, k, params))
		s.collect(w, k, &w.spaces[0])
		return tally{}
	})
	s.update()
	return err
}

// iterate runs one E-step and one M-step.
func (t *trainer) iterate(ctx context.Context, kind Kind, l learner, p pass) error {
	for _, s := range t.structures {
		s.beginPass()
	}
	total, err := t.each(ctx, p.stride, func(w *worker, k int) (sum tally) {
		l.emit(w, k)
		for side, s := range t.structures {
			outcome := w.spaces[side].Expect(s.view(w, k), t.text[side].Pair(k), k%p.structureStride == 0)
			s.collect(w, k, &w.spaces[side])
			sum.logLikelihood += outcome.LogProb
			if outcome.Unproven {
				sum.unproven++
			}
		}
		l.collect(w, k)
		return sum
	})
	if err != nil {
		return err
	}
	for _, s := range t.structures {
		s.update()
	}
	if err := l.update(ctx); err != nil {
		return err
	}
	t.unproven += total.unproven
	t.progress.finished(kind, total.logLikelihood)
	return nil
}

type tally struct {
	logLikelihood float64
	unproven      int
}

func (t *tally) add(other tally) {
	t.logLikelihood += other.logLikelihood
	t.unproven += other.unproven
}

// each visits every stride-th pair that is not empty, in parallel, and sums the results in a fixed order.
func (t *trainer) each(ctx context.Context, stride int, visit func(w *worker, k int) tally) (tally, error) {
	n, span := t.text[0].Len(), jobSize*stride
	tallies := make([]tally, (n+span-1)/span)
	err := parallel.For(ctx, t.threads, len(tallies), func(id, job int) error {
		var sum tally
		for k := job * span; k < min(n, (job+1)*span); k += stride {
			if err := ctx.Err(); err != nil {
				return err
			}
			if !t.text[0].Pair(k).Empty() {
				sum.add(visit(t.workers[id], k))
			}
		}
		tallies[job] = sum
		return nil
	})
	var total tally
	for _, part := range tallies {
		total.add(part)
	}
	return total, err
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
