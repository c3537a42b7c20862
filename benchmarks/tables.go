package main

import "slices"

// A table is one benchmark, which prints one or more Markdown tables.
type table struct {
	name  string
	about string
	run   func(*bench) error
}

// tables are the benchmarks, in the order in which the usage lists them.
var tables = slices.Concat(auditTables, model4Tables, proofTables, certifyTables, alignTables, alignUseTables, accuracyTables, trainTables, filesTables, growthTables)
