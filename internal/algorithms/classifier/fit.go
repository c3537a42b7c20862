package classifier

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A verdict is what reference links say of a candidate.
type verdict uint8

const (
	wrong verdict = iota
	possible
	sure
)

type example struct {
	observation
	verdict verdict
}

// Examples are the candidates of some pairs of one corpus, with the verdicts of their reference links.
type Examples struct {
	all  []example
	sure int // the sure links, candidates or not
}

// Add adds the candidates that p has just loaded.
func (e *Examples) Add(c *Classifier, p *Pair, gold corpus.GoldLinks) {
	e.sure += len(gold.Sure)
	for _, candidate := range p.candidates {
		var x example
		p.observe(candidate, c.Confidence, &x.observation)
		if slices.Contains(gold.Sure, candidate) {
			x.verdict = sure
		} else if slices.Contains(gold.Possible, candidate) {
			x.verdict = possible
		}
		e.all = append(e.all, x)
	}
}

// Score compares the candidates that c would print with the reference links.
func (e *Examples) Score(c *Classifier) corpus.Score {
	score := corpus.Score{Sure: e.sure}
	for k := range e.all {
		x := &e.all[k]
		if c.logOdds(&x.observation) < 0 {
			continue
		}
		score.Links++
		if x.verdict != wrong {
			score.InPossible++
		}
		if x.verdict == sure {
			score.InSure++
		}
	}
	return score
}

// FitOptions control Fit.
type FitOptions struct {
	// WeightPrecision and HabitPrecision are those of the Gaussian priors around the starting weights and
	// around zero. A HabitPrecision of 0 fits no habits.
	WeightPrecision, HabitPrecision float64
	Iterations                      int
}

const (
	// leastErrorRate and mostErrorRate keep each verdict's cost above zero.
	leastErrorRate, mostErrorRate = 0.03, 0.6
	// habitWords is the number of words of each side, the most frequent, that may get a habit.
	habitWords = 500
	// fitTolerance is the gradient, in examples, at which the fit has converged.
	fitTolerance = 0.05
	// rateTolerance is the change in an error rate from which the fit is repeated, in at most maxRounds rounds.
	rateTolerance = 0.1
	maxRounds     = 3
)

// Fit moves the weights towards the examples of one or more corpora. It minimises, by L-BFGS,
//
//	Σ cost(x)·ln(1 + exp(∓logOdds(x))) + precision/2·|weights − start|²
//
// The costs make a probability of one half the best threshold. At an error rate a, with |A| links
// printed and |S| sure ones, one more link changes the rate by −(1+a), −a or 1−a, over |A|+|S|,
// as it is sure, possible or wrong. Those are the costs, at the rate that c has before the fit. If the
// fit changes a rate by much, it is repeated at the new one. Each corpus counts by the relative change
// in its rate, whatever its size.
func (c *Classifier) Fit(ctx context.Context, corpora []*Examples, o FitOptions) error {
	f := newFitting(c, corpora, o)
	for range maxRounds {
		before := errorRates(c, corpora)
		if err := f.minimise(ctx, c); err != nil {
			return err
		}
		if floats.Distance(before, errorRates(c, corpora), math.Inf(1)) < rateTolerance {
			break
		}
		f.costs, f.point = costsOf(c, corpora), nil
	}
	return nil
}

// minimise stores the best weights in c.
func (f *fitting) minimise(ctx context.Context, c *Classifier) error {
	problem := optimize.Problem{
		Func:   func(w []float64) float64 { return f.at(w).loss },
		Grad:   func(gradient, w []float64) { copy(gradient, f.at(w).gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := &optimize.Settings{MajorIterations: f.options.Iterations, GradientThreshold: fitTolerance}
	result, err := optimize.Minimize(problem, f.start, settings, &optimize.LBFGS{})
	if result == nil || ctx.Err() != nil { // after a line search that rounding has stalled, the best point is good
		return cmp.Or(ctx.Err(), err)
	}
	f.store(result.X, c)
	return nil
}

func errorRates(c *Classifier, corpora []*Examples) (rates []float64) {
	for _, e := range corpora {
		rates = append(rates, min(max(e.Score(c).AER(), leastErrorRate), mostErrorRate))
	}
	return rates
}

// costsOf returns the cost of each verdict in each corpus. They have a mean of about 1.
func costsOf(c *Classifier, corpora []*Examples) [][sure + 1]float64 {
	rates, shares := errorRates(c, corpora), make([]float64, len(corpora))
	links, weighted := 0.0, 0.0
	for n, e := range corpora {
		score := e.Score(c)
		size := float64(max(score.Links+score.Sure, 1))
		shares[n] = 1 / (rates[n] * size)
		links += size
		weighted += size * shares[n]
	}
	costs := make([][sure + 1]float64, len(corpora))
	for n, a := range rates {
		scale := shares[n] * links / weighted
		costs[n] = [...]float64{wrong: (1 - a) * scale, possible: a * scale, sure: (1 + a) * scale}
	}
	return costs
}

// A fitting is the objective of Fit. Its variables are the weights, and then the habits of each side's words.
type fitting struct {
	corpora []*Examples
	costs   [][sure + 1]float64
	options FitOptions
	start   []float64

	// The last point, with its value.
	point, gradient []float64
	loss            float64
}

func newFitting(c *Classifier, corpora []*Examples, o FitOptions) *fitting {
	f := &fitting{corpora: corpora, costs: costsOf(c, corpora), options: o}
	for _, w := range c.Weights {
		f.start = append(f.start, float64(w))
	}
	if o.HabitPrecision > 0 {
		f.start = append(f.start, make([]float64, sides.Count*habitWords*HabitSize)...)
	}
	return f
}

// habitAt returns where the habit of a word begins among the variables, if it has one.
func (f *fitting) habitAt(side sides.Side, class int32) (int, bool) {
	return Size + (int(side)*habitWords+int(class))*HabitSize, len(f.start) > Size && class > 0 && class < habitWords
}

// at evaluates the objective and its gradient, unless w is the last point.
func (f *fitting) at(w []float64) *fitting {
	if slices.Equal(w, f.point) {
		return f
	}
	f.point, f.gradient, f.loss = slices.Clone(w), make([]float64, len(w)), 0
	for k := range w {
		precision := f.options.WeightPrecision
		if k >= Size {
			precision = f.options.HabitPrecision
		}
		f.gradient[k] = precision * (w[k] - f.start[k])
		f.loss += f.gradient[k] * (w[k] - f.start[k]) / 2
	}
	for n, e := range f.corpora {
		for k := range e.all {
			f.add(&e.all[k], f.costs[n][e.all[k].verdict])
		}
	}
	return f
}

func (f *fitting) add(x *example, cost float64) {
	type block struct {
		at     int
		values []float32
	}
	blocks := append(make([]block, 0, 3), block{0, x.features[:]})
	for _, side := range sides.All() {
		if at, ok := f.habitAt(side, x.words.Of(side).class); ok {
			blocks = append(blocks, block{at, x.words.Of(side).values[:]})
		}
	}
	logOdds, sign := 0.0, 1.0
	for _, b := range blocks {
		for k, v := range b.values {
			logOdds += f.point[b.at+k] * float64(v)
		}
	}
	if x.verdict == wrong {
		sign = -1
	}
	miss := Sigmoid(-sign * logOdds)
	f.loss += cost * (max(-sign*logOdds, 0) - math.Log(max(miss, 1-miss)))
	for _, b := range blocks {
		for k, v := range b.values {
			f.gradient[b.at+k] -= cost * sign * miss * float64(v)
		}
	}
}

func (f *fitting) store(w []float64, c *Classifier) {
	for k := range c.Weights {
		c.Weights[k] = float32(w[k])
	}
	if len(w) == Size {
		return
	}
	for _, side := range sides.All() {
		habits := make([]Habit, habitWords)
		for class := range habits {
			at, _ := f.habitAt(side, int32(class))
			for k := range habits[class] {
				habits[class][k] = float32(w[at+k])
			}
		}
		for len(habits) > 0 && habits[len(habits)-1] == (Habit{}) {
			habits = habits[:len(habits)-1]
		}
		*c.Habits.Of(side) = habits
	}
}
