package exalign

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/output"
)

// VerifyOptions control [Verify].
type VerifyOptions struct {
	// Certificate names the file to check, which may be gzipped. "-" is standard input.
	Certificate string
	// Text is the corpus that the certificate is about. Its files are read with the certificate's
	// Lowercase and MaxLength. If the text sets one of these, the certificate must agree.
	Text Text

	// A certificate from [Certify] states its own problem. Each of the next options, if it is set,
	// refuses one that states another.
	Objective am.Objective
	Lambda    *float64
	Lowercase *bool
	// Dictionary and DictionaryEncoding are those of CertifyOptions. An empty file demands that there is no dictionary.
	Dictionary, DictionaryEncoding string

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
	// Pairs counts the pairs of the corpus, and Skipped those among them that are empty or too long.
	Pairs   int `json:"pairs"`
	Skipped int `json:"skipped"`
}

// Verify checks a certificate, with no search and no solver. If the file is damaged, is about
// another problem, or makes a claim that does not hold, the error says why.
func Verify(ctx context.Context, o VerifyOptions) (VerifyResult, error) {
	if err := o.check(); err != nil {
		return VerifyResult{}, err
	}
	file, err := openCertificate(o.Certificate)
	if err != nil {
		return VerifyResult{}, err
	}
	defer file.Close()
	return o.verifyCorpusBound(ctx, textio.Unzipped(file))
}

func (o VerifyOptions) check() error {
	if o.Certificate == "" {
		return option.Errorf("there is no certificate to verify")
	}
	if err := textio.CheckEncoding(o.DictionaryEncoding); err != nil {
		return option.Wrap(err)
	}
	if err := o.Text.check(); err != nil {
		return err
	}
	return output.Check(slices.Concat([]string{o.Certificate, o.Dictionary}, o.Text.Paths))
}

func (o VerifyOptions) report(stage string) {
	if o.Progress != nil {
		o.Progress(Progress{Stage: stage})
	}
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
