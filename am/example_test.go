package am_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
)

func exampleProblem() *am.Problem {
	var pairs []corpus.TextPair
	for _, line := range []string{"red house|casa roja", "red door|puerta roja", "white house|casa blanca"} {
		source, target, _ := strings.Cut(line, "|")
		pairs = append(pairs, corpus.TextPair{Source: strings.Fields(source), Target: strings.Fields(target)})
	}
	problem, err := am.NewProblem(corpus.New(pairs), am.IBM2, am.DefaultLambda, []am.Entry{{Source: "door", Target: "puerta"}})
	if err != nil {
		log.Fatal(err)
	}
	return problem
}

// The paper's scheme, and then annealing.
func Example() {
	problem := exampleProblem()
	plain, err := problem.Minimize(context.Background(), am.Options{})
	if err != nil {
		log.Fatal(err)
	}
	best, err := problem.Anneal(context.Background(), plain.Alignment, am.Schedule{Sweeps: 100, Hot: 0.6, Cold: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("energy %.2f with %d word pairs: %v\n", best.Energy, best.Entries, best.Alignment.Links(1))
	// Output: energy 15.00 with 4 word pairs: 0-1 1-0
}

// Any soft alignment can be the start, such as the solution of a linear programme or the posteriors of a model.
func ExampleFractional() {
	crossed := []float32{
		0.1, 0.3, 0.6, // the first target word: NULL, and the two source words
		0.1, 0.6, 0.3,
	}
	solution, err := exampleProblem().Minimize(context.Background(), am.Options{Fractional: am.Fractional{crossed, crossed, crossed}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("energy %.2f: %v\n", solution.Energy, solution.Alignment.Links(0))
	// Output: energy 15.00: 0-1 1-0
}
