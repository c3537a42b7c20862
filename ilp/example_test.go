package ilp_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"github.com/exalign/exalign/ilp"
	"github.com/exalign/exalign/viterbi3"
)

// Writing a programme needs no solver.
func ExampleModel3() {
	var p viterbi3.Problem
	p.Reset(1, 1, 1) // one word on each side, with fertilities up to 1
	p.SetNullCosts(0)
	p.LinkCosts(0)[0], p.LinkCosts(1)[0] = math.Inf(1), 0.5
	copy(p.FertilityCosts(1), []float64{2, 0.25})
	if err := ilp.Model3(&p).WriteLP(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Minimize
	//  obj: +0.5 x0 +0 x1 +2 x2 +0.25 x3
	// Subject To
	//  r0: +1 x0 = 1
	//  r1: +1 x1 = 1
	//  r2: 0 x0 = 0
	//  r3: +1 x2 +1 x3 = 1
	//  r4: +1 x0 -1 x3 = 0
	// Bounds
	// Binary
	//  x0
	//  x1
	//  x2
	//  x3
	// End
}

// This example needs HiGHS. It picks the most valuable items that weigh at most 5.
func ExampleModel_Solve() {
	var m ilp.Model
	var weights []ilp.Term
	for _, item := range []struct{ value, weight float64 }{{5, 4}, {4, 2}, {4, 2}} {
		weights = append(weights, ilp.Term{Var: m.AddBinary(-item.value), Coefficient: item.weight})
	}
	m.AddRow(math.Inf(-1), 5, weights...)
	solution, err := m.Solve(context.Background(), ilp.Options{})
	if err != nil {
		log.Fatal(err) // it wraps ilp.ErrNoSolver if HiGHS is missing
	}
	fmt.Println(solution.Status, solution.Objective, solution.Values)
}
