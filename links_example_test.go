package exalign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/exalign/exalign"
)

func ExampleEvaluate() {
	result, err := exalign.Evaluate(context.Background(), exalign.EvaluateOptions{
		Gold:  exalign.Gold{Path: "testdata/links/gold.txt"},
		Links: "testdata/links/forward.txt",
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("AER %.2f over %d pairs\n", result.AER, result.Pairs)
	// Output: AER 0.20 over 2 pairs
}

func ExampleSymmetrize() {
	_, err := exalign.Symmetrize(context.Background(), exalign.SymmetrizeOptions{
		Forward: "testdata/links/forward.txt",
		Reverse: "testdata/links/reverse.txt",
		Output:  "-",
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0-0 1-2 2-1
	// 0-0 0-1 1-1
}

func ExampleCheck() {
	result, err := exalign.Check(context.Background(), exalign.CheckOptions{
		Text:  exalign.Text{Paths: []string{"testdata/links/text.txt"}},
		Links: "testdata/links/forward.txt",
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Valid, result.Links, result.Faults)
	// Output: true 5 []
}

func ExamplePhrases() {
	_, err := exalign.Phrases(context.Background(), exalign.PhrasesOptions{
		Text:            exalign.Text{Paths: []string{"testdata/links/text.txt"}},
		Links:           "testdata/links/gold.txt",
		MaxPhraseLength: 2,
		Output:          "-",
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// house ||| casa ||| 1 1 ||| 0-0 ||| 2 2 2
	// the house ||| la casa ||| 1 1 ||| 0-0 1-1 ||| 1 1 1
	// the ||| la ||| 1 1 ||| 0-0 ||| 2 2 2
	// white house ||| casa blanca ||| 1 1 ||| 0-1 1-0 ||| 1 1 1
	// white ||| blanca ||| 1 1 ||| 0-0 ||| 1 1 1
}

func ExampleShow() {
	result, err := exalign.Show(context.Background(), exalign.ShowOptions{
		Text:  exalign.Text{Paths: []string{"testdata/links/text.txt"}},
		Links: "testdata/links/forward.txt",
		Gold:  exalign.Gold{Path: "testdata/links/gold.txt"},
		Pair:  2,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(result.Grid)
	// Output:
	// +- 0 la
	//  |  +- 1 casa
	// [#] #  0 the
	//  . [ ] 1 house
	//
	// # link   [ ] sure gold link   ( ) possible gold link
}
