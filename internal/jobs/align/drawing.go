package align

import (
	"slices"

	"github.com/exalign/exalign/corpus"
)

// A collection gathers pairs into a corpus with its priors.
type collection struct {
	builder *corpus.Builder
	priors  []corpus.Prior // up to the last pair that has one
	pairs   int
	// used counts the pairs that have words, and tokens sums their sizes.
	used, tokens int
}

func newCollection(reading corpus.ReadOptions) *collection {
	return &collection{builder: corpus.NewBuilder(reading)}
}

func (c *collection) add(p *Pair) {
	c.builder.Add(p.Text)
	c.pairs++
	if p.Text.Empty() {
		return
	}
	c.used++
	c.tokens += p.size()
	if !p.Prior.Empty() {
		c.priors = append(c.priors, make([]corpus.Prior, c.pairs-len(c.priors))...)
		c.priors[c.pairs-1] = p.Prior
	}
}

// A drawing collects every pair until they exceed a limit. From then on it keeps a sample of them in a reservoir.
type drawing struct {
	reading corpus.ReadOptions
	all     *collection // nil once the limit is exceeded
	sample  reservoir
	packed  record
}

func newDrawing(reading corpus.ReadOptions, limit Limit) *drawing {
	return &drawing{reading: reading, all: newCollection(reading), sample: reservoir{limit: limit}}
}

// whole reports whether the pairs so far are within the limit.
func (d *drawing) whole() bool { return d.all != nil }

// add takes pair k, which is the next.
func (d *drawing) add(k int, p *Pair) {
	if !d.whole() {
		d.offer(k, Pair{Text: p.Text, Prior: p.Prior})
		return
	}
	d.all.add(p)
	if !d.sample.limit.exceededBy(d.all.used, d.all.tokens) {
		return
	}
	text, priors := d.all.builder.Corpus(), d.all.priors
	d.all = nil
	for k := range text.Len() {
		earlier := Pair{Text: text.Text(k)}
		if k < len(priors) {
			earlier.Prior, priors[k] = priors[k], corpus.Prior{}
		}
		d.offer(k, earlier)
	}
}

func (d *drawing) offer(k int, p Pair) {
	if e := entryOf(k, &p); !p.Text.Empty() && d.sample.wants(e) {
		d.packed = d.packed[:0].appendPair(&p)
		e.record = slices.Clone(d.packed)
		d.sample.add(e)
	}
}

// finish returns all the pairs, skipped ones included, or else the sample.
func (d *drawing) finish() *collection {
	if d.whole() {
		return d.all
	}
	sample, held := newCollection(d.reading), d.sample.take()
	for n := range held {
		p := held[n].record.pair()
		held[n].record = nil // so that the two forms of the sample are not both held in full
		sample.add(&p)
	}
	return sample
}
