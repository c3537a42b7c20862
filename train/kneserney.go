package train

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
)

const (
	// surest caps a posterior, so that its odds are finite.
	surest = 1 - 1e-3
	// manyCounts is the expected count beyond which a count of 2 or less has a probability under 1e-9.
	// The sums of odds, which may have overflowed by then, are not read.
	manyCounts = 30
)

// KneserNey smooths the lexicon by interpolated Kneser-Ney on expected counts (Zhang and Chiang, ACL 2014).
// Each link is a Bernoulli trial with its posterior as its probability, so each count c(e,f) has a distribution:
//
//	t(f|e) = ( E[c] − D·P(c>0) + D·Σ_f P(c>0)·base(f) ) / Σ_f E[c]
//
// with base(f) ∝ Σ_e P(c>0), and the discount D = n1/(n1 + 2·n2) for n_r = Σ P(c = r).
type KneserNey struct{}

func (KneserNey) String() string { return "kn" }

func (KneserNey) bytesPerLink() float64 { return 20 }

func (KneserNey) check(Schedule) error { return nil }

func (KneserNey) fit(ctx context.Context, t *trainer, schedule Schedule) (*lexicon.Table, error) {
	em, err := newEMLearner(ctx, t)
	if err != nil {
		return nil, err
	}
	l := &knLearner{
		emLearner: em, trials: make([]poissonBinomial, len(em.t)),
		backoff: make([]float32, em.c.Source().Len()), base: make([]float32, em.c.Target().Len()),
	}
	err = t.run(ctx, schedule, l)
	table := l.table()
	table.Backoff, table.Base = l.backoff, l.base
	return table, err
}

// A poissonBinomial is the distribution of a sum of Bernoulli trials. It keeps, in ibm.CountUnit, the sums
// that the probabilities of 0, 1 and 2 depend on.
type poissonBinomial struct {
	logNone, odds, squaredOdds atomic.Int64 // −ln P(c = 0) = Σ −ln(1−p), Σ p/(1−p) and Σ (p/(1−p))²
}

func (c *poissonBinomial) add(posterior float32) {
	p := min(float64(posterior), surest)
	odds := p / (1 - p)
	c.logNone.Add(int64(-math.Log1p(-p)/ibm.CountUnit + 0.5))
	c.odds.Add(int64(odds/ibm.CountUnit + 0.5))
	c.squaredOdds.Add(int64(odds*odds/ibm.CountUnit + 0.5))
}

// lowCounts returns P(c > 0), P(c = 1) and P(c = 2), given E[c].
func (c *poissonBinomial) lowCounts(mean float64) (some, one, two float64) {
	if mean > manyCounts {
		return 1, 0, 0
	}
	some = min(-math.Expm1(-float64(c.logNone.Load())*ibm.CountUnit), mean)
	odds, squared := float64(c.odds.Load())*ibm.CountUnit, float64(c.squaredOdds.Load())*ibm.CountUnit
	return some, (1 - some) * odds, (1 - some) * max(odds*odds-squared, 0) / 2
}

// knLearner keeps the discounted part of each probability in t.
type knLearner struct {
	*emLearner
	trials        []poissonBinomial // by slot
	backoff, base []float32
}

func (l *knLearner) emit(w *worker, k int) {
	pair, g := l.c.Pair(k), &w.space.Emission
	g.Reset(len(pair.Source), len(pair.Target))
	for i := range g.L + 1 {
		backoff := l.backoff[0]
		if i > 0 {
			backoff = l.backoff[pair.Source[i-1]]
		}
		for j, slot := range l.column(k, i) {
			g.Cells[j*g.Stride+i] = max(l.t[slot]+backoff*l.base[pair.Target[j]], ibm.Floor)
		}
	}
}

func (l *knLearner) collect(w *worker, k int) {
	l.emLearner.collect(w, k)
	g := &w.space.Posterior
	for i := range g.L + 1 {
		for j, slot := range l.column(k, i) {
			if q := g.Cells[j*g.Stride+i]; q > leastCount {
				l.trials[slot].add(q)
			}
		}
	}
}

func (l *knLearner) update(ctx context.Context) error {
	once, twice := make([]float64, len(l.backoff)), make([]float64, len(l.backoff))
	err := l.eachRow(ctx, func(_, e int) {
		start, end := l.span(e)
		for slot := start; slot < end; slot++ {
			some, one, two := l.trials[slot].lowCounts(l.count(slot))
			l.t[slot] = float32(some)
			once[e] += one
			twice[e] += two
		}
		clear(l.trials[start:end])
	})
	if err != nil {
		return err
	}
	l.estimateBase()
	n1, n2 := floats.Sum(once), floats.Sum(twice)
	discount := n1 / max(n1+2*n2, ibm.CountUnit)
	return l.eachRow(ctx, func(_, e int) { l.discount(e, discount) })
}

// estimateBase reads P(c > 0) from t.
func (l *knLearner) estimateBase() {
	contexts, all := make([]float64, len(l.base)), 0.0
	for slot, some := range l.t {
		contexts[l.targets[slot]] += float64(some)
		all += float64(some)
	}
	for f, n := range contexts {
		l.base[f] = float32(n / all)
	}
}

// discount reads P(c > 0) from the row of e in t, and replaces it.
func (l *knLearner) discount(e int, discount float64) {
	start, end := l.span(e)
	total, taken := l.total(e), 0.0
	if total == 0 {
		l.backoff[e] = 1
		return
	}
	for slot := start; slot < end; slot++ {
		cut := discount * float64(l.t[slot])
		l.t[slot] = float32(max(l.count(slot)-cut, 0) / total)
		taken += cut
	}
	l.backoff[e] = float32(min(taken/total, 1))
	clear(l.counts[start:end])
}
