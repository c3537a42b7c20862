package relax_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/relax"
)

// One side searches and writes a certificate. The other needs only that and the corpus.
func Example() {
	ctx := context.Background()
	text, err := corpus.Read(ctx, []string{"testdata/version1.txt"}, corpus.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	problem, err := am.NewProblem(text, am.IBM1, am.DefaultLambda, nil)
	if err != nil {
		log.Fatal(err)
	}
	result, err := relax.Solve(ctx, problem, relax.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := result.Certificate.Write(&file); err != nil {
		log.Fatal(err)
	}

	certificate, err := relax.ReadCertificate(&file)
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := certificate.Verify(ctx, text, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("energy %.2f, lower bound %.2f, optimal %v\n", verdict.Energy, verdict.LowerBound, verdict.Optimal)
	// Output: energy 75.39, lower bound 75.39, optimal true
}
