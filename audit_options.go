package exalign

import (
	"cmp"
	"path/filepath"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/cuts"
	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// AuditOptions control an audit. The zero value searches on all cores until every pair is proven, and writes no file.
type AuditOptions struct {
	// Threads is the number of workers. It does not affect the result, unless TimeLimit stops a search.
	Threads int
	// TimeLimit stops one pair's climb and search, if it is positive. Long pairs need one, and so does Model 4.
	TimeLimit time.Duration
	// CapNull holds the exact search to the number of NULL links that the climber could reach.
	CapNull bool
	// Each, if not nil, receives every pair in order, once for each direction. Its error ends the audit.
	// It is called on the caller's goroutine.
	Each func(PairAudit) error
	// Warn, if not nil, is told of choices and doubts about the input. It is called on the caller's goroutine.
	Warn func(string)
	// Progress, if not nil, is told of each step.
	Progress func(Progress)

	// IBM is the model to audit, 3 or 4. By default it is Model 3 wherever there are tables of it
	// (for a run, with the alignments that they made), and otherwise the last model that was trained.
	IBM int
	// First, if positive, ends the audit after that many pairs.
	First int
	// Gold, if given, scores the climber's links and the optimal ones.
	Gold Gold

	// Text takes the place of Audit's corpus. Its MaxLength and Encoding also apply to GIZA++'s runs.
	Text Text
	// Model names a saved model, which takes the place of Audit's.
	Model string
	// Schedule is what to train by EM if there is no model. The default is 1:5,hmm:5,3:3, with 4:3 after it for Model 4.
	Schedule train.Schedule
	// Rules are those of the climb under a model: "giza", the default, or "align" for the links that Align gives.
	Rules string
	// Pegging climbs again from each promising link, under GIZA++'s rules.
	Pegging bool

	// GIZA has the output prefix of a GIZA++ or MGIZA run, and then that of the reverse run if both are to be audited.
	GIZA []string
	// Tables are "matching" for those that made the run's alignments, or "final" to audit a climb from those alignments
	// under the tables that the run wrote last. The default, "auto", is the first that the run kept.
	Tables string
	// Iteration, if positive, audits the alignments A3.N of that iteration.
	Iteration int
	// These four name the first run's files, where they are not to be found from its settings.
	SourceVocabulary, TargetVocabulary, SourceClasses, TargetClasses string
	// P1, if positive, is the run's probability of a NULL link, where the six digits of its p0 have lost it.
	P1 float64

	// Solver is "bnb" for the branch and bound, which is the default, or "highs" for the integer programme.
	Solver string
	// Cuts are the count cuts to add to Model 3's programme.
	Cuts cuts.Family
	// CutForm is "rounds", the default, to add the violated cuts in rounds, or "polynomial" to state all at once.
	CutForm string
	// ExcludeFertilities leaves out of Model 3's programme the fertilities that cannot beat the climber.
	ExcludeFertilities bool

	// Pairs names a file for a tab-separated row on each pair. As with the files below, "-" is standard output.
	Pairs string
	// WithText adds the sentences to those rows.
	WithText bool
	// Links and ClimbLinks name files for the optimal links and for the climber's.
	Links, ClimbLinks string
	// LinksFormat is "i-j", the default, or "a3".
	LinksFormat string
	// Symmetrize combines the links of two directions in those files. The default is corpus.Union.
	Symmetrize *corpus.Method
	// Report names a file for an HTML page.
	Report string
	// Certificate names a file for each pair's proof, which Verify checks.
	Certificate string
	// Export names a file that ends in .lp or .mps, for the integer programme of one pair. Nothing is audited then.
	Export string
	// ExportPair is the number of that pair. The default is 1.
	ExportPair int
}

// Values of the options that the audit tells apart.
const (
	bnbSolver      = "bnb"
	highsSolver    = "highs"
	gizaRules      = "giza"
	alignRules     = "align"
	polynomialCuts = "polynomial"
	auditA3        = "a3"
)

// check refuses options that make no sense together. It opens no file.
func (r *auditRun) check() error {
	err := cmp.Or(r.checkValues(), r.checkSolver(), r.checkOutputs(), r.checkInput())
	if err == nil && r.Solver == highsSolver {
		return ilp.Available()
	}
	return err
}

func (r *auditRun) checkValues() error {
	if r.direction != "" {
		if _, err := model.ParseDirection(string(r.direction)); err != nil {
			return err
		}
	}
	if r.Cuts&^cuts.Both != 0 {
		return option.Errorf("option Cuts cannot be %d", r.Cuts)
	}
	return cmp.Or(
		checkRunOptions(r.GIZA, r.IBM, r.P1),
		refuseAny(true, "cannot be negative", namedOption{"First", r.First < 0}, namedOption{"Iteration", r.Iteration < 0},
			namedOption{"ExportPair", r.ExportPair < 0}, namedOption{"MaxLength", r.Text.MaxLength < 0}),
		checkOneOf("Solver", r.Solver, bnbSolver, highsSolver),
		checkOneOf("CutForm", r.CutForm, "rounds", polynomialCuts),
		checkOneOf("Rules", r.Rules, gizaRules, alignRules),
		checkOneOf("Tables", r.Tables, string(giza.Auto), string(giza.Matching), string(giza.Final)),
		checkOneOf("LinksFormat", r.LinksFormat, "i-j", auditA3),
	)
}

// programmeOptions are those that strengthen Model 3's integer programme.
func (r *auditRun) programmeOptions() []namedOption {
	return []namedOption{{"Cuts", r.Cuts != 0}, {"CutForm", r.CutForm != ""}, {"ExcludeFertilities", r.ExcludeFertilities}}
}

func (r *auditRun) checkSolver() error {
	return cmp.Or(
		refuseAny(r.Solver != highsSolver, "needs option Solver highs", r.programmeOptions()...),
		refuseAny(r.Cuts == 0, "needs option Cuts", namedOption{"CutForm", r.CutForm != ""}),
		refuseAny(r.Solver == highsSolver, "needs the proofs of option Solver bnb, since HiGHS gives none", namedOption{"Certificate", r.Certificate != ""}),
	)
}

// checkModel refuses the options that do not apply to the model that is audited.
func (r *auditRun) checkModel(ibm int) error {
	return refuseAny(ibm == 4, "is for Model 3's integer programme, but this audit is of Model 4", r.programmeOptions()...)
}

func (r *auditRun) checkOutputs() error {
	extension := filepath.Ext(r.Export)
	return cmp.Or(
		refuseAny(r.Pairs == "", "needs option Pairs", namedOption{"WithText", r.WithText}),
		refuseAny(r.direction != model.Both && len(r.GIZA) < 2, "combines two directions, so it needs option Direction both or two GIZA++ runs",
			namedOption{"Symmetrize", r.Symmetrize != nil}),
		refuseAny(r.Export == "", "needs option Export", namedOption{"ExportPair", r.ExportPair != 0}),
		refuseAny(extension != ".lp" && extension != ".mps", "needs a name that ends in .lp or .mps", namedOption{"Export", r.Export != ""}),
		refuseAny(r.Export != "", "does not go with option Export, which audits nothing", []namedOption{
			{"Pairs", r.Pairs != ""}, {"Links", r.Links != ""}, {"ClimbLinks", r.ClimbLinks != ""}, {"Report", r.Report != ""},
			{"Certificate", r.Certificate != ""}, {"Solver", r.Solver != ""}, {"TimeLimit", r.TimeLimit != 0}, {"CapNull", r.CapNull},
			{"First", r.First != 0}, {"Gold", r.Gold.given()},
		}...),
	)
}

func (r *auditRun) checkInput() error {
	if len(r.GIZA) > 0 {
		return r.checkRuns()
	}
	trained := r.model != nil || r.Model != ""
	switch {
	case r.model != nil && r.Model != "":
		return option.Errorf("there is both a model and option Model")
	case !r.Text.given():
		return option.Errorf("there is nothing to audit: give a corpus, or option GIZA")
	}
	return cmp.Or(
		refuseAny(true, "needs option GIZA", []namedOption{
			{"Tables", r.Tables != ""}, {"Iteration", r.Iteration != 0}, {"P1", r.P1 != 0},
			{"SourceVocabulary", r.SourceVocabulary != ""}, {"TargetVocabulary", r.TargetVocabulary != ""},
			{"SourceClasses", r.SourceClasses != ""}, {"TargetClasses", r.TargetClasses != ""},
		}...),
		r.Text.check(),
		refuseAny(r.Rules == alignRules, "is part of GIZA++'s rules, and does not go with option Rules align", namedOption{"Pegging", r.Pegging}),
		refuseAny(trained, "does not go with option Model, which is trained already", namedOption{"Schedule", len(r.Schedule) > 0}),
		refuseAny(!trained, "needs a model to be verified against: train and save one first, and give it as option Model",
			namedOption{"Certificate", r.Certificate != ""}),
		r.checkSchedule(),
	)
}

func (r *auditRun) checkRuns() error {
	text := r.Text
	if text.given() {
		return option.Errorf("option GIZA takes no corpus, since the run's files hold the text; a second run needs its own option GIZA")
	}
	return cmp.Or(
		refuseAny(true, "does not apply to a GIZA++ run", []namedOption{
			{"Model", r.model != nil || r.Model != ""}, {"Schedule", len(r.Schedule) > 0}, {"Direction", r.direction != ""},
			{"Pegging", r.Pegging}, {"Rules", r.Rules == alignRules}, {"Lowercase", text.Lowercase},
			{"Tokenize", text.Tokenize}, {"Subwords", text.Subwords != ""}, {"Columns", text.Columns != ""}, {"Header", text.Header},
		}...),
		option.Wrap(textio.CheckEncoding(text.Encoding)),
	)
}

// checkFiles checks the outputs against the given inputs and the gold links.
func (r *auditRun) checkFiles(inputs ...string) error {
	return output.Check(append(inputs, r.Gold.Path), r.Export, r.Pairs, r.Links, r.ClimbLinks, r.Report, r.Certificate)
}
