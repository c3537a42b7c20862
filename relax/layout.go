package relax

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// A layout numbers the target tokens and the possible links of a corpus, and groups the links by
// who may buy them. Tokens are numbered in corpus order, and a token's links by position from 0.
type layout struct {
	problem    *am.Problem
	threads    int
	firstToken []int32    // pair k's tokens are firstToken[k] to firstToken[k+1]−1
	firstLink  []int32    // token t's links are firstLink[t] to firstLink[t+1]−1
	repeats    [][]repeat // by token; those of one pair share their memory

	// A source word buys a token once, however often it stands in the sentence. The link to its
	// first position stands for all of them.
	items     []int32 // those links, by source word, then by target word
	cells     []cell  // the word pairs in that order, and a last one that marks the end
	firstCell []int32 // source word e's cells are firstCell[e] to firstCell[e+1]−1

	groups [][]int32 // for IBM-2: the tokens of each j and I
	phi    []float64 // φ(n) = n·ln n

	wordJobs, groupJobs, tokenJobs []span
}

// A repeat is a source position whose word stands at an earlier one too.
type repeat struct{ position, first int32 }

// A cell is a pair of words that occur together. Its items end where the next cell's start.
type cell struct {
	first     int32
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
		repeats := repeatsIn(pair.Source)
		for range pair.Target {
			l.firstLink = append(l.firstLink, l.firstLink[l.tokens()]+int32(len(pair.Source)+1))
			l.repeats = append(l.repeats, repeats)
		}
		l.firstToken = append(l.firstToken, int32(l.tokens()))
	}
	l.phi = make([]float64, l.tokens()+2)
	for n := 1; n < len(l.phi); n++ {
		l.phi[n] = float64(n) * math.Log(float64(n))
	}
	if l.ibm2() {
		l.groupTokens()
	}
	if err := l.sortItems(ctx); err != nil {
		return nil, err
	}
	l.wordJobs = spans(l.words(), l.itemCount)
	l.groupJobs = spans(len(l.groups), func(n int) int { return len(l.groups[n]) * l.width(int(l.groups[n][0])) })
	l.tokenJobs = spans(l.tokens(), l.width)
	return l, nil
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
func (l *layout) words() int      { return len(l.firstCell) - 1 }
func (l *layout) tokens() int     { return len(l.firstLink) - 1 }
func (l *layout) links() int      { return int(l.firstLink[l.tokens()]) }
func (l *layout) width(t int) int { return int(l.firstLink[t+1] - l.firstLink[t]) }

// row returns token t's part of a value for each link.
func (l *layout) row(values []float32, t int) []float32 {
	return values[l.firstLink[t]:l.firstLink[t+1]]
}

// itemCount returns the number of tokens that source word e can buy.
func (l *layout) itemCount(e int) int {
	return int(l.cells[l.firstCell[e+1]].first - l.cells[l.firstCell[e]].first)
}

// cell returns the links of cell c, and the penalty for using any.
func (l *layout) cell(c int32) (items []int32, penalty float64) {
	if l.cells[c].penalized {
		penalty = l.problem.Lambda()
	}
	return l.items[l.cells[c].first:l.cells[c+1].first], penalty
}

func (l *layout) groupTokens() {
	c := l.problem.Corpus()
	numbers := map[[2]int]int{}
	for k := range c.Len() {
		pair := c.Pair(k)
		for j := range pair.Target {
			key := [2]int{j, len(pair.Source)}
			n, ok := numbers[key]
			if !ok {
				n = len(l.groups)
				numbers[key], l.groups = n, append(l.groups, nil)
			}
			l.groups[n] = append(l.groups[n], l.firstToken[k]+int32(j))
		}
	}
}

// distinctWords calls do for NULL and for the first position of each source word of pair k, which has tokens.
func (l *layout) distinctWords(k int32, do func(i int32, e corpus.Word)) {
	do(0, corpus.Null)
	repeats := l.repeats[l.firstToken[k]]
	for i, e := range l.problem.Corpus().Pair(int(k)).Source {
		if len(repeats) > 0 && int(repeats[0].position) == i+1 {
			repeats = repeats[1:]
		} else {
			do(int32(i+1), e)
		}
	}
}

// sortItems fills items and cells. It visits the tokens by target word, and deals each link to its source word.
func (l *layout) sortItems(ctx context.Context) error {
	c := l.problem.Corpus()
	type occurrence struct{ pair, token int32 }
	byTarget := make([][]occurrence, c.Target().Len())
	next := make([]int32, c.Source().Len()+1) // where each source word's next item goes
	for k := range int32(c.Len()) {
		target := c.Pair(int(k)).Target
		for j, f := range target {
			byTarget[f] = append(byTarget[f], occurrence{k, l.firstToken[k] + int32(j)})
		}
		if len(target) > 0 {
			l.distinctWords(k, func(_ int32, e corpus.Word) { next[e+1] += int32(len(target)) })
		}
	}
	for e := range c.Source().Len() {
		next[e+1] += next[e]
	}
	l.items = make([]int32, next[c.Source().Len()])
	cells := make([][]cell, c.Source().Len())
	latest := make([]corpus.Word, c.Source().Len()) // the target word of each source word's last cell
	for f := range corpus.Word(len(byTarget)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, o := range byTarget[f] {
			l.distinctWords(o.pair, func(i int32, e corpus.Word) {
				if latest[e] != f {
					latest[e], cells[e] = f, append(cells[e], cell{next[e], l.problem.Penalty(e, f) > 0})
				}
				l.items[next[e]] = l.firstLink[o.token] + i
				next[e]++
			})
		}
	}
	l.firstCell = []int32{0}
	for e, own := range cells {
		l.firstCell = append(l.firstCell, l.firstCell[e]+int32(len(own)))
	}
	l.cells = append(slices.Concat(cells...), cell{first: int32(len(l.items))})
	return nil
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
