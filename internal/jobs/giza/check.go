package giza

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exalign/exalign/internal/ground/textio"
)

const (
	// scoreTolerance is the gap in nats between a printed and a recomputed score that tables of six digits explain.
	scoreTolerance = 1e-3
	// underflowMarker is what GIZA++ prints for a score that has underflowed to zero.
	underflowMarker = 1e-299
	// lastPrecise is the least score that keeps five digits as a subnormal number.
	lastPrecise = 1e-318
	// impreciseP1 is the NULL probability below which six digits of p0 can cause mismatches.
	impreciseP1 = 1e-3
	// finalSlack is by how many nats a target word the final tables may rate a pair's links below their printed score.
	// Those tables were estimated from the links, so they rate most of them higher. Other classes cost several times this.
	finalSlack = 0.1

	// The tables are plainly the wrong ones once more than half of the pairs are mismatches, and at least minMismatches are.
	minMismatches = 3
	// MismatchSample is the number of pairs after which that can be judged, so that wrong tables do not cost a whole run.
	MismatchSample = 500
)

// A Mismatch says that the tables do not reproduce a printed score, or that the final tables fall well short of it.
type Mismatch struct{ error }

// ErrUntrained says that a pair has a word that training did not count, and that its printed score is not reproduced.
// The run wrote no fertilities for such a word, so the pair's problem is not known.
var ErrUntrained = errors.New("the pair has a word that occurs only in pairs of weight 0")

// Check compares the score that GIZA++ printed for a pair with the natural log probability that the tables give its
// alignment. If they do not fit, the error is a Mismatch or ErrUntrained, unless a file is plainly cut off.
func (r *Run) Check(pair *Pair, logProb float64) error {
	switch {
	case r.final && (underflowed(pair.score) || r.hasUntrained(pair)): // the pair may have added nothing to the tables
		return nil
	case !r.final && scoresAgree(pair.score, logProb):
		return nil
	case r.hasUntrained(pair):
		return ErrUntrained
	}
	if err := r.findCut(pair); err != nil {
		return err
	}
	if r.final && !r.fallsShort(pair, logProb) {
		return nil
	}
	return Mismatch{pair.Errorf("pair %d has the log probability %.4f, but the tables give it %.4f%s",
		pair.Number, logScore(pair.score), logProb, r.likelyCause(pair))}
}

// CheckTables returns an error if so many of the pairs so far were mismatches that the tables cannot be the run's.
func (r *Run) CheckTables(first error, mismatches, pairs int) error {
	switch {
	case mismatches < minMismatches || 2*mismatches <= pairs:
		return nil
	case r.final:
		return fmt.Errorf("%w; the final tables rate %d of %d pairs far lower, so they or the settings do not belong to these alignments", first, mismatches, pairs)
	}
	return fmt.Errorf("%w; %d of %d scores differ, so the tables or the settings are not those that made these alignments", first, mismatches, pairs)
}

func scoresAgree(printed, logProb float64) bool {
	if underflowed(printed) {
		return logProb <= math.Log(underflowMarker)+scoreTolerance
	}
	return math.Abs(logScore(printed)-logProb) <= scoreTolerance
}

func underflowed(printed float64) bool { return printed == underflowMarker || printed < lastPrecise }

// fallsShort reports whether the final tables rate a pair far below its printed score. Only scores of one model compare.
func (r *Run) fallsShort(pair *Pair, logProb float64) bool {
	return r.config.trainedModel(r.iteration-1) == r.ibm && logProb < logScore(pair.score)-finalSlack*float64(len(pair.target))
}

// logScore is math.Log, but right for subnormal numbers on every processor.
func logScore(score float64) float64 {
	fraction, exponent := math.Frexp(score)
	return math.Log(fraction) + float64(exponent)*math.Ln2
}

func (r *Run) hasUntrained(pair *Pair) bool {
	return slices.Contains(pair.target, unseen) || slices.ContainsFunc(pair.source, func(e word) bool { return r.fertility.rows[e] == nil })
}

// likelyCause returns a remark for the end of a mismatch's message, or "".
func (r *Run) likelyCause(pair *Pair) string {
	if r.p1 < impreciseP1 && r.options.P1 == 0 {
		return fmt.Sprintf(" (%s has too few digits for p1 = 1 − p0: give the value that GIZA++ printed with option P1)", r.p0Path)
	}
	if r.ibm == 3 {
		return ""
	}
	return r.classRemark(pair, "")
}

// classRemark names the class files that may be at fault for a pair, after the opening words. It is "" if the run has none.
func (r *Run) classRemark(pair *Pair, opening string) string {
	var files []string
	for _, s := range r.classifiedSides(pair) {
		if text, found := s.unlisted(s.words); found {
			return fmt.Sprintf(" (%sthe word %s has no class in %s, which may belong to another run)", opening, textio.Quote(text), s.file)
		}
		if s.file != "" {
			files = append(files, s.file)
		}
	}
	if len(files) == 0 {
		return ""
	}
	return fmt.Sprintf(" (%sthe word classes in %s may not be those that the run used)", opening, strings.Join(files, " or "))
}

type classifiedSide struct {
	*classes
	words []word
}

func (r *Run) classifiedSides(pair *Pair) []classifiedSide {
	return []classifiedSide{{r.sourceClasses, pair.source}, {r.targetClasses, pair.target}}
}

// findCut returns an error if a file ends before an entry that a pair's alignment uses.
// A table that is cut between two lines is well formed, so only the alignments can show it.
func (r *Run) findCut(pair *Pair) error {
	cut := func(end ending, why string) error {
		if r.final {
			return end.errorf("the table is cut off: %s, which pair %d needs", why, pair.Number)
		}
		return end.errorf("the table is cut off: %s, and the score of pair %d does not match", why, pair.Number)
	}
	if end, found := r.unterminated(); found && !r.final {
		return cut(end, "its last line has no end")
	}
	for _, i := range pair.Alignment {
		if i > 0 && r.source.ids[pair.source[i-1]] > r.lexicon.lastID {
			return cut(r.lexicon.end, "it stops before the word "+textio.Quote(r.source.texts[pair.source[i-1]]))
		}
	}
	if r.ibm == 3 {
		if m := len(pair.target); m > r.distortion.longest {
			return cut(r.distortion.end, fmt.Sprintf("it stops before the target length %d", m))
		}
		return nil
	}
	for _, s := range r.classifiedSides(pair) {
		if text, found := s.unlisted(s.words); found && s.cutOff {
			return cut(s.end, "it stops before the class of the word "+textio.Quote(text))
		}
	}
	for _, key := range r.jumpKeys(pair) {
		s := r.jumps.section(key.later)
		if _, present := r.jumps.rows[key]; !present && s.open && key.compare(s.last) > 0 {
			return fmt.Errorf("%w%s", cut(s.end, "it stops before a row of jumps"), r.classRemark(pair, "or else "))
		}
	}
	return nil
}

// unterminated returns the end of a table whose last line has no line end, and so may have lost digits.
func (r *Run) unterminated() (ending, bool) {
	ends := []ending{r.lexicon.end, r.fertility.end}
	if r.ibm == 3 {
		ends = append(ends, r.distortion.end)
	}
	k := slices.IndexFunc(ends, func(e ending) bool { return !e.terminated })
	return ends[max(k, 0)], k >= 0
}

// checkEnds checks the ends of the final tables against each other, since no printed score vouches for them.
// Both t3 and n3 usually list the same source words, by rising id.
func (r *Run) checkEnds() error {
	for e, id := range r.source.ids {
		switch text := r.source.texts[e]; {
		case id > r.fertility.lastID && r.lexicon.trained[e] && !r.config.restarted:
			return r.fertility.end.errorf("the table is cut off: it stops before the word %s, which %s has", textio.Quote(text), r.tPath)
		case id > r.lexicon.lastID && r.fertility.rows[e] != nil && r.lexicon.sorted && r.config.floor <= usualFloor:
			return r.lexicon.end.errorf("the table is cut off: it stops before the word %s, which %s has", textio.Quote(text), r.nPath)
		}
	}
	if r.ibm == 4 && !r.jumps.laters.last.later && r.jumps.laters.open && r.MaxFertility() > 1 {
		r.warnf("%s has no rows for the later words of cepts, so it may be cut off", r.jumps.laters.end.file)
	}
	if end, found := r.unterminated(); found {
		r.warnf("%s: the last line has no end, so the table may be cut off", end.file)
	}
	return nil
}
