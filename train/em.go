package train

import (
	"context"
	"sync/atomic"

	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
)

// leastCount is the posterior below which a link is not counted, as in GIZA++.
const leastCount = 1e-7

// EM is maximum likelihood: t(f|e) is the relative frequency of the expected counts (Brown et al. 1993).
type EM struct{}

func (EM) String() string { return "em" }

func (EM) bytesPerLink() float64 { return 14 }

func (EM) check(Schedule) error { return nil }

func (EM) fit(ctx context.Context, t *trainer, schedule Schedule) (*lexicon.Table, error) {
	l, err := newEMLearner(ctx, t)
	if err != nil {
		return nil, err
	}
	err = t.run(ctx, schedule, l)
	return l.table(), err
}

// emLearner is the learner of EM. The other plain learners embed it and replace some steps.
type emLearner struct {
	*slots
	t      []float32      // by slot
	counts []atomic.Int64 // by slot, in ibm.CountUnit
}

func newEMLearner(ctx context.Context, t *trainer) (*emLearner, error) {
	s, err := newSlots(ctx, t.text, t.threads)
	if err != nil {
		return nil, err
	}
	l := &emLearner{slots: s, t: make([]float32, len(s.targets)), counts: make([]atomic.Int64, len(s.targets))}
	for slot := range l.t {
		l.t[slot] = l.uniform()
	}
	return l, nil
}

func (l *emLearner) uniform() float32 { return 1 / float32(l.c.Target().Len()-1) }

func (l *emLearner) emit(w *worker, k int) {
	pair, g := l.c.Pair(k), &w.space.Emission
	g.Reset(len(pair.Source), len(pair.Target))
	for i := range g.L + 1 {
		for j, slot := range l.column(k, i) {
			g.Cells[j*g.Stride+i] = max(l.t[slot], ibm.Floor)
		}
	}
}

func (l *emLearner) collect(w *worker, k int) {
	g := &w.space.Posterior
	for i := range g.L + 1 {
		for j, slot := range l.column(k, i) {
			if q := g.Cells[j*g.Stride+i]; q > leastCount {
				l.counts[slot].Add(ibm.Quantise(q))
			}
		}
	}
}

func (l *emLearner) count(slot uint32) float64 { return float64(l.counts[slot].Load()) * ibm.CountUnit }

func (l *emLearner) total(e int) float64 {
	start, end := l.span(e)
	sum := int64(0)
	for slot := start; slot < end; slot++ {
		sum += l.counts[slot].Load()
	}
	return float64(sum) * ibm.CountUnit
}

// divide sets the row of e to its counts over a divisor, or to zero if that is zero, and clears the counts.
func (l *emLearner) divide(e int, divisor float64) {
	start, end := l.span(e)
	for slot := start; slot < end; slot++ {
		l.t[slot] = float32(l.count(slot) / max(divisor, ibm.CountUnit))
	}
	clear(l.counts[start:end])
}

func (l *emLearner) update(ctx context.Context) error {
	return l.eachRow(ctx, func(_, e int) { l.divide(e, l.total(e)) })
}

// table returns the entries above the floor, which stands for all others.
func (l *emLearner) table() *lexicon.Table {
	rows := lexicon.Rows{Starts: make([]uint32, len(l.starts))}
	for e := range rows.Len() {
		start, end := l.span(e)
		for slot := start; slot < end; slot++ {
			if l.t[slot] > ibm.Floor {
				rows.Columns = append(rows.Columns, l.targets[slot])
				rows.Values = append(rows.Values, min(l.t[slot], 1))
			}
		}
		rows.Starts[e+1] = uint32(len(rows.Columns))
	}
	return &lexicon.Table{Rows: rows}
}
