// Package exalign aligns the words of parallel text, and proves how good the alignments are.
//
// This package has the audit: [Audit] and [AuditGIZA] compare the alignments that hill-climbing finds
// under IBM Model 3 with the proven optimum. The rest of the module is in these packages:
//
//   - [github.com/exalign/exalign/corpus] reads text and links, and symmetrises and scores links.
//   - [github.com/exalign/exalign/train] trains a model.
//   - [github.com/exalign/exalign/model] saves and loads one, and aligns text with it.
//   - [github.com/exalign/exalign/viterbi3] climbs, and searches exactly, on the costs of one pair.
//   - [github.com/exalign/exalign/am] minimises the L0 energy of a whole corpus.
//   - [github.com/exalign/exalign/relax] bounds that energy from below, and writes and checks certificates.
//   - [github.com/exalign/exalign/ilp] and [github.com/exalign/exalign/cuts] state both problems as
//     integer programmes, to export or to solve with HiGHS.
//
// No package prints anything or has global settings. Long work takes a context, and reports through a callback.
// The command line is in cmd/exalign.
package exalign
