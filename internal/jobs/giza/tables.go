package giza

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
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
		n, ok := parsePositions(in.Bytes(), &fields)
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

// parsePositions splits a line of d3 or a3, and parses the four whole numbers before its probability.
func parsePositions(line []byte, fields *[5][]byte) (n [4]int, ok bool) {
	ok = split(line, fields[:])
	for k := 0; ok && k < len(n); k++ {
		n[k], ok = parseCount(fields[k])
	}
	return n, ok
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
