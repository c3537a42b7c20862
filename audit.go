package exalign

import (
	"context"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
)

// AuditOptions control an audit. The zero value searches on all cores until every pair is proven.
type AuditOptions struct {
	// Threads is the number of workers. It does not affect the result, unless TimeLimit stops a search.
	Threads int
	// TimeLimit stops one pair's search, if it is positive. Pairs of several hundred words may need one.
	TimeLimit time.Duration
	// CapNull holds the exact search to the number of NULL links that the climber could reach.
	CapNull bool
	// Each, if not nil, receives every pair in order, once for each direction. Its error ends the audit.
	// It is called on the caller's goroutine.
	Each func(PairAudit) error
	// Warn, if not nil, is told of choices and doubts about a GIZA++ run. It is called on the caller's goroutine.
	Warn func(string)
}

// A PairAudit is the audit of one pair in one direction.
type PairAudit struct {
	// Number counts from 1. It is GIZA++'s number of the pair, or else its line.
	Number    int
	Direction model.Direction
	// Skipped says that a side is empty or too long. The fields below are then not set.
	Skipped bool
	// Status says why the exact search stopped.
	Status viterbi3.Status
	// Climb and Optimal are the climber's links and the best found, with the source position first in either direction.
	Climb, Optimal corpus.Links
	// ClimbLogProb and OptimalLogProb are their natural log probabilities. No alignment is above BoundLogProb,
	// which is OptimalLogProb unless the search was stopped.
	ClimbLogProb, OptimalLogProb, BoundLogProb float64
	// SearchError says that OptimalLogProb is above ClimbLogProb by more than 1e-4.
	SearchError bool
}

// An AuditSummary sums up an audit. With both directions, each pair counts twice.
type AuditSummary struct {
	// Pairs is the sum of Proven, Stopped, Infeasible and Skipped.
	Pairs, Proven, Stopped, Infeasible, Skipped int
	SearchErrors                                int
	// NullCapErrors are the search errors whose optimum has more NULL links than the climber's cap.
	NullCapErrors int
	// MeanLoss and MaxLoss are over the search errors whose loss is finite, in nats.
	MeanLoss, MaxLoss float64
	// ScoreMismatches counts the pairs for which GIZA++ printed another score than its tables give.
	ScoreMismatches int
	// SearchTime is that of the exact search alone, summed over the workers.
	SearchTime time.Duration
}

// Audit climbs on each pair of c as GIZA++ does, and compares the result with the optimum.
// The model needs a Model 3 stage in the direction, which may be model.Both.
func Audit(ctx context.Context, m *model.Model, c *corpus.Corpus, d model.Direction, o AuditOptions) (AuditSummary, error) {
	if _, err := model.ParseDirection(string(d)); err != nil {
		return AuditSummary{}, err
	}
	sources, err := audit.Model(m, c, d, false)
	if err != nil {
		return AuditSummary{}, err
	}
	return o.run(ctx, sources)
}

// AuditGIZA compares the last Model 3 alignments of a GIZA++ or MGIZA run with the optimum under the tables
// that made them. The prefix is the one that the run had as -o. The alignments are streamed, and
// a pair with over corpus.DefaultMaxLength words on a side is skipped.
func AuditGIZA(ctx context.Context, prefix string, o AuditOptions) (AuditSummary, error) {
	run, err := giza.Open(ctx, prefix, giza.Options{Warn: o.Warn})
	if err != nil {
		return AuditSummary{}, err
	}
	return o.run(ctx, audit.GIZA(corpus.DefaultMaxLength, run))
}

func (o AuditOptions) run(ctx context.Context, sources []audit.Source) (AuditSummary, error) {
	options := audit.Options{Threads: o.Threads, TimeLimit: o.TimeLimit, CapNull: o.CapNull, Warn: o.Warn}
	if o.Each != nil {
		options.Each = o.passOn
	}
	s, err := audit.Run(ctx, sources, options)
	if err != nil {
		return AuditSummary{}, err
	}
	return AuditSummary{
		Pairs: s.Pairs, Proven: s.Proven, Stopped: s.Stopped, Infeasible: s.Infeasible, Skipped: s.Skipped,
		SearchErrors: s.SearchErrors, NullCapErrors: s.NullCapErrors, MeanLoss: s.MeanLoss(), MaxLoss: s.MaxLoss,
		ScoreMismatches: s.ScoreMismatches, SearchTime: s.SearchTime,
	}, nil
}

func (o AuditOptions) passOn(line audit.Line) error {
	for _, outcome := range line.Outcomes {
		pair := PairAudit{
			Number: line.Number, Direction: model.Forward, Skipped: outcome.Skipped(), Status: outcome.Status,
			Climb: outcome.ClimbLinks(), Optimal: outcome.OptimalLinks(), SearchError: outcome.SearchError(),
			ClimbLogProb: outcome.ClimbLogProb, OptimalLogProb: outcome.OptimalLogProb, BoundLogProb: outcome.BoundLogProb,
		}
		if outcome.Reversed() {
			pair.Direction = model.Reverse
		}
		if err := o.Each(pair); err != nil {
			return err
		}
	}
	return nil
}
