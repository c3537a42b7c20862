package viterbi4_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/exalign/exalign/viterbi3"
	"github.com/exalign/exalign/viterbi4"
)

// The source is "red car" and the target "coche rojo". The better words are worth two dear jumps.
func Example() {
	forbidden := math.Inf(1)
	var p viterbi4.Problem
	p.Reset(2, 2, 1)
	p.SetNullCosts(0)                                  // NULL takes no word,
	copy(p.FertilityCosts(1), []float64{forbidden, 0}) // and each source word takes one.
	copy(p.FertilityCosts(2), []float64{forbidden, 0})
	copy(p.LinkCosts(0), []float64{forbidden, forbidden})
	copy(p.LinkCosts(1), []float64{2, 1})
	copy(p.LinkCosts(2), []float64{1, 5})
	next := viterbi4.Jumps{First: 1, P: []float32{1 / math.E}} // a jump of +1 costs 1,
	p.SetDistortion(viterbi4.Distortion{
		SourceClass: []int{0, 0, 0},
		TargetClass: []int{0, 0},
		Head:        func(_, _ int) viterbi4.Jumps { return next },
		Later:       func(int) viterbi4.Jumps { return next },
		Floor:       math.Exp(-3), // and any other costs 3.
	})

	inOrder := []int{1, 2}
	fmt.Printf("in order: %v, cost %.2f\n", inOrder, p.Cost(inOrder))

	var solver viterbi4.Solver
	r, err := solver.Solve(context.Background(), &p, inOrder, viterbi3.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %v, cost %.2f\n", r.Status, r.Alignment, r.Cost)
	// Output:
	// in order: [1 2], cost 9.00
	// proven: [2 1], cost 8.00
}
