package checker

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// A Node of a tree is empty in a leaf. Otherwise it names a link by its pair, its target position j and its source
// position i. A tree lists its nodes in preorder: a link, the tree of the alignments that have it, then that of the others.
type Node []int

// A link joins target position j of a pair to source position i, where 0 is NULL.
type link struct{ pair, j, i int }

// maxNodes limits the depth of the walk.
const maxNodes = 1 << 16

// TreeBound is Bound for a tree, which may have no nodes. Each alignment belongs to one leaf, so the least of the
// leaves' bounds holds for all. Each list of multipliers has those of all the leaves, one leaf after another.
func (p Problem) TreeBound(ctx context.Context, tree []Node, m Multipliers, threads int) (Sum, error) {
	if len(tree) == 0 {
		return p.Bound(ctx, m, threads)
	}
	leaves, pairs, words := (len(tree)+1)/2, p.Corpus.Len(), p.Corpus.Source().Len()
	if !p.IBM2 || len(tree) > maxNodes {
		return Sum{}, fmt.Errorf("it has a tree of %d nodes, but only one for ibm2 may have any, and at most %d", len(tree), maxNodes)
	}
	if len(m.Tokens) != leaves*pairs || len(m.Links) != leaves*pairs || len(m.Slopes) != leaves*words || len(m.Reaches) != leaves*words {
		return Sum{}, fmt.Errorf("its multipliers are not those of a tree with %d leaves", leaves)
	}
	p.forbidden = map[link]int{}
	w := &walk{Problem: p, threads: threads, nodes: tree, rest: m, least: Sum{Value: math.Inf(1)}}
	if err := w.visit(ctx); err != nil {
		return Sum{}, err
	}
	if len(w.nodes) > 0 {
		return Sum{}, errors.New("its branches go on after the end of the tree")
	}
	return w.least, nil
}

// A walk visits the leaves of a tree. Its Problem forbids the links that the present node's alignments lack.
type walk struct {
	Problem
	threads int
	nodes   []Node      // those not yet visited
	rest    Multipliers // of the leaves among them
	least   Sum         // the least value of a leaf, with an allowance that covers every leaf
}

func (w *walk) visit(ctx context.Context) error {
	if len(w.nodes) == 0 {
		return errors.New("a branch of its tree is missing")
	}
	node := w.nodes[0]
	w.nodes = w.nodes[1:]
	if len(node) == 0 {
		return w.visitLeaf(ctx)
	}
	if len(node) != 3 || min(node[0], node[1], node[2]) < 0 || node[0] >= w.Corpus.Len() ||
		node[1] >= len(w.Corpus.Pair(node[0]).Target) || node[2] > len(w.Corpus.Pair(node[0]).Source) {
		return fmt.Errorf("its tree branches on %v, which is not a link of the corpus", node[:min(len(node), 4)])
	}
	chosen := link{node[0], node[1], node[2]}
	var others []link
	for i := range len(w.Corpus.Pair(chosen.pair).Source) + 1 {
		if i != chosen.i {
			others = append(others, link{chosen.pair, chosen.j, i})
		}
	}
	if err := w.visitWithout(ctx, others); err != nil {
		return err
	}
	return w.visitWithout(ctx, []link{chosen})
}

func (w *walk) visitWithout(ctx context.Context, links []link) error {
	for _, l := range links {
		w.forbidden[l]++
	}
	err := w.visit(ctx)
	for _, l := range links {
		w.forbidden[l]--
	}
	return err
}

func (w *walk) visitLeaf(ctx context.Context) error {
	pairs, words, m := w.Corpus.Len(), w.Corpus.Source().Len(), w.rest
	if len(m.Slopes) == 0 {
		return errors.New("its tree has more leaves than multipliers")
	}
	w.rest = Multipliers{m.Tokens[pairs:], m.Links[pairs:], m.Slopes[words:], m.Reaches[words:]}
	bound, err := w.Bound(ctx, Multipliers{m.Tokens[:pairs], m.Links[:pairs], m.Slopes[:words], m.Reaches[:words]}, w.threads)
	w.least = Sum{min(w.least.Value, bound.Value), max(w.least.terms, bound.terms), max(w.least.size, bound.size)}
	return err
}
