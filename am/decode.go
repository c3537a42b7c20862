package am

import (
	"context"
	"fmt"
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// Fractional is a soft alignment, such as the solution of a linear relaxation. It has one slice for
// each pair, in which element j·(I+1)+i is the weight of the link from target word j to position i.
// Weights are finite and not negative. Those of one token need not sum to 1.
type Fractional [][]float32

func (p *Problem) checkFractional(x Fractional) error {
	if len(x) != len(p.pairs) {
		return fmt.Errorf("the fractional solution has %d pairs, but the corpus has %d", len(x), len(p.pairs))
	}
	for k, s := range p.pairs {
		if want := int(s.targetLength) * (int(s.sourceLength) + 1); len(x[k]) != want {
			return fmt.Errorf("pair %d has %d possible links, but %d weights", k+1, want, len(x[k]))
		}
		for _, w := range x[k] {
			if !(w >= 0 && w <= math.MaxFloat32) {
				return fmt.Errorf("pair %d has a link of weight %v", k+1, w)
			}
		}
	}
	return nil
}

// An evidence function gives the weights with which a token's links count towards the parameters:
// weights[n] is that of position first+n, and all others are 0.
type evidence func(t token, at *site) (first int, weights []float32)

// cooccurrence counts every possible link once.
func (p *Problem) cooccurrence() evidence {
	ones := make([]float32, p.longest+1)
	for i := range ones {
		ones[i] = 1
	}
	return func(_ token, at *site) (int, []float32) { return 0, ones[:len(at.source)] }
}

func (x Fractional) evidence() evidence {
	return func(t token, at *site) (int, []float32) {
		return 0, x[t.pair][at.j*len(at.source):][:len(at.source)]
	}
}

// currentLinks counts each token's own link.
func currentLinks() evidence {
	one := []float32{1}
	return func(_ token, at *site) (int, []float32) { return at.link(), one }
}

// A decoder finds the Viterbi links of IBM-1 or IBM-2 under the relative frequencies of some evidence.
type decoder struct {
	*Problem
	links     []uint16
	evidence  evidence
	totals    []float64 // N_e
	layout    positionLayout
	positions []float64 // N_ijI, or nil if positions are uniform
}

// decode overwrites links with the Viterbi links. If ctx ends first, some keep their old value.
func (p *Problem) decode(ctx context.Context, threads int, links []uint16, ev evidence) error {
	d := decoder{Problem: p, links: links, evidence: ev, totals: make([]float64, p.sourceWords())}
	if p.objective == IBM2 {
		d.layout = newPositionLayout(p)
		d.positions = make([]float64, d.layout.size)
	}
	if err := d.countTotals(ctx); err != nil {
		return err
	}
	return p.forEachColumn(ctx, threads, d.decodeWord)
}

// forEachColumn calls do for each target word, in parallel, with a column as scratch memory.
func (p *Problem) forEachColumn(ctx context.Context, threads int, do func(f int, c *column)) error {
	columns := make([]*column, parallel.Workers(threads))
	return parallel.For(ctx, threads, p.targetWords(), func(worker, f int) error {
		if columns[worker] == nil {
			columns[worker] = &column{values: make([]float64, p.sourceWords()), costs: make([]float64, p.longest+1)}
		}
		do(f, columns[worker])
		return nil
	})
}

func (d *decoder) countTotals(ctx context.Context) error {
	var at site
	for k, s := range d.pairs {
		if err := ctx.Err(); err != nil {
			return err
		}
		at.source, at.links = d.source(s), s.of(d.links)
		for at.j = range at.links {
			first, weights := d.evidence(token{uint32(k), uint32(at.j)}, &at)
			for n, w := range weights {
				d.totals[at.source[first+n]] += float64(w)
				if d.positions != nil {
					d.positions[d.layout.row(&at)+first+n] += float64(w)
				}
			}
		}
	}
	return nil
}

// A column holds one target word's counts or probabilities, by source word.
type column struct {
	values []float64
	used   []corpus.Word // the words whose value is not 0
	sites  []site
	costs  []float64
}

// load fills the column with the counts of target word f.
func (c *column) load(p *Problem, f int, links []uint16, ev evidence) {
	for _, e := range c.used {
		c.values[e] = 0
	}
	c.used = c.used[:0]
	c.sites = p.sitesOf(f, links, c.sites)
	tokens := p.tokensOf(f)
	for k, at := range fetched(c.sites) {
		first, weights := ev(tokens[k], at)
		for n, e := range at.source[first:][:len(weights)] {
			if c.values[e] == 0 && weights[n] > 0 {
				c.used = append(c.used, e)
			}
			c.values[e] += float64(weights[n])
		}
	}
}

func (d *decoder) decodeWord(f int, c *column) {
	c.load(d.Problem, f, d.links, d.evidence)
	for _, e := range c.used {
		c.values[e] /= d.totals[e]
	}
	for _, t := range fetched(c.sites) {
		costs := c.costs[:len(t.source)] // minus the probability, which orders the links as its log does
		for i, e := range t.source {
			costs[i] = -c.values[e]
		}
		if d.positions != nil {
			for i, count := range d.positions[d.layout.row(t):][:len(costs)] {
				costs[i] *= count
			}
		}
		t.links[t.j] = uint16(cheapest(t, costs))
	}
}
