package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/viterbi3"
)

// A worker audits pairs, and reuses its memory from one to the next.
type worker struct {
	options Options
	loaders []loader // one for each source
	problem viterbi3.Problem
	solver  viterbi3.Solver
}

func newWorker(sources []Source, o Options) *worker {
	w := &worker{options: o}
	for _, source := range sources {
		w.loaders = append(w.loaders, source.newLoader())
	}
	return w
}

// auditBatch fills in the outcomes. After an error it ends the batch at the line before.
func (w *worker) auditBatch(ctx context.Context, b *batch) {
	for n, line := range b.lines {
		for k := range line.Outcomes {
			if err := w.audit(ctx, &line.Outcomes[k], w.loaders[k]); err != nil {
				b.lines, b.err = b.lines[:n], err
				return
			}
		}
	}
}

func (w *worker) audit(ctx context.Context, o *Outcome, load loader) error {
	if err := ctx.Err(); err != nil || o.Skipped() {
		return err
	}
	p := &w.problem
	o.climb = load(o.job, p)
	o.ClimbLogProb = -p.Cost(o.climb)
	if err := o.source.check(o.job, o.ClimbLogProb); err != nil {
		if _, ok := errors.AsType[giza.Mismatch](err); !ok {
			return err
		}
		o.mismatch = err
	}
	nullCap := len(p.FertilityCosts(1)) - 1 // the climber holds NULL to the cap of the words
	if w.options.CapNull {
		p.CapNull(max(nullCap, nullLinks(o.climb))) // but keeps any further links that its start had
	}
	began := time.Now()
	r, err := w.solve(ctx, o.climb)
	o.Time = time.Since(began)
	if err != nil {
		return cmp.Or(ctx.Err(), o.job.errorf("%w", err))
	}
	o.Status, o.OptimalLogProb, o.BoundLogProb, o.Nodes = r.Status, -r.Cost, -r.Bound, r.Nodes
	if o.optimal = o.climb; r.Alignment != nil && !slices.Equal(r.Alignment, o.climb) {
		o.optimal = slices.Clone(r.Alignment)
	}
	o.NullCapped = !w.options.CapNull && nullLinks(o.optimal) > nullCap
	return nil
}

func (w *worker) solve(ctx context.Context, climb []int) (viterbi3.Result, error) {
	if w.options.HiGHS != nil {
		options := *w.options.HiGHS
		options.TimeLimit = w.options.TimeLimit
		return ilp.SolveModel3(ctx, &w.problem, climb, options)
	}
	return w.solver.Solve(ctx, &w.problem, climb, viterbi3.Limits{Time: w.options.TimeLimit})
}

func nullLinks(a []int) int {
	n := 0
	for _, i := range a {
		if i == 0 {
			n++
		}
	}
	return n
}
