package main

// A table is one benchmark, which prints one or more Markdown tables.
type table struct {
	name  string
	about string
	run   func(*bench) error
}

// tables are the benchmarks, in the order in which the usage lists them.
var tables = []table{
	{name: "audit", about: "Search errors of GIZA++ and of the built-in climber", run: auditTable},
	{name: "audit-speed", about: "The search against HiGHS, at one thread", run: auditSpeedTable},
	{name: "audit-long", about: "The audit of long pairs", run: auditLongTable},
	{name: "audit-cuts", about: "Count cuts and fertility exclusion on the Model 3 programme", run: auditCutsTable},
	{name: "certify-ibm1", about: "The methods of certify on IBM-1", run: func(b *bench) error { return certifyMethods(b, "ibm1") }},
	{name: "certify-ibm2", about: "The methods of certify on IBM-2", run: func(b *bench) error { return certifyMethods(b, "ibm2") }},
	{name: "certify-languages", about: "The default certify on other languages", run: func(b *bench) error {
		return certifyCorpora(b, "xlwa-ru", "xlwa-hu")
	}},
	{name: "certify-large", about: "The default certify on larger corpora", run: func(b *bench) error {
		return certifyCorpora(b, "czech", "hansards-100k")
	}},
	{name: "certify-hmm", about: "Plain AM with the HMMs on a million pairs", run: certifyHMM},
	{name: "align", about: "The default aligner against fast_align and eflomal", run: alignTable},
	{name: "align-parts", about: "The error rate without each part of the default aligner", run: alignPartsTable},
	{name: "align-scale", about: "The default aligner on eleven times the pairs", run: alignScaleTable},
	{name: "align-reuse", about: "Aligning new text with a saved model", run: alignReuseTable},
	{name: "align-scores", about: "Pair scores on shuffled pairs, and thresholds", run: alignScoresTable},
	{name: "train", about: "Each model with each estimator", run: trainTable},
	{name: "train-mgiza", about: "Model 4 by EM against MGIZA", run: trainMGIZATable},
	{name: "train-exact", about: "Training Model 3 with the climber and with the exact search", run: trainExactTable},
	{name: "files", about: "Reading a corpus, and symmetrising", run: filesTable},
	{name: "growth", about: "Time and memory at ten times the input", run: growthTable},
}
