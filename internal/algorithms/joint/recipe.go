package joint

import (
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
)

// A Recipe is one setting for all languages and sizes. Users cannot change it, but the
// benchmarks do, to measure what each part gains.
type Recipe struct {
	// Lexicon has the levels of the back-off, without classes or counts.
	Lexicon  lexicon.Smoothed
	Settings ibm.Settings
	// Contexts is the number of frequent words, at most 255, that have jump probabilities of their own.
	Contexts int
	// Agreement counts a link by the product of its two posteriors, and not by their mean.
	Agreement bool
	// LeaveOut takes a pair's own links off the counts before the pair is aligned again.
	LeaveOut bool
	// Model1 and HMM are the numbers of passes. The HMM's last WholePasses cover every pair.
	Model1, HMM, WholePasses int
	// Budget is the number of possible links beyond which the earlier passes cover only a sample of the pairs.
	Budget int
	// LeastModel1 and LeastHMM are the counts up to which a link is dropped.
	LeastModel1, LeastHMM float32
	// Classify lets a classifier choose the links. Otherwise they are those whose mean posterior reaches its threshold.
	Classify bool
	// Adaptation says how the classifier is fitted to known links.
	Adaptation classifier.FitOptions
}

// DefaultRecipe returns the recipe that users get.
func DefaultRecipe() Recipe {
	return Recipe{
		Lexicon: lexicon.Smoothed{
			Levels:    []lexicon.Level{{Letters: 2, Suffix: true, Prior: 30}, {Letters: 3, Prior: 16}, {Letters: 5, Prior: 6}, {Letters: 0, Prior: 8}},
			Spelling:  lexicon.Spelling{Least: 0.5, Count: 1.5, Romanised: true},
			RatePrior: 5,
		},
		Settings: ibm.Settings{Diagonal: 2, Null: 0.2, JumpUniform: 0.05},
		Contexts: 250, Agreement: true, LeaveOut: true,
		Model1: 2, HMM: 3, WholePasses: 2, Budget: 16_000_000,
		LeastModel1: 0.03, LeastHMM: 0.001,
		Classify: true, Adaptation: classifier.FitOptions{WeightPrecision: 20, HabitPrecision: 1, Iterations: 100},
	}
}
