package train

import (
	"context"
	"fmt"

	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/option"
)

// The defaults of L0. Vaswani et al. use 10 and 0.05 on millions of words, which is too strong a prior for a small corpus.
const (
	DefaultAlpha = 3
	DefaultBeta  = 0.1
)

// The limits of L0's settings keep α/β and its products finite.
const (
	maxAlpha = 1e6
	minBeta  = 1e-6
	maxBeta  = 1e3
)

// L0 is MAP-EM with the smoothed L0 prior of Vaswani, Huang and Chiang ("Smaller Alignment Models
// for Better Translations", ACL 2012). Each M-step minimises, for each source word,
//
//	−Σ_f E[c(e,f)]·ln t(f|e) − α·Σ_f exp(−t(f|e)/β)
//
// by projected gradient descent. As in the paper, the first iteration is plain EM.
// The zero value stands for DefaultAlpha and DefaultBeta.
type L0 struct {
	// Alpha is the weight of the prior, and Beta the probability below which an entry starts to count as absent.
	Alpha, Beta float64
}

func (p L0) completed() L0 {
	if p == (L0{}) {
		return L0{DefaultAlpha, DefaultBeta}
	}
	return p
}

func (p L0) String() string {
	p = p.completed()
	return fmt.Sprintf("l0 alpha=%g beta=%g", p.Alpha, p.Beta)
}

func (L0) bytesPerLink() float64 { return EM{}.bytesPerLink() }

func (p L0) check(s Schedule) error {
	p = p.completed()
	switch {
	case !(p.Alpha >= 0 && p.Alpha <= maxAlpha):
		return option.Errorf("option Alpha must be from 0 to %g, not %g", maxAlpha, p.Alpha)
	case !(p.Beta >= minBeta && p.Beta <= maxBeta):
		return option.Errorf("option Beta must be from %g to %g, not %g", minBeta, maxBeta, p.Beta)
	case s.iterations() < 2:
		return option.Errorf("l0 starts from one iteration of plain EM, so the schedule %v would never apply its prior", s)
	}
	return nil
}

func (p L0) fit(ctx context.Context, t *trainer, schedule Schedule) (*lexicon.Table, error) {
	em, err := newEMLearner(ctx, t)
	if err != nil {
		return nil, err
	}
	l := &l0Learner{emLearner: em, descents: make([]descent, len(t.workers))}
	for id := range l.descents {
		l.descents[id].prior = p.completed()
	}
	err = t.run(ctx, schedule, l)
	return l.table(), err
}

type l0Learner struct {
	*emLearner
	started  bool
	descents []descent // by worker
}

func (l *l0Learner) update(ctx context.Context) error {
	if !l.started {
		l.started = true
		return l.emLearner.update(ctx)
	}
	return l.eachRow(ctx, func(id, e int) { l.updateRow(&l.descents[id], e) })
}

// updateRow leaves out the entries without counts, whose best value is zero.
func (l *l0Learner) updateRow(d *descent, e int) {
	start, end := l.span(e)
	d.counts, d.theta = d.counts[:0], d.theta[:0]
	for slot := start; slot < end; slot++ {
		if count := l.count(slot); count > 0 {
			d.counts = append(d.counts, count)
			d.theta = append(d.theta, float64(max(l.t[slot], ibm.Floor)))
		}
	}
	theta := d.minimise()
	for slot := start; slot < end; slot++ {
		l.t[slot] = 0
		if l.count(slot) > 0 {
			l.t[slot] = float32(theta[0])
			theta = theta[1:]
		}
	}
	clear(l.counts[start:end])
}
