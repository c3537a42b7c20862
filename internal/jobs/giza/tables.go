package giza

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/viterbi3"
)

// A distortion holds −ln d(j|i,l,m).
type distortion struct {
	rows    map[distortionKey][]distortionEntry
	compact bool    // l is 0 in every key
	absent  float64 // the cost of what the table leaves out
	longest int     // the highest m that has an entry
	end     ending
}

type distortionKey struct{ i, l, m int32 }

type distortionEntry struct {
	j, line int32 // j counts from 0
	cost    float64
}

// fill sets the cost of each target position under source position i of l.
func (d *distortion) fill(costs []float64, i, l int) {
	if d.compact {
		l = 0
	}
	entries := d.rows[distortionKey{int32(i), int32(l), int32(len(costs))}]
	if len(entries) < len(costs) {
		for j := range costs {
			costs[j] = d.absent
		}
	}
	for _, entry := range entries {
		costs[entry.j] = entry.cost
	}
}

func (r *Run) readDistortion(ctx context.Context) (*distortion, error) {
	d := &distortion{rows: map[distortionKey][]distortionEntry{}, compact: r.config.compactDistortion, absent: -math.Log(r.config.floor)}
	var err error
	d.end, err = eachLine(ctx, r.dPath, "", func(in *textio.Reader) error {
		var fields [5][]byte
		var n [4]int
		ok := split(in.Bytes(), fields[:])
		for k := 0; ok && k < len(n); k++ {
			n[k], ok = parseCount(fields[k])
		}
		if !ok {
			return malformed(in, "j, i, l, m and a probability")
		}
		j, key := n[0], distortionKey{int32(n[1]), int32(n[2]), int32(n[3])}
		if d.compact {
			key.l = 0
		}
		p, err := r.probability(in, fields[4])
		if 1 <= j && j <= n[3] { // no pair can use any other entry
			d.rows[key] = append(d.rows[key], distortionEntry{int32(j - 1), int32(in.Line()), -math.Log(p)})
			d.longest = max(d.longest, n[3])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return d, d.checkRepeats()
}

// checkRepeats reports the first line that repeats an entry, as in a full table that is read as a compact one.
func (d *distortion) checkRepeats() error {
	first := int32(math.MaxInt32)
	for _, row := range d.rows {
		slices.SortStableFunc(row, func(a, b distortionEntry) int { return cmp.Compare(a.j, b.j) })
		for k := 1; k < len(row); k++ {
			if row[k].j == row[k-1].j {
				first = min(first, row[k].line)
			}
		}
	}
	if first < math.MaxInt32 {
		return repeated(d.end.file, int(first))
	}
	return nil
}

// A fertility holds −ln(k!·n(k|e)).
type fertility struct {
	rows [][]float64 // nil for a word without a line
	end  ending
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
		n.rows[e] = make([]float64, r.config.maxFertility)
		for k, field := range fields[1:] {
			p, err := r.probability(in, field)
			if err != nil {
				return err
			}
			n.rows[e][k] = viterbi3.FertilityCost(k, p)
		}
		return nil
	})
	return n, err
}

func (r *Run) readP1(ctx context.Context) (float64, error) {
	p0 := -1.0
	_, err := eachLine(ctx, r.p0Path, "", func(in *textio.Reader) error {
		var fields [1][]byte
		complete := split(in.Bytes(), fields[:])
		p, ok := parseProbability(fields[0])
		if !complete || !ok || p0 >= 0 {
			return in.Errorf("expected one probability in the whole file, but found %s", textio.Quote(in.Bytes()))
		}
		p0 = min(p, 1)
		return nil
	})
	if r.options.P1 > 0 {
		return r.options.P1, err
	}
	return 1 - p0, err
}
