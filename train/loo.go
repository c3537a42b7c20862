package train

import (
	"context"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// leaveOutFloor is the least t(f|e) while a pair is left out, as a share of the uniform probability.
// Wang et al. (section 3.5) use 1e-12, under which one stray count outweighs any evidence from positions.
const leaveOutFloor = 0.1

// LeaveOneOut aligns each pair with parameters that are estimated from all other pairs, so that a
// wrong link cannot support itself (Wang, Utiyama, Finch, Watanabe and Sumita, "Leave-one-out Word
// Alignment without Garbage Collector Effects", EMNLP 2015). It applies to the lexicon, and to the
// positions, jumps, fertilities and displacements of every model.
type LeaveOneOut struct{}

func (LeaveOneOut) String() string { return "loo" }

func (LeaveOneOut) bytesPerLink() float64 { return 28 }

func (LeaveOneOut) check(Schedule) error { return nil }

func (LeaveOneOut) fit(ctx context.Context, t *trainer, schedule Schedule) (*lexicon.Table, error) {
	l, err := newLOOLearner(ctx, t)
	if err != nil {
		return nil, err
	}
	if err := t.run(ctx, schedule, l); err != nil {
		return nil, err
	}
	for e := range l.totals {
		start, end := l.span(e)
		for slot := start; slot < end; slot++ {
			l.t[slot] /= float32(max(l.totals[e], lexicon.LinkUnit))
		}
	}
	return l.table(), nil
}

// looLearner keeps the counts of the last pass in t, and their divisors in totals.
type looLearner struct {
	*emLearner
	totals  []float64 // by source word
	own     [][]lexicon.Link
	scratch []looScratch
}

type looScratch struct {
	source, target lexicon.Occurrences
	own            ibm.Grid
	totals         []float64
	links          []lexicon.Link
}

func newLOOLearner(ctx context.Context, t *trainer) (*looLearner, error) {
	em, err := newEMLearner(ctx, t)
	if err != nil {
		return nil, err
	}
	t.tables.LeaveOut(em.c.Len())
	return &looLearner{
		emLearner: em, totals: make([]float64, em.c.Source().Len()),
		own: make([][]lexicon.Link, em.c.Len()), scratch: make([]looScratch, len(t.workers)),
	}, nil
}

// load sums a pair's own counts at the first occurrence of each word.
func (s *looScratch) load(c *corpus.Corpus, pair corpus.Pair, own []lexicon.Link) {
	s.source.Load(pair.Source, c.Source().Len())
	s.target.Load(pair.Target, c.Target().Len())
	s.own.Reset(len(pair.Source), len(pair.Target))
	s.totals = reuse.Resize(s.totals, len(pair.Source)+1)
	clear(s.totals)
	for _, link := range own {
		i, j := s.source.First[link.Source], s.target.First[link.Target]
		s.own.Row(int(j - 1))[i] += link.Count()
		s.totals[i] += float64(link.Count())
	}
}

// emit follows equation 18, but divides by the word's summed counts. The paper's divisor, the number of
// its occurrences, gives rows that do not sum to 1 and more errors.
// A word that has no counts outside the pair has a uniform distribution.
func (l *looLearner) emit(w *worker, k int) {
	pair, g, s := l.c.Pair(k), &w.space.Emission, &l.scratch[w.id]
	s.load(l.c, pair, l.own[k])
	g.Reset(len(pair.Source), len(pair.Target))
	for i := range g.L + 1 {
		e, first := corpus.Null, s.source.First[i]
		if i > 0 {
			e = pair.Source[i-1]
		}
		rest := float32(l.totals[e] - s.totals[first])
		for j, slot := range l.column(k, i) {
			t := l.uniform()
			if rest > 0 {
				t = max((l.t[slot]-s.own.Row(int(s.target.First[j+1] - 1))[first])/rest, leaveOutFloor*t)
			}
			g.Cells[j*g.Stride+i] = t
		}
	}
}

func (l *looLearner) collect(w *worker, k int) {
	g, links := &w.space.Posterior, l.scratch[w.id].links[:0]
	for i := range g.L + 1 {
		for j, slot := range l.column(k, i) {
			if link := lexicon.NewLink(i, j+1, g.Cells[j*g.Stride+i]); link.Weight > 0 {
				links = append(links, link)
				l.counts[slot].Add(ibm.Quantise(link.Count()))
			}
		}
	}
	l.scratch[w.id].links, l.own[k] = links, slices.Clone(links)
}

func (l *looLearner) update(ctx context.Context) error {
	return l.eachRow(ctx, func(_, e int) {
		l.totals[e] = l.total(e)
		l.divide(e, 1)
	})
}
