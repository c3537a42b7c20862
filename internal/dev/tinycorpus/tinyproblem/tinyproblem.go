// Package tinyproblem states the energies of tiny corpora, and finds their optima by enumeration.
package tinyproblem

import (
	"iter"
	"math"
	"math/rand/v2"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/dev/tinycorpus"
)

// All yields a problem for each seed and objective, on a random corpus. They go through
// the penalties, and every other one has a dictionary.
func All(seeds, alignments int, objectives ...am.Objective) iter.Seq[*am.Problem] {
	dictionary := []am.Entry{{Source: "a", Target: "x"}, {Source: "b", Target: "x"}, {Source: "c", Target: "z"}}
	return func(yield func(*am.Problem) bool) {
		for seed := range seeds {
			c := tinycorpus.Random(rand.New(rand.NewPCG(uint64(seed), 1)), alignments)
			for _, objective := range objectives {
				p, err := am.NewProblem(c, objective, tinycorpus.Lambdas()[seed/2%4], dictionary[:seed%2*len(dictionary)])
				if err != nil {
					panic(err)
				}
				if !yield(p) {
					return
				}
			}
		}
	}
}

// Optimum finds the least energy by trying every alignment.
func Optimum(p *am.Problem) am.Solution {
	best := am.Solution{Energy: math.Inf(1)}
	for a := range tinycorpus.Alignments(p.Corpus()) {
		if s, err := p.Evaluate(a); err != nil {
			panic(err)
		} else if s.Energy < best.Energy {
			best = s
		}
	}
	return best
}
