package ilp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/cuts"
)

// A Corpus is the L0 energy of IBM-1 or IBM-2 as an integer programme (Schoenemann, "Probabilistic
// Word Alignment under the L0-norm", CoNLL 2011, section 4). Its objective is the energy, constants included.
//
// The first variables are the links, by pair, then by target position j, then by source position
// i = 0..I. The first rows give each target token one link. A count N_ef or N_ijI has a binary z_c
// for each value c, with Σ z_c = 1 and Σ links = Σ c·z_c.
//
// Two changes to the paper's programme keep the value of its relaxation and make it smaller. A count
// with one token is that token's link. And φ(N_e) is convex, so it needs no binaries: N_e is the sum
// of variables between 0 and 1 that cost φ(c) − φ(c−1).
type Corpus struct {
	Model
	problem   *am.Problem
	firstLink []int // by pair, and the number of links last
	tokens    int

	words     []wordCount
	counts    []cuts.Count // those of word pairs, then those of positions
	lexical   int          // the number of counts of word pairs
	positions []int        // the rows that tie links to the counts of positions
}

// A wordCount is N_e: the links to one source word, and its first variable of size.
type wordCount struct {
	links       []int
	first, size int
}

// NewCorpus builds the programme of p. It takes some 300 bytes for each possible link, and solving it far more.
func NewCorpus(ctx context.Context, p *am.Problem) (*Corpus, error) {
	if p.Objective() != am.IBM1 && p.Objective() != am.IBM2 {
		return nil, fmt.Errorf("ilp: the objective %s has no integer programme", p.Objective())
	}
	x := &Corpus{problem: p}
	x.addLinks()
	if err := x.addLexicon(ctx); err != nil {
		return nil, err
	}
	x.lexical = len(x.counts)
	if p.Objective() == am.IBM2 {
		if err := x.addPositions(ctx); err != nil {
			return nil, err
		}
	}
	return x, x.check()
}

func phi(n int) float64 { return float64(n) * math.Log(float64(max(n, 1))) }

// link returns the variable of the link from target word j of pair k to position i.
func (x *Corpus) link(k, j, i int) int {
	return x.firstLink[k] + j*(len(x.problem.Corpus().Pair(k).Source)+1) + i
}

func (x *Corpus) addLinks() {
	c := x.problem.Corpus()
	for k := range c.Len() {
		pair := c.Pair(k)
		x.firstLink = append(x.firstLink, len(x.cost))
		x.tokens += len(pair.Target)
		terms := make([]Term, len(pair.Source)+1)
		for range pair.Target {
			for i := range terms {
				terms[i] = Term{x.AddBinary(0), 1}
			}
			x.AddRow(1, 1, terms...)
		}
		if x.problem.Objective() == am.IBM1 {
			x.Offset += float64(len(pair.Target)) * math.Log(float64(len(terms)))
		}
	}
	x.firstLink = append(x.firstLink, len(x.cost))
}

// An occurrence is a source word's positions in one pair.
type occurrence struct {
	pair      int
	positions []int
}

func (x *Corpus) addLexicon(ctx context.Context) error {
	c := x.problem.Corpus()
	byWord := make([][]occurrence, c.Source().Len())
	for k := range c.Len() {
		for i, e := range slices.Concat([]corpus.Word{corpus.Null}, c.Pair(k).Source) {
			if len(byWord[e]) == 0 || byWord[e][len(byWord[e])-1].pair != k {
				byWord[e] = append(byWord[e], occurrence{pair: k})
			}
			last := &byWord[e][len(byWord[e])-1]
			last.positions = append(last.positions, i)
		}
	}
	for e, occurrences := range byWord {
		if err := ctx.Err(); err != nil {
			return err
		}
		x.addWord(corpus.Word(e), occurrences)
	}
	return nil
}

// addWord adds N_e and each N_ef. A token's links to the repeats of e are one item of these counts.
func (x *Corpus) addWord(e corpus.Word, occurrences []occurrence) {
	var targets []corpus.Word
	items, word := map[corpus.Word][][]int{}, wordCount{}
	for _, o := range occurrences {
		for j, f := range x.problem.Corpus().Pair(o.pair).Target {
			item := make([]int, len(o.positions))
			for n, i := range o.positions {
				item[n] = x.link(o.pair, j, i)
			}
			if items[f] == nil {
				targets = append(targets, f)
			}
			items[f] = append(items[f], item)
			word.links = append(word.links, item...)
			word.size++
		}
	}
	for _, f := range targets {
		x.addCount(items[f], x.problem.Penalty(e, f))
	}
	if word.size > 1 {
		word.first = len(x.cost)
		terms := sumOf(word.links)
		for n := range word.size {
			terms = append(terms, Term{x.AddContinuous(phi(n+1)-phi(n), 0, 1), -1})
		}
		x.AddRow(0, 0, terms...)
		x.words = append(x.words, word)
	}
}

func sumOf(columns []int) []Term {
	terms := make([]Term, len(columns))
	for n, column := range columns {
		terms[n] = Term{Var(column), 1}
	}
	return terms
}

// addCount charges penalty·[c > 0] − φ(c) for the number c of items in use. If there are several
// items, the last row that it adds is the one that has them.
func (x *Corpus) addCount(items [][]int, penalty float64) {
	if len(items) == 1 {
		for _, link := range items[0] {
			x.cost[link] += penalty
		}
		return
	}
	count, terms := cuts.Count{Items: items}, sumOf(slices.Concat(items...))
	for c := range len(items) + 1 {
		z := x.AddBinary(penalty*float64(min(c, 1)) - phi(c))
		count.Values = append(count.Values, int(z))
		terms = append(terms, Term{z, -float64(c)})
	}
	x.AddRow(1, 1, sumOf(count.Values)...)
	x.AddRow(0, 0, terms...)
	x.counts = append(x.counts, count)
}

func (x *Corpus) addPositions(ctx context.Context) error {
	c := x.problem.Corpus()
	var byLength [][]int
	for k := range c.Len() {
		length := len(c.Pair(k).Source)
		byLength = append(byLength, make([][]int, max(0, length+1-len(byLength)))...)
		byLength[length] = append(byLength[length], k)
	}
	for length, pairs := range byLength {
		for j := 0; len(pairs) > 1 && ctx.Err() == nil; j++ {
			pairs = slices.DeleteFunc(pairs, func(k int) bool { return len(c.Pair(k).Target) <= j })
			x.Offset += phi(len(pairs))
			for i := 0; i <= length && len(pairs) > 1; i++ {
				items := make([][]int, len(pairs))
				for n, k := range pairs {
					items[n] = []int{x.link(k, j, i)}
				}
				x.addCount(items, 0)
				x.positions = append(x.positions, len(x.rowEnd)-1)
			}
		}
	}
	return ctx.Err()
}
