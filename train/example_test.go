package train_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

func ExampleTrain() {
	ctx := context.Background()
	text, err := corpus.Read(ctx, []string{"../examples/en-es.txt"}, corpus.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := train.Train(ctx, text, train.Options{})
	if err != nil {
		log.Fatal(err)
	}
	aligner, err := result.Model.NewAligner(model.AlignOptions{})
	if err != nil {
		log.Fatal(err)
	}
	pair := corpus.TextPair{Source: strings.Fields("the house is big ."), Target: strings.Fields("la casa es grande .")}
	fmt.Println(aligner.AlignPair(pair).Links)
	// Output: 0-0 1-1 2-2 3-3 4-4
}

// Naming a schedule or an estimator gives the method of its paper.
func ExampleL0() {
	ctx := context.Background()
	text, err := corpus.Read(ctx, []string{"../examples/en-es.txt"}, corpus.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	schedule, err := train.ParseSchedule("1:5,hmm:5")
	if err != nil {
		log.Fatal(err)
	}
	result, err := train.Train(ctx, text, train.Options{Schedule: schedule, Estimator: train.L0{}, Direction: model.Forward})
	if err != nil {
		log.Fatal(err)
	}
	entries, err := result.Model.Lexicon(model.Forward)
	if err != nil {
		log.Fatal(err)
	}
	for e := range entries {
		if e.Given == "house" && e.Probability > 0.5 {
			fmt.Println(e.Word)
		}
	}
	// Output: casa
}

// A prior can come from anywhere, such as a multilingual encoder. It is enough to align a single pair.
func ExampleOptions_priors() {
	text := corpus.New([]corpus.TextPair{{Source: strings.Fields("red wine"), Target: strings.Fields("vino tinto")}})
	priors := []corpus.Prior{{Default: -10, Weights: []corpus.WeightedLink{
		{Link: corpus.Link{Source: 0, Target: 1}, Weight: 4},
		{Link: corpus.Link{Source: 1, Target: 0}, Weight: 6},
	}}}
	result, err := train.Train(context.Background(), text, train.Options{Priors: priors})
	if err != nil {
		log.Fatal(err)
	}
	aligner, err := result.Model.NewAligner(model.AlignOptions{})
	if err != nil {
		log.Fatal(err)
	}
	err = aligner.AlignWith(context.Background(), text, priors, func(_ int, a model.Alignment) error {
		fmt.Println(a.Links)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: 0-1 1-0
}
