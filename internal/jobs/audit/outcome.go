package audit

import (
	"math"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/viterbi3"
)

// ErrorThreshold is the loss in nats above which the climber has made a search error.
const ErrorThreshold = 1e-4

// An Outcome is the audit of one pair in one direction. A skipped pair has nothing but its text.
type Outcome struct {
	// Status says why the exact search stopped.
	Status viterbi3.Status
	// The natural log probabilities of the climber's alignment and of the best one found, and a
	// bound on that of any alignment. They are −Inf for a probability of zero.
	ClimbLogProb, OptimalLogProb, BoundLogProb float64
	// NullCapped says that the best alignment has more NULL links than the climber's cap. It is false with Options.CapNull.
	NullCapped bool
	// Nodes is the size of the search tree, or 0 with HiGHS.
	Nodes int
	// Time is that of the exact search alone.
	Time time.Duration
	// Proof is the pair's record for a certificate, with Options.Prove.
	Proof []byte

	climbStopped   bool // the time limit ended the climb
	untrained      bool // the pair is skipped because the run wrote no tables for one of its words
	climb, optimal []int
	mismatch       error // the printed score does not fit the recomputed one
	job            job
	source         Source
	record         *certificate.Record // under Options.Verify, until it is checked
	work           int64               // the steps of that check
}

// Number returns the number of the pair, from 1.
func (o *Outcome) Number() int { return o.job.number }

// Skipped reports whether the pair is empty or too long, or its problem is not known.
func (o *Outcome) Skipped() bool { return o.job.skipped }

// StatusName returns "skipped", or else the name of the Status.
func (o *Outcome) StatusName() string {
	if o.Skipped() {
		return "skipped"
	}
	return o.Status.String()
}

// Reversed reports whether the generated words are on the corpus's source side.
func (o *Outcome) Reversed() bool { return o.source.Reversed() }

// Size returns the numbers of words on the corpus's source and target sides.
func (o *Outcome) Size() (source, target int) {
	if o.Reversed() {
		return o.job.m, o.job.l
	}
	return o.job.l, o.job.m
}

// Generated returns the number of generated words: the target's, or in the reverse direction the source's.
func (o *Outcome) Generated() int { return o.job.m }

// Loss returns how much less probable the climber's alignment is than the best, in nats.
// It is +Inf if only the climber's is impossible.
func (o *Outcome) Loss() float64 {
	if math.IsInf(o.OptimalLogProb, -1) {
		return 0
	}
	return o.OptimalLogProb - o.ClimbLogProb
}

// SearchError reports whether a better alignment than the climber's was found.
func (o *Outcome) SearchError() bool { return o.Loss() > ErrorThreshold }

// ScoreMismatch reports whether GIZA++ printed another score than the tables give.
func (o *Outcome) ScoreMismatch() bool { return o.mismatch != nil && !o.source.ClimbedHere() }

// Text returns the words, with the corpus's source side first in either direction.
func (o *Outcome) Text() corpus.TextPair {
	text := o.source.text(o.job)
	if o.Reversed() {
		text.Source, text.Target = text.Target, text.Source
	}
	return text
}

// ClimbLinks returns the climber's links, with the corpus's source side first.
func (o *Outcome) ClimbLinks() corpus.Links { return o.links(o.climb) }

// OptimalLinks returns the best links found, with the corpus's source side first.
// They are the climber's unless others are more probable.
func (o *Outcome) OptimalLinks() corpus.Links { return o.links(o.optimal) }

func (o *Outcome) links(a []int) corpus.Links {
	if o.Reversed() {
		return corpus.LinksOf(a).Reversed()
	}
	return corpus.LinksOf(a)
}

// Links returns the links of a line. Those of two directions are combined by the method.
// The argument of is (*Outcome).ClimbLinks or (*Outcome).OptimalLinks.
func (l Line) Links(of func(*Outcome) corpus.Links, method corpus.Method) corpus.Links {
	switch len(l.Outcomes) {
	case 0:
		return nil
	case 1:
		return of(&l.Outcomes[0])
	}
	return corpus.Symmetrize(of(&l.Outcomes[0]), of(&l.Outcomes[1]), method)
}

// Text returns the words of a line. Where GIZA++ cut a side short in one direction, it is the longer form.
func (l Line) Text() corpus.TextPair {
	var whole corpus.TextPair
	for k := range l.Outcomes {
		text := l.Outcomes[k].Text()
		if len(text.Source) > len(whole.Source) {
			whole.Source = text.Source
		}
		if len(text.Target) > len(whole.Target) {
			whole.Target = text.Target
		}
	}
	return whole
}
