// Package exalign aligns the words of parallel text, and proves how good the alignments are.
//
// Each command of the program is one function here, which takes options and returns a result:
//
//   - [Audit] compares the alignments that hill-climbing finds under IBM Model 3 or 4 with the proven optimum.
//   - [Certify] minimises the L0 energy of a whole corpus, and bounds it from below.
//   - [Verify] checks the certificates of both.
//   - [Align], [Train], [Tune] and [Lexicon] find links, and make and show the models that give them.
//   - [Evaluate], [Check], [Symmetrize], [Phrases] and [Show] work on links.
//
// A job's text is a [Text], and its gold links are a [Gold]: files, or data in memory. Options have the names of the
// command's flags, and a result marshals to the command's JSON.
//
// The parts that the jobs are made of can be used by themselves:
//
//   - [github.com/exalign/exalign/corpus] reads text and links, and symmetrises and scores links.
//   - [github.com/exalign/exalign/train] trains a model, and [github.com/exalign/exalign/model] saves, loads and applies one.
//   - [github.com/exalign/exalign/viterbi3] and [github.com/exalign/exalign/viterbi4] climb, and search exactly, on the
//     costs of one pair. [github.com/exalign/exalign/proof] holds their proofs.
//   - [github.com/exalign/exalign/am] minimises the L0 energy, and [github.com/exalign/exalign/relax] bounds it.
//   - [github.com/exalign/exalign/ilp] and [github.com/exalign/exalign/cuts] state these problems as
//     integer programmes, to export or to solve with HiGHS.
//
// No package prints anything or has global settings. Long work takes a context, and reports through a callback.
package exalign
