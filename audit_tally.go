package exalign

import (
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/report"
	"github.com/exalign/exalign/model"
)

// An auditTally takes the lines of an audit in order, and keeps what its summary and report need.
type auditTally struct {
	gold           corpus.Gold
	lines, missing int
	directions     []directionTally
	goldLines      []audit.Line // the lines that have gold links
}

type directionTally struct {
	direction model.Direction
	sum       auditSum
	byLength  []auditSum // by the number of generated words, without the skipped pairs
	// worst has the search errors with the largest losses, the largest first. worstGold has those among the gold pairs.
	worst, worstGold []audit.Outcome
}

func newAuditTally(sources []audit.Source, gold corpus.Gold) *auditTally {
	t := &auditTally{gold: gold}
	for _, source := range sources {
		t.directions = append(t.directions, directionTally{direction: audit.Direction(source)})
	}
	return t
}

func (t *auditTally) add(line audit.Line) {
	t.lines++
	if len(line.Outcomes) == 0 {
		t.missing++
	}
	hasGold := t.lines <= len(t.gold)
	if hasGold {
		t.goldLines = append(t.goldLines, line)
	}
	for k := range line.Outcomes {
		t.directions[k].add(&line.Outcomes[k], hasGold)
	}
}

func (d *directionTally) add(o *audit.Outcome, hasGold bool) {
	sum := sumOf(o)
	d.sum.add(sum)
	if o.Skipped() {
		return
	}
	for len(d.byLength) <= o.Generated() {
		d.byLength = append(d.byLength, auditSum{})
	}
	d.byLength[o.Generated()].add(sum)
	if sum.totalLoss > 0 {
		d.worst = keepWorst(d.worst, o)
	}
	if sum.totalLoss > 0 && hasGold {
		d.worstGold = keepWorst(d.worstGold, o)
	}
}

// keepWorst inserts an outcome into a list, by falling loss, of as many as a report shows.
func keepWorst(list []audit.Outcome, o *audit.Outcome) []audit.Outcome {
	place := len(list)
	for place > 0 && list[place-1].Loss() < o.Loss() {
		place--
	}
	if place >= report.MaxWorst {
		return list
	}
	return slices.Insert(list[:min(len(list), report.MaxWorst-1)], place, *o)
}

func (d *directionTally) bands() []AuditBand {
	bands := []AuditBand{}
	for from := 1; from < len(d.byLength); {
		to := from + 9
		if from > 100 {
			to = from + 99
		}
		var sum auditSum
		for _, length := range d.byLength[from:min(to+1, len(d.byLength))] {
			sum.add(length)
		}
		if sum.Pairs > 0 {
			bands = append(bands, AuditBand{from, to, sum.summary()})
		}
		from = to + 1
	}
	return bands
}

// goldScores scores each direction, and the union of two.
func (t *auditTally) goldScores() []AuditGold {
	if len(t.gold) == 0 {
		return nil
	}
	var scores []AuditGold
	for k, d := range t.directions {
		scores = append(scores, t.score(string(d.direction), k, k+1))
	}
	if len(t.directions) == 2 {
		scores = append(scores, t.score(corpus.Union.String(), 0, 2))
	}
	return scores
}

// score compares the union of the directions from..to−1 with the gold links.
func (t *auditTally) score(name string, from, to int) AuditGold {
	evaluate := func(of func(*audit.Outcome) corpus.Links) corpus.Score {
		links := make([]corpus.Links, len(t.goldLines))
		for k, line := range t.goldLines {
			if len(line.Outcomes) > 0 {
				links[k] = audit.Line{Outcomes: line.Outcomes[from:to]}.Links(of, corpus.Union)
			}
		}
		return corpus.Evaluate(t.gold[:len(links)], links)
	}
	measures := func(s corpus.Score) AuditScore { return AuditScore{s.AER(), s.Precision(), s.Recall(), s.F1()} }
	climb, optimal := evaluate((*audit.Outcome).ClimbLinks), evaluate((*audit.Outcome).OptimalLinks)
	return AuditGold{Links: name, Pairs: climb.Pairs, Climb: measures(climb), Optimal: measures(optimal)}
}
