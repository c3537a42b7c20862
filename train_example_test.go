package exalign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
)

func ExampleTrain() {
	ctx := context.Background()
	trained, err := exalign.Train(ctx, exalign.TrainOptions{
		Text: exalign.Text{Paths: []string{"examples/en-es.txt"}, ReadOptions: corpus.ReadOptions{Lowercase: true}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(trained.Method, trained.Pairs)

	// The model lower-cases new text as it did its own.
	text := corpus.New([]corpus.TextPair{{Source: []string{"The", "White", "House"}, Target: []string{"La", "Casa", "Blanca"}}})
	_, err = exalign.Align(ctx, exalign.AlignOptions{Text: exalign.Text{Corpus: text}, Trained: trained.Model, Links: "-", LinksFormat: "words"})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// default 335
	// The→La White→Blanca House→Casa
}
