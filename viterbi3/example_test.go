package viterbi3_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/exalign/exalign/viterbi3"
)

// The first source word likes to have two links or none. No single move or swap can hand it two.
func Example() {
	links := [][]float64{ // t·d for NULL and for two source words
		{0.01, 0.01},
		{0.4, 0.4},
		{0.2, 0.2},
	}
	fertilities := [][]float64{ // n(0), n(1) and n(2) for the two source words
		{0.49, 0.01, 0.5},
		{0.4, 0.1, 0.5},
	}
	var p viterbi3.Problem
	p.Reset(2, 2, 2)
	p.SetNullCosts(0.02)
	for i, row := range links {
		for j, probability := range row {
			p.LinkCosts(i)[j] = -math.Log(probability)
		}
	}
	for i, row := range fertilities {
		for k, n := range row {
			p.FertilityCosts(i + 1)[k] = viterbi3.FertilityCost(k, n)
		}
	}

	var climber viterbi3.Climber
	a := []int{2, 2}
	cost := climber.Climb(&p, a, viterbi3.GIZAOptions())
	fmt.Printf("climbed: %v, probability %.4f\n", a, math.Exp(-cost))

	var solver viterbi3.Solver
	r, err := solver.Solve(context.Background(), &p, a, viterbi3.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %v, probability %.4f\n", r.Status, r.Alignment, math.Exp(-r.Cost))
	// Output:
	// climbed: [2 2], probability 0.0188
	// proven: [1 1], probability 0.0615
}
