package exalign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/model"
)

// With no model, Audit trains one on the text first.
func ExampleAudit() {
	summary, err := exalign.Audit(context.Background(), nil, nil, model.Forward, exalign.AuditOptions{
		Text: exalign.Text{Paths: []string{"examples/en-es.txt"}},
		IBM:  4,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d of %d pairs proven under Model %d\n", summary.Proven, summary.Pairs, summary.IBM)
	// Output: 335 of 335 pairs proven under Model 4
}

func ExampleAuditGIZA() {
	summary, err := exalign.AuditGIZA(context.Background(), "testdata/giza/en-es", exalign.AuditOptions{
		Each: func(p exalign.PairAudit) error {
			if p.SearchError {
				fmt.Printf("pair %d: %v loses %.2f nats\n", p.Number, p.Climb, p.OptimalLogProb-p.ClimbLogProb)
			}
			return nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d search errors, %d from NULL's cap\n", summary.SearchErrors, summary.NullCapErrors)
	// Output:
	// pair 3: 1-0 1-1 loses 3.50 nats
	// pair 5: 0-0 1-2 2-4 2-5 loses 3.07 nats
	// 2 search errors, 1 from NULL's cap
}
