package ilp

import (
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/cuts"
)

// AddCuts adds the most violated forward and backward cut of each count at a solution of the
// relaxation, and returns their number.
func (x *Corpus) AddCuts(values []float64) int {
	before := len(x.rowEnd)
	for n, count := range x.counts {
		first := len(x.rowEnd)
		x.addCuts(count.Separate(values, cuts.Both))
		for row := first; row < len(x.rowEnd) && n >= x.lexical; row++ {
			x.positions = append(x.positions, row)
		}
	}
	return len(x.rowEnd) - before
}

// Fractional returns the links' part of a solution, from which am can start.
func (x *Corpus) Fractional(values []float64) am.Fractional {
	weights := make(am.Fractional, len(x.firstLink)-1)
	for k := range weights {
		for _, value := range values[x.firstLink[k]:x.firstLink[k+1]] {
			weights[k] = append(weights[k], float32(max(value, 0)))
		}
	}
	return weights
}

// Alignment gives each token its largest link in a solution.
func (x *Corpus) Alignment(values []float64) am.Alignment {
	c := x.problem.Corpus()
	a := make(am.Alignment, c.Len())
	for k := range a {
		a[k] = make([]uint16, len(c.Pair(k).Target))
		for j := range a[k] {
			for i := range len(c.Pair(k).Source) + 1 {
				if values[x.link(k, j, i)] > values[x.link(k, j, int(a[k][j]))] {
					a[k][j] = uint16(i)
				}
			}
		}
	}
	return a
}

// Values returns the solution that stands for an alignment of the corpus, as a start for the solver.
func (x *Corpus) Values(a am.Alignment) []float64 {
	values := make([]float64, len(x.cost))
	for k := range a {
		for j, i := range a[k] {
			values[x.link(k, j, int(i))] = 1
		}
	}
	used := func(links []int) (n int) {
		for _, link := range links {
			n += int(values[link])
		}
		return n
	}
	for _, word := range x.words {
		for n := range used(word.links) {
			values[word.first+n] = 1
		}
	}
	for _, count := range x.counts {
		n := 0
		for _, item := range count.Items {
			n += used(item)
		}
		values[count.Values[n]] = 1
	}
	return values
}

// Prices turns the duals of a relaxation into the multipliers of the Lagrangian in package relax,
// whose value is then at least that of the relaxation. There is one for each target token,
// and for IBM-2 one for each link. Cuts that were added after the solve are ignored.
//
// Deprecated: only package relax has a use for these. Its Solve turns them into a certificate.
func (x *Corpus) Prices(duals []float64) (tokens []float64, links []float32) {
	tokens = append(tokens, duals[:x.tokens]...)
	if x.problem.Objective() != am.IBM2 {
		return tokens, nil
	}
	links = make([]float32, x.firstLink[len(x.firstLink)-1])
	for _, row := range x.positions {
		for n := x.rowStart(row); row < len(duals) && n < x.rowEnd[row]; n++ {
			if link := int(x.index[n]); link < len(links) {
				links[link] += float32(duals[row] * x.value[n])
			}
		}
	}
	return tokens, links
}
