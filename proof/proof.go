// Package proof holds the proof that an alignment of one sentence pair is the best.
// The exact searches of packages viterbi3 and viterbi4 make such proofs, and use the same positions:
// source words 1..l after NULL at 0, and target words 0..m-1.
//
// A proof is a binary tree. Each inner node splits the alignments in two. Each leaf has a Lagrange multiplier u[j]
// for each target word, in place of the rule that the word has exactly one link. The leaf's bound L(u) is
//
//	Σ_j u[j] + the least cost of giving each source position a set of target words, with u[j] taken off each link to j
//
// where the sets obey the branches above the leaf, and nothing else: a target word may be in many sets or in none.
// Under Model 3 the sizes of the sets must also sum to m. No alignment of the leaf costs less than L(u),
// whatever u is, so the least L of all leaves bounds every alignment. A leaf has no alignment at all if its L
// is +Inf, or above the most that an allowed alignment could cost.
//
// The design follows VIPR (Cheung, Gleixner and Steffy 2017): to check a proof takes no search.
package proof

// A Tree lists its nodes in preorder: an inner node, then its first subtree, then its second.
type Tree []Node

// Kind says what a node does.
type Kind int

const (
	// Leaf bounds its alignments by Multipliers.
	Leaf Kind = iota
	// Link splits on the link between Source and Target. The first subtree has the alignments with that link:
	// the set of Source must hold Target, and no other set may. The second has those without it.
	Link
	// Fertility splits on the number of links of Source: at most Fertility in the first subtree, more in the second.
	Fertility
)

// A Node is a leaf or a branch. The fields that its Kind does not name are ignored.
type Node struct {
	Kind                      Kind
	Source, Target, Fertility int
	// Multipliers has a finite number for each target word. That of a word whose link is forced has no effect.
	Multipliers []float64
}
