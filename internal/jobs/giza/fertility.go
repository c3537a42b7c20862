package giza

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/viterbi3"
)

// A fertility holds the cost of each fertility of each source word.
type fertility struct {
	rows [][]float64 // nil for a word without a line
	// byLength has the rows of the words without a line, by their length in bytes. Other lengths have uniform.
	byLength map[int][]float64
	uniform  []float64
	lastID   int // the highest id that has a line
	end      ending
}

// row returns the costs of a word, which is spelled text.
func (n *fertility) row(e word, text string) []float64 {
	if row := n.rows[e]; row != nil {
		return row
	}
	if row := n.byLength[len(text)]; row != nil {
		return row
	}
	return n.uniform
}

// fertilityCost returns the cost of a fertility k that has the probability n. Only Model 3 has the factor k!.
func (r *Run) fertilityCost(k int, n float64) float64 {
	n = max(n, r.config.floor)
	if r.ibm == 3 {
		return viterbi3.FertilityCost(k, n)
	}
	return -math.Log(n)
}

func (r *Run) readFertility(ctx context.Context) (*fertility, error) {
	n := &fertility{rows: make([][]float64, len(r.source.texts))}
	fields := make([][]byte, 1+r.config.maxFertility)
	var err error
	n.end, err = eachLine(ctx, r.nPath, "", func(in *textio.Reader) error {
		complete := split(in.Bytes(), fields)
		id, ok := parseCount(fields[0])
		if !complete || !ok {
			return malformed(in, fmt.Sprintf("an id and %d probabilities (maxfertility)", r.config.maxFertility))
		}
		e, known := r.source.byID[id]
		switch {
		case id > r.source.maxID:
			return r.source.unknownID(in, id)
		case !known: // an unused id
			return nil
		case n.rows[e] != nil:
			return repeated(in.Name(), in.Line())
		}
		n.rows[e], n.lastID = make([]float64, r.config.maxFertility), max(n.lastID, id)
		for k, field := range fields[1:] {
			if n.rows[e][k], ok = parseNumber(field, maxProbability+r.config.fertilityExcess); !ok {
				return in.Errorf("%s is not a probability", textio.Quote(field))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	n.byLength = r.meansByLength(n.rows)
	n.uniform = slices.Repeat([]float64{1 / float64(r.config.maxFertility)}, r.config.maxFertility)
	r.toCosts(n.uniform)
	for _, row := range n.rows {
		r.toCosts(row)
	}
	for _, row := range n.byLength {
		r.toCosts(row)
	}
	return n, nil
}

func (r *Run) toCosts(row []float64) {
	for k, p := range row {
		row[k] = r.fertilityCost(k, p)
	}
}

// meansByLength recovers the fertilities that GIZA++ gives a word without counts, and does not write down.
//
// A word e with the counts c(k|e), which sum to c(e), gets n(k|e) = (c(k|e) + s·g(k)) / (c(e) + s), where s is nsmooth
// and g is the distribution of the counts of all words of e's length. So a word without counts gets g itself,
// and summing the equation over the words of a length shows that g is the mean of their rows under the weights c(e) + s.
func (r *Run) meansByLength(rows [][]float64) map[int][]float64 {
	sums, weights := map[int][]float64{}, map[int]float64{}
	for e, row := range rows {
		length, weight := len(r.source.texts[e]), r.source.counts[e]+r.config.lengthSmoothing
		if row == nil || weight == 0 {
			continue
		}
		if sums[length] == nil {
			sums[length] = make([]float64, len(row))
		}
		for k, p := range row {
			sums[length][k] += weight * p
		}
		weights[length] += weight
	}
	for length, sum := range sums {
		for k := range sum {
			sum[k] /= weights[length]
		}
	}
	return sums
}
