package main

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/relax"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check a certificate's energy and lower bound, with no solver",
		ArgsUsage: "CERTIFICATE CORPUS",
		Description: `Recomputes the energy of the links in a certificate from 'exalign certify', and the
bound that its multipliers prove. If a claim does not hold, it says why and exits with 1.
The corpus is read with the --lowercase and --max-length that the certificate records.

` + corpusHelp + `

Example:
   exalign verify proof.json examples/en-es.txt`,
		Flags: slices.Concat([]cli.Flag{
			choiceFlag("objective", "accept only a certificate for this `MODEL`", "", string(am.IBM1), string(am.IBM2)),
			&cli.Float64Flag{Name: "lambda", Usage: "accept only a certificate with this penalty, in `NATS`", DefaultText: "any"},
		}, corpusFlags(), []cli.Flag{jsonFlag(), threadsFlag()}),
		Action: runVerify,
	}
}

type verifySummary struct {
	Valid bool `json:"valid"`
	boundSummary
}

// A verifyRefusal has the keys of a summary that scripts rely on, and no figures.
type verifyRefusal struct {
	Valid      bool     `json:"valid"`
	Energy     *float64 `json:"energy"`
	LowerBound *float64 `json:"lower_bound"`
	Reason     string   `json:"reason"`
}

func runVerify(c *cli.Context) error {
	if c.NArg() == 0 {
		return usagef("missing CERTIFICATE and CORPUS")
	}
	paths, err := corpusPaths(c, c.Args().Tail())
	if err != nil {
		return err
	}
	if err := output.Check(c.Args().Slice()); err != nil {
		return err
	}
	summary, err := verify(c, c.Args().First(), paths)
	switch {
	case err != nil && c.Bool("json") && c.Err() == nil:
		_ = printJSON(c, verifyRefusal{Reason: err.Error()}) // the reason is the error to report
	case err != nil:
	case c.Bool("json"):
		return printJSON(c, verifySummary{true, summary})
	default:
		fmt.Fprintln(c.App.Writer, "The certificate is valid.")
		summary.print(c.App.Writer)
	}
	return err
}

func verify(c *cli.Context, path string, corpusPaths []string) (boundSummary, error) {
	invalid := func(err error) (boundSummary, error) {
		return boundSummary{}, fmt.Errorf("%s is not a valid certificate: %w", textio.Name(path), err)
	}
	file, err := openCertificate(path)
	if err != nil {
		return boundSummary{}, err
	}
	defer file.Close()
	// The reader of lines will not do, because a tool that rewrites JSON may put all of it on one.
	certificate, err := relax.ReadCertificate(transform.NewReader(textio.Unzipped(file), unicode.BOMOverride(transform.Nop)))
	if err == nil {
		err = checkExpected(c, certificate)
	}
	if err != nil {
		return invalid(err)
	}
	options := readOptions(c)
	options.Lowercase = options.Lowercase || certificate.Lowercase
	if !c.IsSet("max-length") {
		options.MaxLength = certificate.MaxLength
	}
	text, err := corpus.Read(c.Context, corpusPaths, options)
	if err != nil {
		return boundSummary{}, err
	}
	verdict, err := certificate.Verify(c.Context, text, threads(c))
	if err != nil {
		return invalid(err)
	}
	s := boundSummary{Energy: verdict.Energy, Objective: certificate.Objective, Lambda: certificate.Lambda, Dictionary: len(certificate.Dictionary)}
	s.setCorpus(text)
	s.setBound(verdict.LowerBound, verdict.Optimal)
	return s, nil
}

func openCertificate(path string) (io.ReadCloser, error) {
	if path == textio.Stdin {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(path)
}

func checkExpected(c *cli.Context, certificate *relax.Certificate) error {
	if want := c.Float64("lambda"); c.IsSet("lambda") && want != certificate.Lambda {
		return fmt.Errorf("it is for lambda %g, not %g", certificate.Lambda, want)
	}
	if want := am.Objective(c.String("objective")); want != "" && want != certificate.Objective {
		return fmt.Errorf("it is for the objective %s, not %s", certificate.Objective, want)
	}
	return nil
}
