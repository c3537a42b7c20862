package exalign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/jobs/report"
	"github.com/exalign/exalign/relax"
)

// Certify finds links of low L0 energy for a whole corpus, proves a bound that no links can beat,
// and writes the files that the options name. Package am defines the energy.
//
// At the time limit, or once o.Interrupt is closed, it still gives the best links so far and a valid
// bound. The end of ctx abandons them. With o.Export it searches nothing, and the result is empty.
func Certify(ctx context.Context, o CertifyOptions) (CertifyResult, error) {
	r := &certifyRun{CertifyOptions: o, start: time.Now()}
	if err := o.check(); err != nil {
		return CertifyResult{}, err
	}
	searching, cancel := untilClosed(ctx, o.Interrupt)
	defer cancel()
	if err := r.read(searching); err != nil {
		return CertifyResult{}, err
	}
	if o.Export != "" {
		return CertifyResult{}, explainRefusal(r.export(searching))
	}
	if err := r.solve(searching); err != nil {
		return CertifyResult{}, explainRefusal(err)
	}
	if err := ctx.Err(); err != nil {
		return CertifyResult{}, err
	}
	if err := r.write(ctx); err != nil {
		return CertifyResult{}, err
	}
	return r.summary(), nil
}

// untilClosed returns a context that also ends when the channel is closed.
func untilClosed(parent context.Context, channel <-chan struct{}) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	go func() {
		select {
		case <-channel:
			cancel()
		case <-ctx.Done():
		}
	}()
	return ctx, cancel
}

// A certifyRun is one call of Certify.
type certifyRun struct {
	CertifyOptions
	start   time.Time
	problem *am.Problem
	gold    corpus.Gold
	trace   []report.Point
	result  *relax.Result
	elapsed time.Duration // until the end of the search
}

func (r *certifyRun) read(ctx context.Context) error {
	tell(r.Progress, Progress{Stage: "reading"})
	free := freePairs{r.Dictionary, r.DictionaryEncoding, r.Warn}
	entries, err := free.read(ctx)
	if err != nil {
		return err
	}
	text, err := r.Text.read(ctx, r.Warn)
	if err != nil {
		return err
	}
	r.problem, err = am.NewProblem(text, r.objective(), r.lambda(), free.adapt(entries, text))
	if err != nil {
		return err
	}
	r.gold, err = r.Gold.read(ctx, text, r.Warn)
	return err
}

func (r *certifyRun) export(ctx context.Context) error {
	programme, err := relax.Programme(ctx, r.problem, r.maxBytes())
	if err != nil {
		return err
	}
	return writeProgramme(ctx, r.Export, &programme.Model)
}

// explainRefusal names the options that help when a corpus is too large or HiGHS is missing.
func explainRefusal(err error) error {
	if size, ok := errors.AsType[*relax.SizeError](err); ok {
		return fmt.Errorf("%w\nrun it with option Method %s, or raise option MaxMemory", err, size.Instead)
	}
	if errors.Is(err, ilp.ErrNoSolver) {
		return fmt.Errorf("%w\noption Method %s needs no solver", err, relax.Dual)
	}
	return err
}

func (r *certifyRun) solve(ctx context.Context) (err error) {
	reading := time.Since(r.start)
	o := relax.Options{Method: r.method(), Iterations: r.Iterations, Rounds: r.Rounds, MaxMemory: r.maxBytes(), Threads: r.Threads}
	if limit := r.timeLimit(); limit > 0 {
		o.TimeLimit = max(1, limit-reading)
	}
	o.Progress = func(now relax.Progress) {
		point := report.Point{Elapsed: reading + now.Elapsed, Energy: now.Energy, LowerBound: now.LowerBound, Lexicon: now.Entries}
		r.record(point)
		if r.Progress != nil {
			r.Progress(Progress{Stage: describeSearch(now.Stage, point)})
		}
	}
	r.result, err = relax.Solve(ctx, r.problem, o)
	if err != nil {
		return err
	}
	r.elapsed = time.Since(r.start)
	if r.result.Certificate != nil {
		r.result.Certificate.MaxLength = r.maxLength()
	}
	return nil
}

// maxLength returns the limit that the corpus was read with. That of a corpus in memory is not
// known, so it is one that gives the same pairs, or 0 without a certificate.
func (r *certifyRun) maxLength() int {
	switch {
	case r.Text.Corpus == nil:
		return cmp.Or(r.Text.MaxLength, corpus.DefaultMaxLength)
	case r.result.Certificate != nil:
		return r.result.Certificate.MaxLength
	}
	return 0
}

// record adds a point to the trace if it shows a change. Later points lie further apart, so the trace stays short.
func (r *certifyRun) record(now report.Point) {
	if math.IsInf(now.Energy, 0) {
		return
	}
	if now.LowerBound < 0 { // which says nothing, and can be large enough to flatten the plot
		now.LowerBound = math.Inf(-1)
	}
	if len(r.trace) > 0 {
		last := r.trace[len(r.trace)-1]
		if now.Energy == last.Energy && (now.LowerBound == last.LowerBound || now.Elapsed < last.Elapsed+last.Elapsed/50) {
			return
		}
	}
	r.trace = append(r.trace, now)
}

func describeSearch(stage string, p report.Point) string {
	line := fmt.Sprintf("%.0f s, %s", p.Elapsed.Seconds(), stage)
	if !math.IsInf(p.Energy, 0) {
		line += fmt.Sprintf(": energy %.1f", p.Energy)
	}
	if gap := p.Gap(); !math.IsNaN(gap) {
		line += fmt.Sprintf(", bound %.1f, gap %.2f%%", p.LowerBound, 100*gap)
	}
	return line
}
