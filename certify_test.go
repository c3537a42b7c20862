package exalign_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/relax"
)

func threePairs() exalign.Text {
	return exalign.Text{Corpus: corpus.New([]corpus.TextPair{
		{Source: []string{"the", "cat"}, Target: []string{"el", "gato"}},
		{Source: []string{"the", "dog"}, Target: []string{"el", "perro"}},
		{Source: []string{"a", "cat"}, Target: []string{"un", "gato"}},
	})}
}

func ExampleCertify() {
	result, err := exalign.Certify(context.Background(), exalign.CertifyOptions{Text: threePairs()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("energy %.2f, lower bound %.2f, optimal %v\n", result.Energy, *result.LowerBound, result.Optimal)
	fmt.Println(result.Alignment.Links(0))
	// Output:
	// energy 26.59, lower bound 26.59, optimal true
	// 0-0 1-1
}

// One side writes a certificate. The other needs only that and the corpus.
func ExampleVerify() {
	ctx := context.Background()
	folder, err := os.MkdirTemp("", "")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	proof := filepath.Join(folder, "proof.json")
	if _, err := exalign.Certify(ctx, exalign.CertifyOptions{Text: threePairs(), Certificate: proof}); err != nil {
		log.Fatal(err)
	}

	result, err := exalign.Verify(ctx, exalign.VerifyOptions{Certificate: proof, Text: threePairs()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at lambda %g: energy %.2f, optimal %v\n", result.Objective, result.Lambda, result.Energy, result.Optimal)
	_, err = exalign.Verify(ctx, exalign.VerifyOptions{Certificate: proof, Text: threePairs(), Lambda: new(2.0)})
	fmt.Println(errors.Unwrap(err))
	// Output:
	// ibm1 at lambda 5: energy 26.59, optimal true
	// it is for lambda 5, not 2
}

func TestCertifyNamesWrongOptions(t *testing.T) {
	for want, o := range map[string]exalign.CertifyOptions{
		"option Objective cannot be":   {Objective: "ibm3"},
		"option Method cannot be":      {Method: "magic"},
		"option Lambda must be":        {Lambda: new(-1.0)},
		"option TimeLimit cannot be":   {TimeLimit: new(-time.Second)},
		"needs option Method am":       {Objective: am.HMM},
		"option Certificate does not":  {Method: relax.AM, Certificate: "proof.json"},
		"option Gold does not go with": {Export: "a.lp", Gold: exalign.Gold{Path: "gold"}},
	} {
		o.Text = threePairs()
		if _, err := exalign.Certify(t.Context(), o); !errors.Is(err, exalign.ErrOptions) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestCertifyKeepsItsFilesWhenInterruptedButNotWhenCancelled(t *testing.T) {
	for _, interrupted := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		interrupt, stop := context.WithCancel(t.Context())
		o := exalign.CertifyOptions{
			Text: exalign.Text{Paths: []string{"examples/en-es.txt"}}, Objective: am.IBM2, Iterations: 1e9,
			Links: filepath.Join(t.TempDir(), "links"), Interrupt: interrupt.Done(),
		}
		o.Progress = func(p exalign.Progress) {
			if p.Stage != "reading" {
				map[bool]func(){true: stop, false: cancel}[interrupted]()
			}
		}
		result, err := exalign.Certify(ctx, o)
		_, missing := os.Stat(o.Links)
		if interrupted && (err != nil || missing != nil || result.Stopped != relax.Interrupted) {
			t.Errorf("an interrupted run is %q, with the errors %v and %v", result.Stopped, err, missing)
		}
		if !interrupted && (!errors.Is(err, context.Canceled) || missing == nil) {
			t.Errorf("a cancelled run has the errors %v and %v", err, missing)
		}
		cancel()
		stop()
	}
}
