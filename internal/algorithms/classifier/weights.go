package classifier

// DefaultWeights returns the weights for a corpus without known links. They are fitted to corpora in
// seven pairs of languages at once, and the benchmark accuracy-weights prints them.
func DefaultWeights() Features {
	return Features{
		constant:                -2.84,
		meanPosterior:           1.80,
		logPosterior:            1.15,
		squaredLog:              -1.91,
		logWhenUnsure:           2.86,
		logOfFunctionWord:       1.04,
		logOfFunctionRare:       -2.29,
		posteriorTimesRate:      3.26,
		crowded:                 -1.60,
		association:             0.28,
		freeToContent:           2.99,
		freeToContentAgain:      -1.62,
		freeToRare:              0.61,
		freeWhenUnsure:          -2.98,
		freeOnLongerSide:        1.21,
		freeToFunction:          -1.37,
		freeBothFunction:        0.68,
		beside:                  0.67,
		besideWithLog:           0.88,
		besideLongPartner:       1.01,
		besideContentToFunction: -2.73,
		cliticToContent:         1.83,
		cliticToRare:            2.70,
		cliticToRareContent:     -3.41,
		cliticAcrossGap:         1.91,
		cliticFromBehind:        -1.42,
		onDiagonal:              0.19,
		onAntidiagonal:          0.38,
		bothPunctuation:         1.31,
		punctuationRate:         -1.56,
		punctuationOffset:       -2.04,
	}
}
