package viterbi4

var tuning = struct {
	scale, shrink, deflection, overshoot, maxGap, forget, margin, share, maxSpread, fertW float64
	rootRounds, rootSteps, nodeRounds, nodeSteps, maxRounds, patience, maxIdle            int
}{1.5, 0.7, 0.5, 0.0, 1e9, 0.05, 4, 0.4, 4, 0.5, 6, 40, 2, 30, 12, 10, 2}

var stats struct{ Full, Pooled int }
