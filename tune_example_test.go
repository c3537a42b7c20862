package exalign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/train"
)

func ExampleTune() {
	result, err := exalign.Tune(context.Background(), exalign.TuneOptions{
		Text:     exalign.Text{Paths: []string{"examples/en-es.txt"}},
		Gold:     exalign.Gold{Path: "examples/en-es.gold"},
		Training: exalign.Training{Schedule: train.Schedule{{Model: train.Model1, Iterations: 3}}},
		Trials:   3,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d trials of %s, on %d pairs with %d held out\n", result.Trials, result.Estimator, result.TuningPairs, result.HeldOutPairs)
	// Output: 3 trials of l0, on 20 pairs with 20 held out
}
