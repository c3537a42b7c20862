package exalign

import (
	"fmt"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/relax"
)

// A CorpusBound is the energy of some links and a lower bound on that of all links, with the settings
// that define the energy. Both are in nats.
type CorpusBound struct {
	Energy float64 `json:"energy"`
	// LowerBound, Ratio (Energy / LowerBound) and Gap (Energy − LowerBound) are nil for the method relax.AM.
	// There is no ratio to a bound of 0 either, unless the links are optimal.
	LowerBound *float64 `json:"lower_bound"`
	Ratio      *float64 `json:"ratio"`
	Gap        *float64 `json:"gap"`
	// Optimal is set if the gap is at most relax.OptimalGap.
	Optimal bool `json:"optimal"`

	Objective am.Objective `json:"objective"`
	Lambda    float64      `json:"lambda"`
	// DictionaryEntries counts the distinct entries whose two words both occur in the corpus.
	DictionaryEntries int `json:"dictionary_entries"`
	// Lowercase and MaxLength say how the corpus was read.
	Lowercase bool `json:"lowercase"`
	MaxLength int  `json:"max_length"`
}

// setBound follows the energy.
func (b *CorpusBound) setBound(bound float64, optimal bool) {
	b.LowerBound, b.Gap, b.Optimal = &bound, new(b.Energy-bound), optimal
	if bound > 0 {
		b.Ratio = new(b.Energy / bound)
	} else if optimal {
		b.Ratio = new(1.0)
	}
}

// A CertifyResult is the outcome of [Certify].
type CertifyResult struct {
	CorpusBound
	// Pairs counts the pairs of the corpus, and Skipped those among them that are empty or too long.
	Pairs   int          `json:"pairs"`
	Skipped int          `json:"skipped"`
	Method  relax.Method `json:"method"`
	// BoundSource is "certificate", or "highs" if LowerBound rests on that solver's word.
	// CertifiedBound is what the certificate proves. Both are nil for the method relax.AM.
	BoundSource    *string  `json:"bound_source"`
	CertifiedBound *float64 `json:"certified_bound"`
	// Entries is the number of word pairs that the best links use.
	Entries int `json:"entries"`
	// AMEnergy and AMEntries are what plain alternating minimisation reached by itself.
	AMEnergy  float64 `json:"am_energy"`
	AMEntries int     `json:"am_entries"`
	// AER and AMAER are the alignment error rates of the best links and of plain AM's. They need gold links.
	AER     *float64   `json:"aer,omitempty"`
	AMAER   *float64   `json:"am_aer,omitempty"`
	Stopped relax.Stop `json:"stopped"`
	Seconds float64    `json:"seconds"`
	// Rounds has the linear programmes that were solved.
	Rounds []CertifyRound `json:"rounds,omitempty"`
	// Notes are what a reader of the figures must know, a remark in words each.
	Notes []string `json:"notes"`

	// Alignment holds the best links.
	Alignment am.Alignment `json:"-"`
}

// A CertifyRound is one linear programme of the methods relax.Cuts and relax.MIP.
type CertifyRound struct {
	LPBound    float64 `json:"lp_bound"`    // its optimum, by HiGHS's word
	LowerBound float64 `json:"lower_bound"` // what its duals prove
	Energy     float64 `json:"energy"`      // what alternating minimisation reached from its solution
	Cuts       int     `json:"cuts"`        // the cuts that were added after it
	Seconds    float64 `json:"seconds"`     // since the search began
}

func (r *certifyRun) summary() CertifyResult {
	result, p, text := r.result, r.problem, r.problem.Corpus()
	s := CertifyResult{
		CorpusBound: CorpusBound{
			Energy: result.Best.Energy, Objective: p.Objective(), Lambda: p.Lambda(),
			DictionaryEntries: len(p.Dictionary()), Lowercase: text.Lowercased(), MaxLength: r.maxLength(),
		},
		Pairs: text.Len(), Skipped: text.Skipped().Empty + text.Skipped().Long,
		Method: r.method(), Entries: result.Best.Entries, AMEnergy: result.Plain.Energy, AMEntries: result.Plain.Entries,
		Stopped: result.Stop, Seconds: r.elapsed.Seconds(), Notes: r.notes(), Alignment: result.Best.Alignment,
	}
	if result.Certificate != nil {
		s.setBound(result.LowerBound, result.Optimal)
		s.BoundSource, s.CertifiedBound = new("certificate"), new(result.Certificate.LowerBound)
	}
	if r.restsOnHiGHS() {
		s.BoundSource = new("highs")
	}
	if r.gold != nil {
		s.AER, s.AMAER = new(r.score(result.Best).AER()), new(r.score(result.Plain).AER())
	}
	for _, round := range result.Rounds {
		s.Rounds = append(s.Rounds, CertifyRound{round.Relaxation, round.LowerBound, round.Energy, round.Cuts, round.Elapsed.Seconds()})
	}
	return s
}

func (r *certifyRun) restsOnHiGHS() bool {
	return r.result.Certificate != nil && r.result.LowerBound > r.result.Certificate.LowerBound
}

func (r *certifyRun) score(s am.Solution) corpus.Score {
	links := make([]corpus.Links, min(len(r.gold), len(s.Alignment)))
	for k := range links {
		links[k] = s.Alignment.Links(k)
	}
	return corpus.Evaluate(r.gold, links)
}

func (r *certifyRun) notes() []string {
	notes, result := []string{}, r.result
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	if r.restsOnHiGHS() {
		add(true, fmt.Sprintf("The bound rests on HiGHS's word. A certificate proves only %.4f.", result.Certificate.LowerBound))
	} else {
		add(r.Method == relax.MIP, "A bound from the integer programme would rest on HiGHS's word. It found none above that of the certificate.")
	}
	add(result.Stop == relax.Interrupted, "The search was interrupted. These are the best results so far.")
	add(result.Stop == relax.OutOfTime, "The time limit cut the search short. With more time it may do better.")
	add(result.PlainCutShort, "Plain AM did not finish.")
	add(r.Method == relax.Cuts && len(result.Rounds) == 0, "No linear programme was solved, so the bound is weak. The method dual is much faster.")
	return notes
}
