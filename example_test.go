package exalign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

func ExampleAudit() {
	ctx := context.Background()
	text, err := corpus.Read(ctx, []string{"examples/en-es.txt"}, corpus.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	schedule, err := train.ParseSchedule("1:5,hmm:5,3:3")
	if err != nil {
		log.Fatal(err)
	}
	trained, err := train.Train(ctx, text, train.Options{Schedule: schedule, Direction: model.Forward})
	if err != nil {
		log.Fatal(err)
	}
	summary, err := exalign.Audit(ctx, trained.Model, text, model.Forward, exalign.AuditOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d of %d pairs proven\n", summary.Proven, summary.Pairs)
	// Output: 335 of 335 pairs proven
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
