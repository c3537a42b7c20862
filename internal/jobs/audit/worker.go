package audit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/proof"
	"github.com/exalign/exalign/viterbi3"
)

const (
	// climbShare is the part of a pair's time limit that its climb may take. The rest is left for a bound.
	climbShare = 0.5
	// briefClimbLinks is the number of possible links up to which a climb without pegging takes milliseconds, and is not timed.
	briefClimbLinks = 128 * 128
)

// A worker audits pairs, and reuses its memory from one to the next.
type worker struct {
	options  Options
	builders []builder // one for each source
	verifier certificate.Verifier
}

func newWorker(sources []Source, o Options) *worker {
	w := &worker{options: o}
	for _, source := range sources {
		w.builders = append(w.builders, source.newBuilder())
	}
	return w
}

// auditBatch fills in the outcomes. After an error it ends the batch at the line before.
func (w *worker) auditBatch(ctx context.Context, b *batch) {
	for n, line := range b.lines {
		for k := range line.Outcomes {
			if err := w.audit(ctx, &line.Outcomes[k], w.builders[k]); err != nil {
				b.lines, b.err = b.lines[:n], cmp.Or(ctx.Err(), err)
				return
			}
		}
	}
}

func (w *worker) audit(ctx context.Context, o *Outcome, build builder) error {
	if err := ctx.Err(); err != nil || o.Skipped() {
		return err
	}
	began := time.Now()
	p, err := w.load(ctx, o, build)
	if err == nil && w.options.Verify != nil {
		return w.verify(ctx, o, p)
	}
	if err != nil || o.Skipped() {
		return err
	}
	limit := w.options.TimeLimit
	if limit > 0 {
		limit = max(limit-time.Since(began), time.Nanosecond)
	}
	if err := w.solve(ctx, o, p, limit); err != nil {
		return o.job.errorf("%w", err)
	}
	return nil
}

// load returns the problem of a pair, with any cap on NULL links in place, and gives the outcome the links to audit.
// It marks the pair as skipped if its problem cannot be known.
func (w *worker) load(ctx context.Context, o *Outcome, build builder) (exact.Problem, error) {
	p, links := build(o.job)
	o.climb, o.ClimbLogProb = links, -p.Cost(links)
	err := o.source.check(o.job, o.ClimbLogProb)
	if _, ok := errors.AsType[giza.Mismatch](err); ok {
		o.mismatch = err
	} else if errors.Is(err, giza.ErrUntrained) {
		*o = Outcome{job: o.job, source: o.source, record: o.record, untrained: true}
		o.job.skipped = true
		return p, nil
	} else if err != nil {
		return nil, err
	}
	if rules, climbs := o.source.climbing(); climbs {
		w.climb(ctx, o, p, rules)
	}
	if w.options.CapNull {
		p.CapNull(max(o.source.nullCap(p), nullLinks(o.climb))) // a climber keeps any further links that its start had
	}
	return p, nil
}

// climb replaces the outcome's links by the end of a climb from them.
func (w *worker) climb(ctx context.Context, o *Outcome, p exact.Problem, rules viterbi3.ClimbOptions) {
	if limit := w.options.TimeLimit; limit > 0 && (rules.Pegging || o.job.l*o.job.m > briefClimbLinks) {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(climbShare*float64(limit)))
		defer cancel()
	}
	a := slices.Clone(o.climb)
	cost := p.Climb(ctx, a, rules)
	o.climbStopped = ctx.Err() != nil
	if !math.IsInf(cost, 1) { // otherwise the model cannot generate the pair, and the start has the best links there are
		o.climb, o.ClimbLogProb = a, -cost
	}
}

// solve fills in what the exact search finds within a time limit.
func (w *worker) solve(ctx context.Context, o *Outcome, p exact.Problem, limit time.Duration) error {
	began := time.Now()
	var r viterbi3.Result
	var tree proof.Tree
	var err error
	switch {
	case w.options.HiGHS != nil:
		options := *w.options.HiGHS
		options.TimeLimit = limit
		r, err = p.SolveWithHiGHS(ctx, o.climb, options)
	case w.options.Prove:
		r, tree, err = p.Prove(ctx, o.climb, viterbi3.Limits{Time: limit})
	default:
		r, err = p.Solve(ctx, o.climb, viterbi3.Limits{Time: limit})
	}
	o.Time = time.Since(began)
	if err != nil {
		return err
	}
	if o.climbStopped && r.Status == viterbi3.Proven { // the links that the whole climb would give are not known
		r.Status = viterbi3.Stopped
	}
	o.Status, o.OptimalLogProb, o.BoundLogProb, o.Nodes = r.Status, -r.Cost, -r.Bound, r.Nodes
	if o.optimal = o.climb; r.Alignment != nil && !slices.Equal(r.Alignment, o.climb) {
		o.optimal = slices.Clone(r.Alignment)
	}
	o.NullCapped = !w.options.CapNull && nullLinks(o.optimal) > o.source.nullCap(p)
	if w.options.Prove {
		o.Proof, err = certificate.Encode(o.key(), o.job.l, o.job.m, r, tree)
	}
	return err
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
