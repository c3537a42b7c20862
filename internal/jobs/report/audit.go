package report

import (
	"fmt"
	"io"
	"time"

	"github.com/exalign/exalign/corpus"
)

// MaxWorst is the number of worst pairs that an audit page shows for each run.
const MaxWorst = 12

// An Audit is what the page of an audit shows.
type Audit struct {
	Input  string     // the files or runs that were audited
	IBM    int        // the model: 3 or 4
	Solver string     // the exact solver's name
	Runs   []AuditRun // one for each direction
	Scores []Score    // empty without gold links
	Notes  []string   // anything else that the reader must know, one sentence each
}

// An AuditRun is the audit of one direction.
type AuditRun struct {
	Name          string   // such as "forward"; shown when there are several runs
	Lengths       []Length // in any order; the page adds them up for its totals
	Proven        int      // pairs whose search was closed
	Skipped       int      // empty or over-long pairs, which Lengths leaves out
	NullCapErrors int      // the search errors that come from the climber's cap on NULL links
	Worst         []Pair   // by falling loss; the first MaxWorst are shown
	WorstGold     []Pair   // the same among the pairs that have gold links, which may all be missing from Worst
}

// A Length sums the pairs with one number of generated words. The page groups the lengths.
type Length struct {
	Words        int
	Pairs        int
	SearchErrors int
	TotalLoss    float64       // over the search errors, in nats
	MaxLoss      float64       // in nats
	SearchTime   time.Duration // of the exact search, over all the pairs
}

// A Pair is a sentence pair with a search error. Its links put the source first, as Text does.
type Pair struct {
	Number                       int // as in the output of --pairs
	Text                         corpus.TextPair
	ClimbLogProb, OptimalLogProb float64
	Unproven                     bool // the search was stopped, so Optimal is only the best found
	Climb, Optimal               corpus.Links
	Sure, Possible               corpus.Links // gold, if there is any; Possible may repeat Sure
}

// WriteAudit writes the HTML page of an audit.
func WriteAudit(w io.Writer, a Audit) error {
	page := auditPage{Audit: a}
	for _, run := range a.Runs {
		section, err := newRunSection(run)
		if err != nil {
			return err
		}
		page.Sections = append(page.Sections, section)
	}
	return writePage(w, "audit.html", page)
}

type auditPage struct {
	Audit
	Sections []runSection
}

type runSection struct {
	AuditRun
	Total     band
	Bands     []band
	Figures   []figure
	Pairs     []pairSection
	GoldPairs []pairSection // none of them is in Pairs
}

func newRunSection(run AuditRun) (runSection, error) {
	s := runSection{AuditRun: run, Bands: groupLengths(run.Lengths)}
	for _, b := range s.Bands {
		s.Total.add(b.Length)
	}
	var err error
	shown := make(map[int]bool)
	if s.Pairs, err = newPairSections(run.Worst, shown); err != nil {
		return s, err
	}
	if s.GoldPairs, err = newPairSections(run.WorstGold, shown); err != nil {
		return s, err
	}
	s.Figures, err = drawFigures(lengthCharts(s.Bands))
	return s, err
}

// newPairSections lays out those of the first MaxWorst pairs that are not yet shown, and marks them as shown.
func newPairSections(pairs []Pair, shown map[int]bool) ([]pairSection, error) {
	var sections []pairSection
	for _, p := range pairs[:min(len(pairs), MaxWorst)] {
		if shown[p.Number] {
			continue
		}
		shown[p.Number] = true
		if err := CheckLinks(p.Text, p.Climb, p.Optimal, p.Sure, p.Possible); err != nil {
			return nil, fmt.Errorf("pair %d: %w", p.Number, err)
		}
		sections = append(sections, newPairSection(p))
	}
	return sections, nil
}
