package classifier

// DefaultWeights returns the weights for a corpus without known links. They are fitted to corpora in
// seven pairs of languages at once, and the benchmark accuracy-weights prints them.
func DefaultWeights() Features {
	return Features{
		constant:                -2.84,
		meanPosterior:           1.82,
		logPosterior:            1.20,
		squaredLog:              -1.96,
		logWhenUnsure:           2.87,
		logOfFunctionWord:       1.03,
		logOfFunctionRare:       -2.22,
		posteriorTimesRate:      3.24,
		crowded:                 -1.60,
		association:             0.27,
		freeToContent:           2.89,
		freeToContentAgain:      -1.64,
		freeToRare:              0.66,
		freeWhenUnsure:          -2.76,
		freeOnLongerSide:        1.19,
		freeToFunction:          -1.37,
		freeBothFunction:        0.67,
		beside:                  0.67,
		besideWithLog:           0.88,
		besideLongPartner:       1.02,
		besideContentToFunction: -2.72,
		cliticToContent:         1.85,
		cliticToRare:            2.77,
		cliticToRareContent:     -3.52,
		cliticAcrossGap:         1.91,
		cliticFromBehind:        -1.43,
		onDiagonal:              0.19,
		onAntidiagonal:          0.39,
		bothPunctuation:         1.32,
		punctuationRate:         -1.56,
		punctuationOffset:       -2.12,
	}
}
