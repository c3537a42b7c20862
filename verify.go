package exalign

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// VerifyOptions control [Verify].
type VerifyOptions struct {
	// Certificate names the file to check, which may be gzipped. "-" is standard input.
	Certificate string
	// Text is the corpus that the certificate is about, unless GIZA is given. Its files are read with
	// the settings that the certificate records. If the text sets one of these, the certificate must agree.
	Text Text

	// GIZA has the runs that an audit's certificate is about, as in AuditOptions.
	GIZA []string
	// These four name the first run's files, as in AuditOptions.
	SourceVocabulary, TargetVocabulary, SourceClasses, TargetClasses string
	// Model names the saved model that an audit's certificate is about. Trained gives one in memory instead.
	Model   string
	Trained *model.Model
	// TimeLimit, if positive, is that of the audit. It matters only to a slow climb, which has to be done again.
	TimeLimit time.Duration
	// WorkLimit is the work, in billions of steps, that the check of an audit's certificate may take beyond a share for
	// each pair. The shares grow in proportion to it. The default is 30, or about half a minute.
	WorkLimit int

	// A certificate states its own problem. Each of the next options, if it is set, refuses one that states another.
	Lowercase *bool
	// These are for a certificate from [Certify], and are those of CertifyOptions.
	// An empty file demands that there is no dictionary.
	Objective                      am.Objective
	Lambda                         *float64
	Dictionary, DictionaryEncoding string
	// These are for a certificate from [Audit], and are those of its options and its text.
	// A First of 0 demands all pairs, and a P1 of 0 the run's own.
	IBM, Iteration                     int
	First                              *int
	Direction                          model.Direction
	Tables, Rules                      string
	P1                                 *float64
	CapNull, Pegging, Tokenize, Header *bool

	// Threads is the number of workers, by default one for each core.
	Threads int
	// Warn, if set, is told of guesses and of odd input.
	Warn func(string)
	// Progress, if set, is told of each stage.
	Progress func(Progress)
}

// A VerifyResult is what [Verify] found by itself. No figure in it is copied from the certificate.
type VerifyResult struct {
	// Valid is set unless there is an error.
	Valid bool `json:"valid"`
	// CorpusBound is set for a certificate from [Certify].
	*CorpusBound
	// AuditProofs is set for a certificate from [Audit].
	*AuditProofs
	// Pairs counts the pairs, and Skipped those among them that are empty or too long.
	// In an audit of both directions, each pair counts twice.
	Pairs   int `json:"pairs"`
	Skipped int `json:"skipped"`
}

// Verify checks a certificate from [Audit] or [Certify], with no search and no solver. If the file is damaged,
// is about another problem, or makes a claim that does not hold, the error says why.
func Verify(ctx context.Context, o VerifyOptions) (VerifyResult, error) {
	if err := o.check(); err != nil {
		return VerifyResult{}, err
	}
	file, err := openCertificate(o.Certificate)
	if err != nil {
		return VerifyResult{}, err
	}
	defer file.Close()
	content := bufio.NewReader(textio.Unzipped(file))
	if o.ofAudit() {
		return o.verifyAudit(ctx, content)
	}
	if head, _ := content.Peek(len(certificate.Name)); string(head) == certificate.Name { // an error comes again when it is read
		return VerifyResult{}, option.Errorf("%s is the certificate of an audit: name what was audited with option GIZA or option Model", textio.Name(o.Certificate))
	}
	if err := o.Text.check(); err != nil {
		return VerifyResult{}, err
	}
	return o.verifyCorpusBound(ctx, content)
}

func (o VerifyOptions) check() error {
	if o.Certificate == "" {
		return option.Errorf("there is no certificate to verify")
	}
	if err := textio.CheckEncoding(o.DictionaryEncoding); err != nil {
		return option.Wrap(err)
	}
	if err := o.checkAudit(); err != nil {
		return err
	}
	return output.Check(slices.Concat([]string{o.Certificate, o.Dictionary, o.Model}, o.Text.Paths))
}

// invalid names the certificate in the reason for refusing it.
func (o VerifyOptions) invalid(reason error) error {
	return fmt.Errorf("%s is not a valid certificate: %w", textio.Name(o.Certificate), reason)
}

func openCertificate(path string) (io.ReadCloser, error) {
	if path == textio.Stdin {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(path)
}
