package corpus_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/exalign/exalign/corpus"
)

func ExampleRead() {
	// With paths in place of "-", Read opens one file or two.
	text, err := corpus.Read(context.Background(), []string{"-"}, corpus.ReadOptions{
		Stdin:     strings.NewReader("The house ||| La casa\n\nthe river ||| el río\n"),
		Lowercase: true,
		Warn:      func(message string) { fmt.Println(message) },
	})
	if err != nil {
		log.Fatal(err)
	}
	for k := range text.Len() {
		fmt.Println(text.Text(k).Source, text.Pair(k).Source)
	}
	// Output:
	// standard input: no links for 1 pair with an empty side (line 2)
	// [the house] [1 2]
	// [] []
	// [the river] [1 3]
}

func ExampleScanner() {
	options := corpus.ReadOptions{Stdin: strings.NewReader("the house\tla casa\nyes\tsí\n")}
	scanner, err := corpus.NewScanner(context.Background(), []string{"-"}, options)
	if err != nil {
		log.Fatal(err)
	}
	defer scanner.Close()
	for scanner.Scan() {
		fmt.Println(scanner.Pair().Source, scanner.Pair().Target)
	}
	if err := scanner.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// [the house] [la casa]
	// [yes] [sí]
}

func ExampleSymmetrize() {
	// Each direction gives its generated words a position in the other sentence, from 1, or 0 for NULL.
	forward := corpus.LinksOf([]int{1, 2, 2, 0, 1})
	reverse := corpus.LinksOf([]int{1, 2}).Reversed()
	for _, method := range []corpus.Method{corpus.Intersect, corpus.GrowDiag, corpus.Union} {
		fmt.Printf("%v: %v\n", method, corpus.Symmetrize(forward, reverse, method))
	}
	// Output:
	// intersect: 0-0 1-1
	// grow-diag: 0-0 1-1 1-2
	// union: 0-0 0-4 1-1 1-2
}

func ExampleEvaluate() {
	// This gold file counts from 1, and has one possible link.
	options := corpus.GoldOptions{Base: corpus.FromOne}
	options.Stdin = strings.NewReader("1-1 2-3 3-2 3?1\n")
	gold, err := corpus.ReadGold(context.Background(), "-", options)
	if err != nil {
		log.Fatal(err)
	}
	links := corpus.Links{{Source: 0, Target: 0}, {Source: 1, Target: 1}, {Source: 2, Target: 0}, {Source: 2, Target: 1}}
	score := corpus.Evaluate(gold, []corpus.Links{links})
	fmt.Printf("precision %.2f, recall %.2f, AER %.2f\n", score.Precision(), score.Recall(), score.AER())
	// Output: precision 0.75, recall 0.67, AER 0.29
}
