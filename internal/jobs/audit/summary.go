package audit

import (
	"math"
	"slices"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/viterbi3"
)

// A Summary is the result of an audit.
type Summary struct {
	// Totals are sums over the directions.
	Totals
	// Missing counts the numbers that a GIZA++ run leaves out. They are not among the pairs.
	Missing    int
	Directions []Direction
	// Scores has an entry for each direction, and for the union of two. It is empty without gold links.
	Scores []Score
}

// A Direction is the summary of one source.
type Direction struct {
	Totals
	Name string // "forward" or "reverse"
	// ByLength has the totals of the pairs with each number of generated words. It leaves out skipped pairs.
	ByLength []Totals
	// Worst has the search errors with the largest losses, the largest first.
	// WorstGold has the same among the pairs that have gold links.
	Worst, WorstGold []Outcome
}

// A Score compares the links with gold links, before and after the exact search.
type Score struct {
	Name           string // "forward", "reverse" or "union"
	Climb, Optimal corpus.Score
}

// Totals are sums over some pairs.
type Totals struct {
	// Pairs is the sum of the next four.
	Pairs                                int
	Proven, Stopped, Infeasible, Skipped int

	SearchErrors int
	// NullCapErrors are the search errors whose optimum has more NULL links than the climber's cap.
	NullCapErrors int
	// ZeroErrors are those in which the climber's alignment has probability zero. The losses leave them out.
	ZeroErrors         int
	TotalLoss, MaxLoss float64 // in nats

	ScoreMismatches int
	Branched        int // the searches that did not close at the root
	SearchTime      time.Duration
}

// Searched returns the number of pairs that were not skipped.
func (t Totals) Searched() int { return t.Pairs - t.Skipped }

// ErrorRate returns the share of the searched pairs that have a search error, as a fraction of 1.
func (t Totals) ErrorRate() float64 { return float64(t.SearchErrors) / float64(max(t.Searched(), 1)) }

// MeanLoss returns the mean loss of the search errors, in nats.
func (t Totals) MeanLoss() float64 { return t.TotalLoss / float64(max(t.SearchErrors-t.ZeroErrors, 1)) }

func (t *Totals) add(u Totals) {
	t.Pairs += u.Pairs
	t.Proven += u.Proven
	t.Stopped += u.Stopped
	t.Infeasible += u.Infeasible
	t.Skipped += u.Skipped
	t.SearchErrors += u.SearchErrors
	t.NullCapErrors += u.NullCapErrors
	t.ZeroErrors += u.ZeroErrors
	t.TotalLoss += u.TotalLoss
	t.MaxLoss = max(t.MaxLoss, u.MaxLoss)
	t.ScoreMismatches += u.ScoreMismatches
	t.Branched += u.Branched
	t.SearchTime += u.SearchTime
}

// totals returns the totals of this pair alone.
func (o *Outcome) totals() Totals {
	if o.Skipped() {
		return Totals{Pairs: 1, Skipped: 1}
	}
	t := Totals{
		Pairs: 1, SearchTime: o.Time, Branched: one(o.Nodes > 1), ScoreMismatches: one(o.ScoreMismatch()),
		Proven: one(o.Status == viterbi3.Proven), Stopped: one(o.Status == viterbi3.Stopped), Infeasible: one(o.Status == viterbi3.Infeasible),
	}
	if o.SearchError() {
		t.SearchErrors, t.NullCapErrors, t.ZeroErrors = 1, one(o.NullCapped), one(math.IsInf(o.Loss(), 1))
		if t.ZeroErrors == 0 {
			t.TotalLoss, t.MaxLoss = o.Loss(), o.Loss()
		}
	}
	return t
}

func one(counts bool) int {
	if counts {
		return 1
	}
	return 0
}

// add counts an outcome, and keeps it if it is among the worst so many.
func (d *Direction) add(o *Outcome, worst int, hasGold bool) {
	t := o.totals()
	d.Totals.add(t)
	if o.Skipped() {
		return
	}
	for len(d.ByLength) <= o.job.m {
		d.ByLength = append(d.ByLength, Totals{})
	}
	d.ByLength[o.job.m].add(t)
	if t.TotalLoss > 0 {
		d.Worst = keepWorst(d.Worst, o, worst)
	}
	if t.TotalLoss > 0 && hasGold {
		d.WorstGold = keepWorst(d.WorstGold, o, worst)
	}
}

// keepWorst inserts an outcome into a list of at most n, by falling loss.
func keepWorst(list []Outcome, o *Outcome, n int) []Outcome {
	place := len(list)
	for place > 0 && list[place-1].Loss() < o.Loss() {
		place--
	}
	if place >= n {
		return list
	}
	return slices.Insert(list[:min(len(list), n-1)], place, *o)
}

// A Band is the totals of the pairs with From to To generated words.
type Band struct {
	From, To int
	Totals
}

// Bands groups the lengths by tens up to 100, and by hundreds beyond. It leaves out empty bands.
func (d *Direction) Bands() []Band {
	var bands []Band
	for from := 1; from < len(d.ByLength); {
		band := Band{From: from, To: from + 9}
		if from > 100 {
			band.To = from + 99
		}
		for _, t := range d.ByLength[from:min(band.To+1, len(d.ByLength))] {
			band.add(t)
		}
		if band.Pairs > 0 {
			bands = append(bands, band)
		}
		from = band.To + 1
	}
	return bands
}
