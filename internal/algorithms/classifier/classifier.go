// Package classifier chooses the default aligner's links by logistic regression on the posteriors of
// its two HMMs.
//
// An HMM gives each word at most one link, and counts only what both directions agree on. So it leaves
// out the articles, particles and parts of compounds that belong with a linked word. The classifier
// sees each link together with its neighbours, and can be fitted to a user's own links.
package classifier

import (
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/sides"
)

const (
	// Threshold is the probability from which a link is printed. The weights are fitted so that it gives the least error rate.
	Threshold = 0.5
	// leastConfidence is about the lowest confidence of the corpora that the default weights were fitted to.
	leastConfidence = 0.35
)

// A Classifier gives a link the probability σ(Weights·x + the habits of its two words).
type Classifier struct {
	Weights Features
	// Confidence is the share of the links that could have been made in training, from 0 to 1, on which the two directions agreed.
	Confidence float32
	// Clitics and Habits are indexed by the lexicon's class of each word. A word beyond the end of Habits has none.
	Clitics sides.BySide[[]Clitic]
	Habits  sides.BySide[[]Habit]
}

// A Habit holds the weights of the features that each word has for itself, and says how a user links that word.
type Habit [HabitSize]float32

// The features of a word's habit.
const (
	habitAlways    = iota
	habitPosterior // the HMMs propose the link
	habitNext      // the word joins the link of the next word
	habitPrevious
	habitHost // a neighbour of the partner joins this word's link

	// HabitSize is the number of weights that each word may have.
	HabitSize
)

type habitFeatures struct {
	class  int32
	values Habit
}

func (w *end) habitFeatures(l *link, p *end) habitFeatures {
	free := 1 - w.best
	return habitFeatures{w.class, Habit{
		habitAlways:    0.5,
		habitPosterior: l.posterior,
		habitNext:      free * (w.next + w.afterNext*w.nextFree),
		habitPrevious:  free * (w.previous + w.beforePrevious*w.previousFree),
		habitHost:      (1 - p.best) * (p.previous + p.next),
	}}
}

// LogOdds rates a candidate of a pair.
func (c *Classifier) LogOdds(p *Pair, candidate corpus.Link) float32 {
	var o observation
	p.observe(candidate, c.Confidence, &o)
	if p.Tiny && !p.likeliest(candidate) {
		return min(c.logOdds(&o), float32(Logit(float64(p.Posterior(candidate)))))
	}
	return c.logOdds(&o)
}

func (c *Classifier) logOdds(o *observation) float32 {
	sum := dot(c.Weights[:], o.features[:])
	for _, side := range sides.All() {
		if habits, word := *c.Habits.Of(side), o.words.Of(side); int(word.class) < len(habits) {
			sum += dot(habits[word.class][:], word.values[:])
		}
	}
	return sum
}

func dot(a, b []float32) (sum float32) {
	for k, v := range b[:len(a)] {
		sum += a[k] * v
	}
	return sum
}

// Sigmoid returns the probability with the given log odds.
func Sigmoid(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// Logit returns the log odds of a probability.
func Logit(p float64) float64 { return math.Log(p / (1 - p)) }
