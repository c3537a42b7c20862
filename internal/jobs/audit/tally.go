package audit

import (
	"cmp"
	"context"
	"fmt"

	"github.com/exalign/exalign/corpus"
)

const (
	// An audit fails once more than half of a run's scores are mismatches, and at least minMismatches are.
	// That is first judged after mismatchSample pairs, so that a wrong table does not cost a whole run.
	minMismatches  = 3
	mismatchSample = 500
)

// A tally takes the lines in order and sums them up.
type tally struct {
	Summary
	sources       []Source
	options       Options
	lines         int
	firstMismatch []error       // of each direction
	scored        []scoredLinks // of each of Summary.Scores
}

type scoredLinks struct{ climb, optimal []corpus.Links }

func newTally(sources []Source, o Options) *tally {
	t := &tally{sources: sources, options: o, firstMismatch: make([]error, len(sources))}
	for _, source := range sources {
		name := directionName(source)
		t.Directions = append(t.Directions, Direction{Name: name})
		if len(o.Gold) > 0 {
			t.Scores = append(t.Scores, Score{Name: name})
		}
	}
	if len(t.Scores) == 2 {
		t.Scores = append(t.Scores, Score{Name: corpus.Union.String()})
	}
	t.scored = make([]scoredLinks, len(t.Scores))
	return t
}

func (t *tally) addBatch(b *batch) error {
	for _, line := range b.lines {
		if err := t.addLine(line); err != nil {
			return err
		}
	}
	return b.err
}

func (t *tally) addLine(line Line) error {
	t.lines++
	hasGold := t.lines <= len(t.options.Gold)
	t.Missing += one(len(line.Outcomes) == 0)
	for k := range line.Outcomes {
		t.Directions[k].add(&line.Outcomes[k], t.options.Worst, hasGold)
		t.firstMismatch[k] = cmp.Or(t.firstMismatch[k], line.Outcomes[k].mismatch)
		if err := t.checkMismatches(k, mismatchSample); err != nil {
			return err
		}
	}
	if hasGold {
		t.keepLinks(line)
	}
	if t.options.Each != nil {
		return t.options.Each(line)
	}
	return nil
}

// checkMismatches fails if direction k has at least that many pairs, and its tables are plainly the wrong ones.
func (t *tally) checkMismatches(k, pairs int) error {
	if d := &t.Directions[k]; d.Searched() >= pairs && d.ScoreMismatches >= minMismatches && 2*d.ScoreMismatches > d.Searched() {
		return fmt.Errorf("%w; %d of %d scores differ, so the tables or the settings are not those that made these alignments",
			t.firstMismatch[k], d.ScoreMismatches, d.Searched())
	}
	return nil
}

func (t *tally) keepLinks(line Line) {
	for k := range t.scored {
		part := line // the union, unless k is a direction
		if k < len(line.Outcomes) {
			part.Outcomes = line.Outcomes[k : k+1]
		}
		s := &t.scored[k]
		s.climb = append(s.climb, part.Links((*Outcome).ClimbLinks, corpus.Union))
		s.optimal = append(s.optimal, part.Links((*Outcome).OptimalLinks, corpus.Union))
	}
}

func (t *tally) finish(ctx context.Context) (*Summary, error) {
	whole := t.lines != t.options.First
	if whole && len(t.options.Gold) > t.lines {
		return nil, fmt.Errorf("the gold links cover %d pairs, but there are only %d", len(t.options.Gold), t.lines)
	}
	gold := t.options.Gold[:min(len(t.options.Gold), t.lines)]
	for k, s := range t.scored {
		t.Scores[k].Climb, t.Scores[k].Optimal = corpus.Evaluate(gold, s.climb), corpus.Evaluate(gold, s.optimal)
	}
	for k, d := range t.Directions {
		if err := t.checkMismatches(k, 0); err != nil {
			return nil, err
		}
		t.add(d.Totals)
		if d.ScoreMismatches > 0 {
			t.warn(fmt.Sprintf("%v; the tables do not reproduce %d of %d scores", t.firstMismatch[k], d.ScoreMismatches, d.Searched()))
		}
		if whole {
			t.warn(t.sources[k].doubt(ctx, t.lines))
		}
	}
	return &t.Summary, nil
}

func (t *tally) warn(message string) {
	if message != "" && t.options.Warn != nil {
		t.options.Warn(message)
	}
}
