package exalign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/giza"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/viterbi3"
)

// The default of VerifyOptions.WorkLimit, and its unit in steps.
const (
	defaultWorkLimit = 30
	workLimitUnit    = 1e9
)

// AuditProofs are what [Verify] finds in the certificate of an audit.
type AuditProofs struct {
	// Proven counts the pairs whose links no alignment beats by more than 1e-5 nats, Infeasible
	// those that have no alignment, and Stopped those that have only a bound.
	Proven     int `json:"proven"`
	Stopped    int `json:"stopped"`
	Infeasible int `json:"infeasible"`
	// SearchErrors counts the pairs whose links in the certificate beat the audited ones by more than 1e-4 nats.
	// A stopped pair may hide a further one.
	SearchErrors int `json:"search_errors"`
	// MaxGap is the most, in nats, by which an alignment could beat the links of a stopped pair.
	// It is nil if such a pair has no links or no bound.
	MaxGap *float64 `json:"max_gap"`
	// Settings are those of the problem that was checked.
	Settings AuditSettings `json:"settings"`
}

// AuditSettings are all that shapes an audit's problems, apart from its files.
// They have the names and values of [AuditOptions] and its text, with the defaults filled in.
type AuditSettings struct {
	// Source is "giza" or "model".
	Source    string `json:"source"`
	IBM       int    `json:"ibm"`
	Direction string `json:"direction"`
	CapNull   bool   `json:"cap_null"`
	First     int    `json:"first"`
	MaxLength int    `json:"max_length"`
	Pegging   bool   `json:"pegging"`

	// These are set only for a run.
	Iteration int     `json:"iteration"`
	Tables    string  `json:"tables"`
	P1        float64 `json:"p1"`

	// These are set only for a model.
	Rules     string `json:"rules"`
	Lowercase bool   `json:"lowercase"`
	Tokenize  bool   `json:"tokenize"`
	Subwords  string `json:"subwords"`
	Columns   string `json:"columns"`
	Header    bool   `json:"header"`
}

// ofAudit reports whether the options name something that was audited.
func (o VerifyOptions) ofAudit() bool { return len(o.GIZA) > 0 || o.Model != "" || o.Trained != nil }

// checkAudit refuses options that are for the other kind of certificate, and those that no audit would take.
func (o VerifyOptions) checkAudit() error {
	if !o.ofAudit() {
		return refuseAny(true, "is for the certificate of an audit, which needs option GIZA or option Model", []namedOption{
			{"IBM", o.IBM != 0}, {"First", o.First != nil}, {"Iteration", o.Iteration != 0}, {"Direction", o.Direction != ""},
			{"Tables", o.Tables != ""}, {"Rules", o.Rules != ""}, {"P1", o.P1 != nil}, {"CapNull", o.CapNull != nil},
			{"Pegging", o.Pegging != nil}, {"WorkLimit", o.WorkLimit != 0},
			{"SourceVocabulary", o.SourceVocabulary != ""}, {"TargetVocabulary", o.TargetVocabulary != ""},
			{"SourceClasses", o.SourceClasses != ""}, {"TargetClasses", o.TargetClasses != ""},
		}...)
	}
	r := o.auditRun()
	r.IBM, r.Iteration, r.Tables, r.Rules = o.IBM, o.Iteration, o.Tables, o.Rules
	if len(o.GIZA) == 0 {
		r.direction = o.Direction
	}
	return cmp.Or(
		refuseAny(true, "is for a certificate of a corpus bound, and not of an audit", []namedOption{
			{"Objective", o.Objective != ""}, {"Lambda", o.Lambda != nil}, {"Dictionary", o.Dictionary != ""},
		}...),
		refuseAny(true, "cannot be negative", namedOption{"WorkLimit", o.WorkLimit < 0}, namedOption{"TimeLimit", o.TimeLimit < 0}),
		r.check(),
	)
}

// auditRun returns an audit of the files that the options name, without its settings.
func (o VerifyOptions) auditRun() *auditRun {
	return &auditRun{model: o.Trained, AuditOptions: AuditOptions{
		Threads: o.Threads, Warn: o.Warn, Progress: o.Progress, Text: o.Text, Model: o.Model, GIZA: o.GIZA,
		SourceVocabulary: o.SourceVocabulary, TargetVocabulary: o.TargetVocabulary, SourceClasses: o.SourceClasses, TargetClasses: o.TargetClasses,
	}}
}

// verifyAudit checks a certificate from Audit, given its unzipped content. It goes through the pairs as the audit
// did, and builds their costs with the same code. Package checker then takes the place of the search.
func (o VerifyOptions) verifyAudit(ctx context.Context, content io.Reader) (VerifyResult, error) {
	reader, err := certificate.NewReader(content)
	if err == nil {
		err = o.compareAuditSettings(reader.Settings)
	}
	if err != nil {
		return VerifyResult{}, o.invalid(err)
	}
	r, err := o.reopenAudit(ctx, reader.Settings)
	if err != nil {
		return VerifyResult{}, err
	}
	result := VerifyResult{Valid: true, AuditProofs: &AuditProofs{MaxGap: new(0.0), Settings: AuditSettings(r.settings)}}
	v := audit.NewVerification(reader, workLimitUnit*float64(cmp.Or(o.WorkLimit, defaultWorkLimit)))
	options := audit.Options{Threads: o.Threads, Verify: v, TimeLimit: o.TimeLimit, CapNull: r.CapNull, First: r.First, Warn: o.Warn}
	options.Each = func(line audit.Line) error {
		tell(r.Progress, Progress{Stage: "checking the proofs", Done: line.Number, Total: min(r.lines, cmp.Or(r.First, r.lines))})
		for k := range line.Outcomes {
			if err := v.Charge(&line.Outcomes[k]); err != nil {
				return err
			}
			result.count(&line.Outcomes[k])
		}
		return nil
	}
	err = audit.Run(ctx, r.sources, options)
	_, refused := errors.AsType[audit.Refusal](err)
	switch {
	case errors.Is(err, checker.ErrWork):
		return VerifyResult{}, fmt.Errorf("%s was not checked to its end: %w; if it comes from a long search, raise option WorkLimit", textio.Name(o.Certificate), err)
	case refused:
		return VerifyResult{}, o.invalid(err)
	case err != nil:
		return VerifyResult{}, err
	}
	return result, nil
}

func (r *VerifyResult) count(o *audit.Outcome) {
	r.Pairs++
	switch {
	case o.Skipped():
		r.Skipped++
		return
	case o.Status == viterbi3.Proven:
		r.Proven++
	case o.Status == viterbi3.Infeasible:
		r.Infeasible++
	default:
		r.Stopped++
		if gap := o.BoundLogProb - o.OptimalLogProb; r.MaxGap == nil || math.IsInf(gap, 0) {
			r.MaxGap = nil
		} else {
			*r.MaxGap = max(*r.MaxGap, gap)
		}
	}
	if o.SearchError() {
		r.SearchErrors++
	}
}

// reopenAudit reads the tables and the text under a certificate's settings.
func (o VerifyOptions) reopenAudit(ctx context.Context, s certificate.Settings) (*auditRun, error) {
	r := o.auditRun()
	r.IBM, r.CapNull, r.First, r.Iteration, r.Tables, r.P1, r.Rules, r.Pegging = s.IBM, s.CapNull, s.First, s.Iteration, s.Tables, s.P1, s.Rules, s.Pegging
	t := &r.Text
	t.MaxLength, t.Lowercase, t.Tokenize, t.Subwords, t.Columns, t.Header = s.MaxLength, s.Lowercase, s.Tokenize, corpus.Subwords(s.Subwords), s.Columns, s.Header
	if s.Source == certificate.Model {
		r.direction = model.Direction(s.Direction)
	}
	err := r.check()
	if err == nil {
		err = r.open(ctx)
	}
	switch {
	case errors.Is(err, option.ErrInvalid): // the options themselves were checked before
		return nil, o.invalid(errors.New("its settings do not fit: " + err.Error()))
	case err != nil:
		return nil, err
	case r.settings != s:
		return nil, o.invalid(fmt.Errorf("its settings are %+v, but these files give %+v", s, r.settings))
	}
	return r, nil
}

// compareAuditSettings refuses a certificate that disagrees with an option.
func (o VerifyOptions) compareAuditSettings(s certificate.Settings) error {
	switch {
	case s.Source == certificate.Model && len(o.GIZA) > 0:
		return errors.New("it is for a saved model and a corpus, and not for a GIZA++ run")
	case s.Source == certificate.GIZA && len(o.GIZA) == 0:
		return errors.New("it is for a GIZA++ run, and not for a saved model")
	case s.Source == certificate.GIZA && s.Direction == string(model.Both) && len(o.GIZA) == 1:
		return errors.New("it is for the runs of both directions: give option GIZA for each")
	case s.Direction != string(model.Both) && len(o.GIZA) == 2:
		return errors.New("it is for one run, and not for two")
	}
	tables := o.Tables
	if tables == string(giza.Auto) {
		tables = ""
	}
	t := o.Text
	return cmp.Or(
		differs("IBM", s.IBM, o.IBM), differs("Direction", s.Direction, string(o.Direction)), differsFrom("First", s.First, o.First),
		differs("Iteration", s.Iteration, o.Iteration), differs("Tables", s.Tables, tables), differsFrom("P1", s.P1, o.P1),
		differs("Rules", cmp.Or(s.Rules, gizaRules), o.Rules), differs("MaxLength", s.MaxLength, t.MaxLength),
		differs("Subwords", s.Subwords, string(t.Subwords)), differs("Columns", s.Columns, t.Columns),
		differs("Lowercase", s.Lowercase, t.Lowercase), differs("Tokenize", s.Tokenize, t.Tokenize), differs("Header", s.Header, t.Header),
		differsFrom("CapNull", s.CapNull, o.CapNull), differsFrom("Pegging", s.Pegging, o.Pegging),
		differsFrom("Lowercase", s.Lowercase, o.Lowercase), differsFrom("Tokenize", s.Tokenize, o.Tokenize), differsFrom("Header", s.Header, o.Header),
	)
}

// differs returns an error if an option is not zero, and is not what a certificate records.
func differs[T comparable](name string, recorded, given T) error {
	var zero T
	if given == zero {
		return nil
	}
	return differsFrom(name, recorded, &given)
}

// differsFrom returns an error if an option is not nil, and is not what a certificate records.
func differsFrom[T comparable](name string, recorded T, given *T) error {
	var zero T
	switch {
	case given == nil || *given == recorded:
		return nil
	case recorded == zero:
		return fmt.Errorf("it was made without option %s, which is %#v here", name, *given)
	}
	return fmt.Errorf("it was made with option %s %#v, not %#v", name, recorded, *given)
}
