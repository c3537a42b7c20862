package audit

import (
	"fmt"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/tsv"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/model"
)

// A PairsFormat writes a tab-separated row for each outcome. It has no times, so that it is the same in every run.
type PairsFormat struct {
	Text bool // add the sentences
}

// Append appends the rows of a line to buf, after the header if it is the first.
func (f PairsFormat) Append(buf []byte, line Line) []byte {
	if line.Number == 1 {
		buf = append(buf, "pair\tclimb_logprob\toptimal_logprob\tstatus\tdirection\tsource_length\ttarget_length\t"+
			"loss\tbound_logprob\tsearch_error\tnull_cap_error\tscore_mismatch\tnodes"...)
		if f.Text {
			buf = append(buf, "\tsource\ttarget"...)
		}
		buf = append(buf, '\n')
	}
	for k := range line.Outcomes {
		o := &line.Outcomes[k]
		l, m := o.Size()
		if o.Skipped() {
			buf = fmt.Appendf(buf, "%d\t\t\t%s\t%s\t%d\t%d\t\t\t0\t0\t0\t0", line.Number, o.StatusName(), Direction(o.source), l, m)
		} else {
			buf = fmt.Appendf(buf, "%d\t%.6f\t%.6f\t%s\t%s\t%d\t%d\t%.6f\t%.6f\t%d\t%d\t%d\t%d",
				line.Number, o.ClimbLogProb, o.OptimalLogProb, o.StatusName(), Direction(o.source), l, m, o.Loss(), o.BoundLogProb,
				one(o.SearchError()), one(o.SearchError() && o.NullCapped), one(o.ScoreMismatch()), o.Nodes)
		}
		if f.Text {
			text := o.Text()
			buf = fmt.Appendf(buf, "\t%s\t%s", tsv.Text(strings.Join(text.Source, " ")), tsv.Text(strings.Join(text.Target, " ")))
		}
		buf = append(buf, '\n')
	}
	return buf
}

// A LinksFormat writes the links of each line.
type LinksFormat struct {
	Climb  bool          // the climber's links in place of the optimal ones
	A3     bool          // GIZA++'s format in place of "i-j"
	Method corpus.Method // combines two directions
}

// Append appends the links of a line to buf. In the A3 format a single direction is written as
// GIZA++ would have written it: with its score, and with the generated words as the target.
func (f LinksFormat) Append(buf []byte, line Line) []byte {
	of := (*Outcome).OptimalLinks
	if f.Climb {
		of = (*Outcome).ClimbLinks
	}
	switch {
	case !f.A3:
		return append(line.Links(of, f.Method).AppendTo(buf), '\n')
	case len(line.Outcomes) != 1:
		return giza.AppendA3(buf, line.Number, line.Text(), line.Links(of, f.Method), 0)
	}
	o := &line.Outcomes[0]
	a, logProb := o.optimal, o.OptimalLogProb
	if f.Climb {
		a, logProb = o.climb, o.ClimbLogProb
	}
	return giza.AppendA3(buf, line.Number, o.source.text(o.job), corpus.LinksOf(a), logProb)
}

// Direction returns the direction of a source.
func Direction(s Source) model.Direction {
	if s.Reversed() {
		return model.Reverse
	}
	return model.Forward
}

func one(counts bool) int {
	if counts {
		return 1
	}
	return 0
}
