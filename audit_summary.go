package exalign

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
)

// An AuditSummary sums up an audit, or the part of one that has one direction or band of lengths.
// With both directions, each pair counts twice.
type AuditSummary struct {
	// Pairs is the sum of Proven, Stopped, Infeasible and Skipped.
	Pairs      int `json:"pairs"`
	Proven     int `json:"proven"`
	Stopped    int `json:"stopped"`
	Infeasible int `json:"infeasible"`
	Skipped    int `json:"skipped"`
	// SearchErrors counts the pairs for which an alignment was found that beats the climber's by more than 1e-4 nats.
	SearchErrors int `json:"search_errors"`
	// ErrorRate is their share of the pairs that were not skipped, as a fraction of 1.
	ErrorRate float64 `json:"error_rate"`
	// NullCapErrors are the search errors whose optimum has more NULL links than the climber's cap.
	NullCapErrors int `json:"null_cap_errors"`
	// ZeroProbabilityErrors are those in which the climber's alignment is impossible.
	ZeroProbabilityErrors int `json:"zero_probability_errors"`
	// MeanLoss and MaxLoss are over the other search errors, in nats.
	MeanLoss float64 `json:"mean_loss"`
	MaxLoss  float64 `json:"max_loss"`
	// ScoreMismatches counts the pairs for which GIZA++ printed another score than its tables give.
	ScoreMismatches int `json:"score_mismatches"`
	// Branched counts the searches that did not close at the root.
	Branched int `json:"branched"`
	// SearchTime is that of the exact search alone, summed over the workers. SearchSeconds is the same in seconds.
	SearchTime    time.Duration `json:"-"`
	SearchSeconds float64       `json:"search_seconds"`

	// AuditDetails belong to the whole audit. They are nil in the summary of a part.
	// Since == compares only their address, compare two summaries field by field.
	*AuditDetails
}

// AuditDetails say what an audit measured, and break its figures down.
type AuditDetails struct {
	// IBM is the model: 3 or 4.
	IBM int `json:"ibm"`
	// ClimbedHere says that exalign climbed to the audited alignments, under a model or under a run's final tables.
	// Otherwise they are the run's own.
	ClimbedHere bool `json:"climbed_here"`
	// Rules, Solver and CapNull are the options of those names, with the defaults filled in.
	Rules   string `json:"rules"`
	Solver  string `json:"solver"`
	CapNull bool   `json:"cap_null"`
	// Missing counts the pair numbers that a run leaves out. They are not among the pairs.
	Missing    int              `json:"missing"`
	Directions []AuditDirection `json:"directions"`
	// Gold has an entry for each direction, and for the union of two. It is empty without gold links.
	Gold []AuditGold `json:"gold,omitempty"`
	// Notes are what a reader must know beside the figures, a sentence each.
	Notes []string `json:"notes,omitempty"`
}

// An AuditDirection sums up one direction.
type AuditDirection struct {
	Direction model.Direction `json:"direction"`
	AuditSummary
	// ByLength groups the pairs by tens of generated words up to 100, and by hundreds beyond.
	// It leaves out skipped pairs and empty bands.
	ByLength []AuditBand `json:"by_length"`
}

// An AuditBand sums up the pairs with From to To generated words.
type AuditBand struct {
	From int `json:"from"`
	To   int `json:"to"`
	AuditSummary
}

// An AuditGold compares the climber's links and the optimal ones with the gold links.
type AuditGold struct {
	// Links is "forward", "reverse" or "union".
	Links string `json:"links"`
	// Pairs is the number of pairs with gold links.
	Pairs   int        `json:"pairs"`
	Climb   AuditScore `json:"climb"`
	Optimal AuditScore `json:"optimal"`
}

// An AuditScore has the measures of corpus.Score, as fractions of 1.
type AuditScore struct {
	AER       float64 `json:"aer"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
}

// An auditSum is a summary that is still growing. Its quotients are set only in the result of summary.
type auditSum struct {
	AuditSummary
	totalLoss float64
}

// sumOf returns the sum of one pair.
func sumOf(o *audit.Outcome) auditSum {
	s := auditSum{AuditSummary: AuditSummary{Pairs: 1, SearchTime: o.Time}}
	switch {
	case o.Skipped():
		s.Skipped = 1
		return s
	case o.Status == viterbi3.Proven:
		s.Proven = 1
	case o.Status == viterbi3.Stopped:
		s.Stopped = 1
	default:
		s.Infeasible = 1
	}
	if o.Nodes > 1 {
		s.Branched = 1
	}
	if o.ScoreMismatch() {
		s.ScoreMismatches = 1
	}
	if !o.SearchError() {
		return s
	}
	s.SearchErrors = 1
	if o.NullCapped {
		s.NullCapErrors = 1
	}
	if math.IsInf(o.Loss(), 1) {
		s.ZeroProbabilityErrors = 1
	} else {
		s.totalLoss, s.MaxLoss = o.Loss(), o.Loss()
	}
	return s
}

func (s *auditSum) add(other auditSum) {
	s.Pairs += other.Pairs
	s.Proven += other.Proven
	s.Stopped += other.Stopped
	s.Infeasible += other.Infeasible
	s.Skipped += other.Skipped
	s.SearchErrors += other.SearchErrors
	s.NullCapErrors += other.NullCapErrors
	s.ZeroProbabilityErrors += other.ZeroProbabilityErrors
	s.totalLoss += other.totalLoss
	s.MaxLoss = max(s.MaxLoss, other.MaxLoss)
	s.ScoreMismatches += other.ScoreMismatches
	s.Branched += other.Branched
	s.SearchTime += other.SearchTime
}

func (s auditSum) summary() AuditSummary {
	s.ErrorRate = float64(s.SearchErrors) / float64(max(s.Pairs-s.Skipped, 1))
	s.MeanLoss = s.totalLoss / float64(max(s.SearchErrors-s.ZeroProbabilityErrors, 1))
	s.SearchSeconds = s.SearchTime.Seconds()
	return s.AuditSummary
}

// summarize returns the result of an audit that has ended.
func (r *auditRun) summarize(t *auditTally) AuditSummary {
	details := &AuditDetails{
		IBM: r.sources[0].IBM(), ClimbedHere: r.sources[0].ClimbedHere(), Rules: cmp.Or(r.Rules, gizaRules),
		Solver: cmp.Or(r.Solver, bnbSolver), CapNull: r.CapNull, Missing: t.missing, Gold: t.goldScores(),
	}
	var total auditSum
	for _, d := range t.directions {
		total.add(d.sum)
		details.Directions = append(details.Directions, AuditDirection{d.direction, d.sum.summary(), d.bands()})
	}
	s := total.summary()
	s.AuditDetails = details
	s.Notes = r.notes(s)
	return s
}

func (r *auditRun) notes(s AuditSummary) []string {
	var notes []string
	if s.ClimbedHere && len(r.GIZA) > 0 {
		notes = append(notes, "The final tables did not make the run's links. These figures are for a new climb "+
			"from those links under the final tables, by GIZA++'s rules, and not for the run's own search.")
	}
	if s.Rules == alignRules {
		notes = append(notes, "The climb is that of exalign's own aligner, and not GIZA++'s.")
	}
	for _, note := range []struct {
		count int
		text  string
	}{
		{s.Stopped, "Searches stopped by the time limit, which may hide errors or understate losses"},
		{s.Infeasible, fmt.Sprintf("Pairs that Model %d cannot generate, which keep the climber's links", s.IBM)},
		{s.ZeroProbabilityErrors, "Search errors with a climber's probability of zero, which the losses leave out"},
		{s.ScoreMismatches, "Pairs whose printed score the tables do not reproduce"},
		{s.Missing, "Pair numbers that the run leaves out, which get an empty line of links"},
	} {
		if note.count > 0 {
			notes = append(notes, fmt.Sprintf("%s: %d.", note.text, note.count))
		}
	}
	if s.CapNull {
		notes = append(notes, "The optimum is that under the climber's cap on NULL links.")
	}
	return notes
}
