package exalign_test

import (
	"context"
	"log"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

func ExampleLexicon() {
	ctx := context.Background()
	text := corpus.New([]corpus.TextPair{
		{Source: []string{"house"}, Target: []string{"casa"}},
		{Source: []string{"wine"}, Target: []string{"vino"}},
	})
	trained, err := exalign.Train(ctx, exalign.TrainOptions{
		Text:     exalign.Text{Corpus: text},
		Training: exalign.Training{Schedule: train.Schedule{{Model: train.Model1, Iterations: 1}}, Direction: model.Forward},
	})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := exalign.Lexicon(ctx, exalign.LexiconOptions{Trained: trained.Model, Format: "moses", Output: "-"}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// casa NULL 0.5000000
	// vino NULL 0.5000000
	// casa house 1.0000000
	// vino wine 1.0000000
}
