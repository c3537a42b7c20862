package cuts_test

import (
	"fmt"

	"github.com/exalign/exalign/cuts"
)

// One of two items is on, and the relaxation matches that with half of the count 0 and half of the count 2.
func ExampleCount_Separate() {
	count := cuts.Count{Items: [][]int{{0}, {1}}, Values: []int{2, 3, 4}}
	point := []float64{1, 0, 0.5, 0, 0.5}
	for _, row := range count.Separate(point, cuts.Both) {
		fmt.Println(row.Coefficients, "·", row.Columns, "≤", row.Upper)
	}
	// Output:
	// [1 1] · [2 0] ≤ 1
	// [1 -1] · [4 1] ≤ 0
}
