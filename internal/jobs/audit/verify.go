package audit

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"golang.org/x/sync/semaphore"

	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/exact"
	"github.com/exalign/exalign/viterbi3"
)

const (
	// batchBytes ends a batch once its records take that much. Its last line may add two of the largest.
	batchBytes = 1 << 20
	// waitingBytes bounds the records that have been read and not yet checked. Any one batch fits.
	waitingBytes = batchBytes + 2*certificate.MaxRecordBytes
	// Each pair adds to the limit on work the part sharePerPair of that limit, and sharePerJump for each of its
	// (l+1)·m² jumps. At the default limit, that is some ten times what real pairs take under Model 4.
	sharePerPair = 3e-4
	sharePerJump = 3e-9
)

// A Refusal is a fault in a certificate, and not in the files that it is checked against.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

// A Verification is the state of one run of the audit that checks a certificate. It gives each pair its record.
type Verification struct {
	reader *certificate.Reader
	ahead  *certificate.Record // read, and waiting for its pair
	ended  bool
	memory *semaphore.Weighted // bytes of waitingBytes

	workLimit float64
	balance   float64 // the work that is left, after the pairs that Charge has seen
}

// NewVerification returns a verification that takes at most workLimit steps, and a share more for each pair.
func NewVerification(reader *certificate.Reader, workLimit float64) *Verification {
	return &Verification{reader: reader, memory: semaphore.NewWeighted(waitingBytes), workLimit: workLimit, balance: workLimit}
}

func (o *Outcome) key() certificate.Key {
	return certificate.Key{Number: o.job.number, Reverse: o.Reversed()}
}

// fill is lineReader.fill with each outcome's record. It waits until there is memory for them.
func (v *Verification) fill(ctx context.Context, in *lineReader, b *batch) bool {
	more := in.fill(b, func(line Line) error {
		for k := range line.Outcomes {
			o := &line.Outcomes[k]
			if err := v.attach(o); err != nil {
				return Refusal{err}
			}
			if o.record != nil {
				b.bytes += int64(o.record.Size())
			}
		}
		return nil
	})
	if !more && b.err == nil {
		b.err = v.finish()
	}
	if err := v.memory.Acquire(ctx, b.bytes); err != nil {
		b.lines, b.bytes, b.err = nil, 0, err
		return false
	}
	return more
}

// peek reads the next record, unless one is waiting or the certificate has ended.
func (v *Verification) peek() (err error) {
	if v.ahead != nil || v.ended {
		return nil
	}
	v.ahead, err = v.reader.Next()
	if errors.Is(err, io.EOF) {
		v.ended = true
		return nil
	}
	return err
}

// attach gives an outcome its record, if that is next. Only the worker knows whether the pair needs one.
func (v *Verification) attach(o *Outcome) error {
	if err := v.peek(); err != nil || v.ahead == nil {
		return err
	}
	if v.ahead.Key.Before(o.key()) {
		return fmt.Errorf("its proof of %v is repeated, out of order, or for a pair that the audit skips", v.ahead.Key)
	}
	if v.ahead.Key == o.key() && !o.Skipped() {
		o.record, v.ahead = v.ahead, nil
	}
	return nil
}

// finish checks that the certificate ends with the last pair.
func (v *Verification) finish() error {
	if err := v.peek(); err != nil {
		return Refusal{err}
	}
	if v.ahead != nil {
		return Refusal{fmt.Errorf("it goes on after the last pair, with a proof of %v", v.ahead.Key)}
	}
	return nil
}

// share returns the work that a pair adds to the limit.
func (v *Verification) share(j job) float64 {
	return v.workLimit * (sharePerPair + sharePerJump*float64(j.l+1)*float64(j.m)*float64(j.m))
}

// Charge takes the work of an outcome off the limit. Called in the order of the pairs, it ends
// a check that takes too long at the same pair, whatever the number of workers.
func (v *Verification) Charge(o *Outcome) error {
	if o.Skipped() {
		return nil
	}
	v.balance += v.share(o.job) - float64(o.work)
	if v.balance < 0 {
		return Refusal{fmt.Errorf("%v: %w", o.key(), checker.ErrWork)}
	}
	return nil
}

// verify checks the record of a loaded pair, and fills in the outcome from the checker's own figures.
func (w *worker) verify(ctx context.Context, o *Outcome, p exact.Problem) error {
	switch {
	case o.Skipped() && o.record != nil:
		return Refusal{fmt.Errorf("it has a proof of %v, which the audit skips", o.key())}
	case o.Skipped():
		return nil
	case o.record == nil:
		return Refusal{fmt.Errorf("the proof of %v is missing or out of order", o.key())}
	}
	costs, limits := costsOf(p), w.options.Verify
	w.verifier.WorkLimit = int64(min(limits.workLimit+limits.share(o.job), math.MaxInt64/2))
	claim, err := w.verifier.Verify(ctx, o.record, costs)
	if err != nil {
		return Refusal{fmt.Errorf("%v: %w", o.key(), err)}
	}
	o.record, o.work = nil, w.verifier.Work
	climbed, err := costs.Cost(o.climb)
	if err != nil {
		return err
	}
	o.ClimbLogProb, o.OptimalLogProb, o.BoundLogProb = -climbed, -claim.Cost, -claim.Bound
	switch {
	case math.IsInf(claim.Bound, 1):
		o.Status = viterbi3.Infeasible
	case claim.Bound == claim.Cost && !o.climbStopped:
		o.Status = viterbi3.Proven
	default:
		o.Status = viterbi3.Stopped
	}
	return nil
}

func costsOf(p exact.Problem) *checker.Problem {
	if p, ok := p.(*exact.Model4); ok {
		return certificate.Costs4(&p.Problem)
	}
	return certificate.Costs3(&p.(*exact.Model3).Problem)
}
