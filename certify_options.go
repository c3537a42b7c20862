package exalign

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/dictionary"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/relax"
)

// CertifyOptions control [Certify]. Only Text is required.
type CertifyOptions struct {
	Text Text
	// Objective is the model of link positions, by default am.IBM1. The HMMs need the method relax.AM.
	Objective am.Objective
	// Lambda is the penalty for each pair of words in use, in nats. Nil means am.DefaultLambda.
	Lambda *float64
	// Dictionary names a file of word pairs that carry no penalty, with a source and a target word on each line.
	// Its encoding is detected, unless DictionaryEncoding names it.
	Dictionary, DictionaryEncoding string

	// Method is relax.Dual by default.
	Method relax.Method
	// TimeLimit is the time to finish within, reading included, and 0 is no limit.
	// Nil means a minute, or no limit for the method relax.AM.
	TimeLimit *time.Duration
	// Iterations and Rounds are those of relax.Options.
	Iterations, Rounds int
	// MaxMemory is the estimate, in megabytes, above which a corpus is refused with a *relax.SizeError.
	// The default is what is free, up to 8,000.
	MaxMemory int
	// Interrupt, once closed, ends the search as the time limit would.
	// If the corpus is still being read then, Certify fails with context.Canceled.
	Interrupt <-chan struct{}

	// Gold adds the alignment error rates to the result.
	Gold Gold
	// Certificate, Links and Report name the files for the proof, the best links and an HTML page.
	// The first two are gzipped if their names end in .gz. "-" is standard output.
	Certificate, Links, Report string
	// Export names a file, ending in .lp or .mps, to write the integer programme to in place of a search.
	Export string

	// Threads is the number of workers, by default one for each core.
	Threads int
	// Warn, if set, is told of guesses and of odd input.
	Warn func(string)
	// Progress, if set, is told of each step, with the energy and the bound so far in its Stage.
	Progress func(Progress)
}

// certifyTimeLimit is the default of the methods that bound. Plain AM ends by itself.
const certifyTimeLimit = time.Minute

func (o CertifyOptions) objective() am.Objective { return cmp.Or(o.Objective, am.IBM1) }
func (o CertifyOptions) method() relax.Method    { return cmp.Or(o.Method, relax.Dual) }

func (o CertifyOptions) lambda() float64 {
	if o.Lambda == nil {
		return am.DefaultLambda
	}
	return *o.Lambda
}

func (o CertifyOptions) timeLimit() time.Duration {
	switch {
	case o.TimeLimit != nil:
		return *o.TimeLimit
	case o.Method == relax.AM:
		return 0
	}
	return certifyTimeLimit
}

func (o CertifyOptions) maxBytes() int64 {
	if o.MaxMemory == 0 {
		return min(relax.DefaultMaxMemory, freeMemory())
	}
	return 1e6 * min(int64(o.MaxMemory), math.MaxInt32)
}

// check refuses wrong options, and outputs that cannot be written.
func (o CertifyOptions) check() error {
	if err := cmp.Or(o.checkChoices(), o.checkValues(), o.checkCombination(), o.Text.check()); err != nil {
		return err
	}
	inputs := slices.Concat(o.Text.Paths, []string{o.Dictionary, o.Gold.Path})
	return output.Check(inputs, o.Certificate, o.Links, o.Report, o.Export)
}

func (o CertifyOptions) checkChoices() error {
	return cmp.Or(
		checkOneOf("Objective", string(o.Objective), string(am.IBM1), string(am.IBM2), string(am.HMM), string(am.NonparametricHMM)),
		checkOneOf("Method", string(o.Method), string(relax.Dual), string(relax.Branch), string(relax.Cuts), string(relax.MIP), string(relax.AM)),
	)
}

func (o CertifyOptions) checkValues() error {
	switch {
	case !(o.lambda() >= 0 && o.lambda() <= am.MaxLambda):
		return option.Errorf("option Lambda must be from 0 to %.0f, not %v", am.MaxLambda, o.lambda())
	case o.timeLimit() < 0:
		return option.Errorf("option TimeLimit cannot be negative")
	case min(o.Iterations, o.Rounds, o.MaxMemory, o.Threads) < 0:
		return option.Errorf("option Iterations, option Rounds, option MaxMemory and option Threads cannot be negative")
	}
	return option.Wrap(textio.CheckEncoding(o.DictionaryEncoding))
}

func (o CertifyOptions) checkCombination() error {
	bounded := o.objective() == am.IBM1 || o.objective() == am.IBM2
	extension := filepath.Ext(o.Export)
	iterations, rounds := namedOption{"Iterations", o.Iterations != 0}, namedOption{"Rounds", o.Rounds != 0}
	certificate := namedOption{"Certificate", o.Certificate != ""}
	switch {
	case o.Export != "" && !bounded:
		return option.Errorf("option Objective %s has no integer programme to export", o.Objective)
	case o.Export != "" && extension != ".lp" && extension != ".mps":
		return option.Errorf("the name given to option Export must end in .lp or .mps")
	case o.Export != "":
		return refuseAny(true, "does not go with option Export, which searches nothing", []namedOption{
			{"Method", o.Method != ""}, {"TimeLimit", o.TimeLimit != nil}, iterations, rounds,
			certificate, {"Links", o.Links != ""}, {"Report", o.Report != ""}, {"Gold", o.Gold.given()},
		}...)
	case o.Method == relax.AM:
		return refuseAny(true, "does not apply to option Method am, which proves no bound", certificate, rounds, namedOption{"MaxMemory", o.MaxMemory != 0})
	case !bounded:
		return option.Errorf("option Objective %s has no lower bound, so it needs option Method am", o.Objective)
	case o.Method == relax.Branch && o.Objective != am.IBM2:
		return option.Errorf("option Method branch needs option Objective ibm2")
	}
	why := "does not apply to option Method " + string(o.method())
	return cmp.Or(refuseAny(o.Method == relax.Cuts, why, iterations), refuseAny(o.Method != relax.Cuts && o.Method != relax.MIP, why, rounds))
}

// freePairs is the file of word pairs that carry no penalty. Its path is empty if there is none.
type freePairs struct {
	path, encoding string
	warn           func(string)
}

func (f freePairs) read(ctx context.Context) ([]am.Entry, error) {
	if f.path == "" {
		return nil, nil
	}
	return dictionary.Read(ctx, f.path, textio.Options{Encoding: f.encoding, Warn: f.warn})
}

// adapt spells the file's entries as the text is spelt, and warns if they seem not to be meant for it.
func (f freePairs) adapt(entries []am.Entry, text *corpus.Corpus) []am.Entry {
	if text.Lowercased() {
		entries = dictionary.Lowercase(entries)
	}
	warning := dictionary.FitTo(text.Source(), text.Target(), entries).Warning(textio.Name(f.path))
	if warning != "" && f.path != "" {
		tell(f.warn, warning)
	}
	return entries
}
