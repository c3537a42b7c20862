package relax

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// A layout numbers the target tokens and the possible links of a corpus, and lists those of each
// subproblem. Tokens are numbered in corpus order, and a token's links by position from 0.
type layout struct {
	problem    *am.Problem
	threads    int
	firstToken []int32    // pair k's tokens are firstToken[k] to firstToken[k+1]−1
	firstLink  []int32    // token t's links are firstLink[t] to firstLink[t+1]−1
	pairOf     []int32    // by token
	repeats    [][]repeat // by pair

	words  []cellList // by source word
	groups [][]int32  // for IBM-2: the tokens of each target position j and source length I
	phi    []float64  // φ(n) = n·ln n

	wordJobs, groupJobs, tokenJobs []span
	scratch                        []float32 // see linkScratch
}

// A repeat is a source position whose word stands at an earlier one too.
type repeat struct{ position, first int32 }

// A cellList holds the tokens that one source word e can link to. They are its items, and those of
// one target word f form the cell (e,f) of the table of counts.
//
// A token is one item, however often e stands in its sentence. Under IBM-1 the item is the token's
// number. Under IBM-2, whose multipliers differ by link, it is the number of the link to e's first position.
type cellList struct {
	items []int32 // cell by cell
	cells []cell
}

type cell struct {
	size      int32
	penalized bool
}

// A span is a run of words, groups or tokens that one worker takes at a time.
type span struct{ first, end int }

// linksPerJob is the least size of a span.
const linksPerJob = 8192

func spans(n int, links func(int) int) []span {
	var jobs []span
	for first, end := 0, 0; first < n; first = end {
		for size := 0; end < n && size < linksPerJob; end++ {
			size += links(end)
		}
		jobs = append(jobs, span{first, end})
	}
	return jobs
}

// each calls do for every number in the spans, in parallel.
func (l *layout) each(ctx context.Context, jobs []span, do func(worker, n int)) error {
	return parallel.For(ctx, l.threads, len(jobs), func(worker, job int) error {
		for n := jobs[job].first; n < jobs[job].end; n++ {
			do(worker, n)
		}
		return nil
	})
}

// newLayout needs a corpus with fewer than 2³¹ possible links.
func newLayout(ctx context.Context, p *am.Problem, threads int) (*layout, error) {
	l := &layout{problem: p, threads: parallel.Workers(threads), firstToken: []int32{0}, firstLink: []int32{0}}
	c := p.Corpus()
	for k := range c.Len() {
		pair := c.Pair(k)
		for range pair.Target {
			l.firstLink = append(l.firstLink, l.firstLink[l.tokens()]+int32(len(pair.Source)+1))
			l.pairOf = append(l.pairOf, int32(k))
		}
		l.firstToken = append(l.firstToken, int32(l.tokens()))
		l.repeats = append(l.repeats, repeatsIn(pair.Source))
	}
	l.phi = make([]float64, l.tokens()+2)
	for n := 1; n < len(l.phi); n++ {
		l.phi[n] = float64(n) * math.Log(float64(n))
	}
	if l.ibm2() {
		l.groupTokens()
	}
	l.groupJobs = spans(len(l.groups), func(n int) int { return len(l.groups[n]) * l.width(int(l.groups[n][0])) })
	l.tokenJobs = spans(l.tokens(), l.width)
	return l, l.listCells(ctx)
}

func repeatsIn(source []corpus.Word) (repeats []repeat) {
	for i, e := range source {
		if first := slices.Index(source, e); first < i {
			repeats = append(repeats, repeat{int32(i + 1), int32(first + 1)})
		}
	}
	return repeats
}

func (l *layout) ibm2() bool      { return l.problem.Objective() == am.IBM2 }
func (l *layout) tokens() int     { return len(l.firstLink) - 1 }
func (l *layout) links() int      { return int(l.firstLink[l.tokens()]) }
func (l *layout) width(t int) int { return int(l.firstLink[t+1] - l.firstLink[t]) }

// row returns token t's part of a value for each link.
func (l *layout) row(values []float32, t int) []float32 {
	return values[l.firstLink[t]:l.firstLink[t+1]]
}

// linkScratch returns room for a value for each link. It is large, so all that need it for a moment share it.
func (l *layout) linkScratch() []float32 {
	if l.scratch == nil {
		l.scratch = make([]float32, l.links())
	}
	return l.scratch
}

// penalty returns the cost of using a cell at all.
func (l *layout) penalty(c cell) float64 {
	if c.penalized {
		return l.problem.Lambda()
	}
	return 0
}

// constant returns the terms of the energy that no link changes.
func (l *layout) constant() (constant float64) {
	for _, group := range l.groups {
		constant += l.phi[len(group)]
	}
	for t := 0; t < l.tokens() && !l.ibm2(); t++ {
		constant += math.Log(float64(l.width(t)))
	}
	return constant
}

func (l *layout) groupTokens() {
	type key struct{ j, length int }
	c, numbers := l.problem.Corpus(), map[key]int{}
	for k := range c.Len() {
		pair := c.Pair(k)
		for j := range pair.Target {
			n, known := numbers[key{j, len(pair.Source)}]
			if !known {
				n = len(l.groups)
				numbers[key{j, len(pair.Source)}] = n
				l.groups = append(l.groups, nil)
			}
			l.groups[n] = append(l.groups[n], l.firstToken[k]+int32(j))
		}
	}
}

// An occurrence is the first position of a source word in a pair.
type occurrence struct{ pair, position int32 }

// listCells fills in words and wordJobs.
func (l *layout) listCells(ctx context.Context) error {
	c := l.problem.Corpus()
	occurrences, sizes := make([][]occurrence, c.Source().Len()), make([]int, c.Source().Len())
	add := func(e corpus.Word, k, i int) {
		if known := occurrences[e]; len(known) == 0 || int(known[len(known)-1].pair) != k {
			occurrences[e] = append(known, occurrence{int32(k), int32(i)})
			sizes[e] += len(c.Pair(k).Target)
		}
	}
	for k := range c.Len() {
		add(corpus.Null, k, 0)
		for i, e := range c.Pair(k).Source {
			add(e, k, i+1)
		}
	}
	l.words = make([]cellList, len(sizes))
	l.wordJobs = spans(len(sizes), func(e int) int { return sizes[e] })
	counters := make([][]int32, l.threads)
	return l.each(ctx, l.wordJobs, func(worker, e int) {
		if counters[worker] == nil {
			counters[worker] = make([]int32, c.Target().Len())
		}
		l.words[e] = l.cellsOf(corpus.Word(e), occurrences[e], counters[worker])
	})
}

// cellsOf sorts the items of source word e by target word. It needs a zero counter for each of those, and leaves them so.
func (l *layout) cellsOf(e corpus.Word, occurrences []occurrence, counters []int32) cellList {
	c := l.problem.Corpus()
	var targets []corpus.Word
	for _, o := range occurrences {
		for _, f := range c.Pair(int(o.pair)).Target {
			if counters[f] == 0 {
				targets = append(targets, f)
			}
			counters[f]++
		}
	}
	list, items := cellList{cells: make([]cell, len(targets))}, int32(0)
	for n, f := range targets {
		list.cells[n] = cell{counters[f], l.problem.Penalty(e, f) > 0}
		counters[f] = items // which is now where the cell's next item goes
		items += list.cells[n].size
	}
	list.items = make([]int32, items)
	ibm2 := l.ibm2()
	for _, o := range occurrences {
		for j, f := range c.Pair(int(o.pair)).Target {
			item := l.firstToken[o.pair] + int32(j)
			if ibm2 {
				item = l.firstLink[item] + o.position
			}
			list.items[counters[f]] = item
			counters[f]++
		}
	}
	for _, f := range targets {
		counters[f] = 0
	}
	return list
}

// linksByPair cuts one value for each link into pairs. The result shares its memory with values.
func (l *layout) linksByPair(values []float32) [][]float32 {
	pairs := make([][]float32, len(l.firstToken)-1)
	for k := range pairs {
		pairs[k] = values[l.firstLink[l.firstToken[k]]:l.firstLink[l.firstToken[k+1]]]
	}
	return pairs
}

// tokensByPair does the same for one value for each token.
func (l *layout) tokensByPair(values []float64) [][]float64 {
	pairs := make([][]float64, len(l.firstToken)-1)
	for k := range pairs {
		pairs[k] = values[l.firstToken[k]:l.firstToken[k+1]]
	}
	return pairs
}

// gather returns the values of some items, in the memory of scratch. In a loop of their own, the waits for memory overlap.
func gather(scratch, values []float32, items []int32) []float32 {
	scratch = reuse.Resize(scratch, len(items))
	for n, item := range items {
		scratch[n] = values[item]
	}
	return scratch
}
