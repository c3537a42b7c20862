package train

import (
	"testing"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/dev/testenv"
	"github.com/exalign/exalign/model"
)

// aerSlack is the rise in AER, in points, that counts as rounding and not as a slip.
const aerSlack = 0.1

func TestErrorRatesOnTheSmallSetsDoNotSlip(t *testing.T) {
	hmm, full := Schedule{{Model1, 5}, {HMM, 5}}, Schedule{{Model1, 5}, {HMM, 5}, {Model3, 3}, {Model4, 3}}
	cases := []struct {
		name    string
		options Options
		aer     [3]float64 // on es, ru and hu
	}{
		{"default", Options{}, [3]float64{13.35, 15.07, 26.02}},
		{"em", Options{Schedule: full}, [3]float64{26.97, 28.16, 48.12}},
		{"em with Model 2", Options{Schedule: Schedule{{Model1, 5}, {Model2, 5}}}, [3]float64{42.24, 42.95, 57.74}},
		{"l0", Options{Schedule: hmm, Estimator: L0{}}, [3]float64{25.70, 29.77, 46.27}},
		{"loo", Options{Schedule: full, Estimator: LeaveOneOut{}}, [3]float64{22.55, 26.01, 43.76}},
		{"kn", Options{Schedule: full, Estimator: KneserNey{}}, [3]float64{24.47, 24.36, 44.62}},
		{"am", Options{Schedule: hmm, Estimator: AM{Lambda: am.DefaultLambda}}, [3]float64{28.84, 29.97, 49.84}},
	}
	for n, language := range []string{"es", "ru", "hu"} {
		c, gold := readXLWA(t, language)
		for _, x := range cases {
			if got := errorRate(t, c, gold, 0, x.options); got > x.aer[n]+aerSlack {
				t.Errorf("%s on %s: the AER is %.2f, and it was %.2f", x.name, language, got, x.aer[n])
			}
		}
	}
}

func TestKnownLinksLowerTheErrorRateOfTheOtherPairs(t *testing.T) {
	const known, leastGain = 100, 0.03
	languages, gain := []string{"es", "ru", "hu"}, 0.0
	for _, language := range languages {
		c, gold := readXLWA(t, language)
		priors := make([]corpus.Prior, known)
		for k := range priors {
			priors[k].Known = gold[k]
		}
		gain += (1 - errorRate(t, c, gold, known, Options{Priors: priors})/errorRate(t, c, gold, known, Options{})) / float64(len(languages))
	}
	if gain < leastGain {
		t.Errorf("the mean gain is %.3f", gain)
	}
}

func readXLWA(t *testing.T, language string) (*corpus.Corpus, corpus.Gold) {
	t.Helper()
	path := func(file string) string { return testenv.Shared(t, "data", "xlwa-"+language, file) }
	c, err := corpus.Read(t.Context(), []string{path("corpus.en"), path("corpus." + language)}, corpus.ReadOptions{})
	check(t, err)
	gold, err := corpus.ReadGold(t.Context(), path("gold"), corpus.GoldOptions{Corpus: c})
	check(t, err)
	return c, gold
}

// errorRate returns the AER, in percent, of the gold pairs from the given one on.
func errorRate(t *testing.T, c *corpus.Corpus, gold corpus.Gold, first int, o Options) float64 {
	t.Helper()
	result, err := Train(t.Context(), c, o)
	check(t, err)
	return 100 * corpus.Evaluate(gold[first:], linksOf(alignAll(t, result.Model, c, model.AlignOptions{}))[first:]).AER()
}
