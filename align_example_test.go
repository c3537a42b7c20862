package exalign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/exalign/exalign"
	"github.com/exalign/exalign/corpus"
)

func ExampleAlign() {
	result, err := exalign.Align(context.Background(), exalign.AlignOptions{
		Text: exalign.Text{Paths: []string{"examples/en-es.txt"}},
		Each: func(p exalign.PairAlignment) error {
			if p.Index == 0 {
				fmt.Println(p.Source, p.Target, p.Links)
			}
			return nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Pairs, "pairs")
	// Output:
	// [the house is small .] [la casa es pequeña .] 0-0 1-1 2-2 3-3 4-4
	// 335 pairs
}

// A known link is kept even where the text gives no evidence for it.
func ExampleAlign_knownLinks() {
	text := corpus.New([]corpus.TextPair{{Source: []string{"red", "wine"}, Target: []string{"vino", "tinto"}}})
	known := corpus.Gold{{Sure: corpus.Links{{Source: 0, Target: 1}, {Source: 1, Target: 0}}}}
	_, err := exalign.Align(context.Background(), exalign.AlignOptions{
		Text:        exalign.Text{Corpus: text},
		Knowledge:   exalign.Knowledge{Known: exalign.Gold{Links: known}},
		Links:       "-",
		LinksFormat: "words",
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: red→tinto wine→vino
}
