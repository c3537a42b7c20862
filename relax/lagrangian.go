package relax

import (
	"context"
	"slices"

	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/relax/internal/checker"
)

// multipliers are the variables of the Lagrangian. A link's profit is u+v to its source word, and −v to its position.
type multipliers struct {
	tokens []float64 // u
	links  []float32 // v; nil for IBM-1
}

func (l *layout) newMultipliers() multipliers {
	m := multipliers{tokens: make([]float64, l.tokens())}
	if l.ibm2() {
		m.links = make([]float32, l.links())
	}
	return m
}

func (m multipliers) clone() multipliers {
	return multipliers{slices.Clone(m.tokens), slices.Clone(m.links)}
}

// A dualPoint is all that the checker needs to prove a bound.
type dualPoint struct {
	multipliers
	// By source word: the slope μ of its knapsack, and what solving that exactly gained over the slope's bound.
	slopes, reaches []float64
}

func (p *dualPoint) copyFrom(from dualPoint) {
	p.tokens = append(p.tokens[:0], from.tokens...)
	p.links = append(p.links[:0], from.links...)
	p.slopes = append(p.slopes[:0], from.slopes...)
	p.reaches = append(p.reaches[:0], from.reaches...)
}

func (l *layout) forChecker(p dualPoint) checker.Multipliers {
	m := checker.Multipliers{Tokens: l.tokensByPair(p.tokens), Slopes: p.slopes, Reaches: p.reaches}
	if l.ibm2() {
		m.Links = l.linksByPair(p.links)
	}
	return m
}

// A lagrangian evaluates the dual function
//
//	L(u,v) = constant + Σ_t u_t + Σ_e (the optimum of word e) + Σ_{i,j,I} (the optimum of that position).
//
// Each of these subproblems chooses any links that it likes, and pays their part of the energy less
// their profits. An alignment is one such choice for each, in which the profits cancel Σ u, so L is
// below the energy of every alignment. It is rounded carelessly here, and only steers the search:
// the bound that a user sees comes from the checker.
type lagrangian struct {
	*layout
	dualPoint // the last that was evaluated
	constant  float64
	profits   []float32 // by item
	forbidden []bool    // by link, for IBM-2: no subproblem may choose it; nil unless branching

	// The working set has, for each source word, the items that came near its solution when all were last priced.
	working []cellList
	// By source word: a guess that its solution has at least so many items, which saves looking at most of them.
	atLeast              []int
	byWords, byPositions []solution
	workers              []subproblemSolver
}

// A solution is the items that a word chooses, or the links that the positions of a group do, and their cost.
type solution struct {
	cost   float64
	chosen []int32
}

type subproblemSolver struct {
	cell     cellSolver
	knapsack knapsack
	profits  []float32
	list     cellList
}

// An effort says how L is evaluated.
type effort struct {
	scope scope
	// margin is the reduced cost, in nats, up to which the scope pricing takes items into the working set.
	margin float64
	// exact solves the words' knapsacks exactly, where that is not too much work, and not only their relaxations.
	exact bool
}

type scope int

const (
	allItems    scope = iota
	pricing           // all items, which also renews the working set
	workingOnly       // the result may be too high, and is no bound
)

const (
	// shrinkage is the part of its last solution's size below which a word has to be solved twice.
	shrinkage = 0.8
	// exactGap is the gap, in nats, below which a word's relaxed value is good enough.
	exactGap = 1e-6
	// A knapsack's dynamic programme first looks within leastReach + reachFactor·(the word's last reach), in nats.
	leastReach, reachFactor = 0.03, 1.5
	// All dynamic programmes together may take about totalWork steps, but each from leastWork to mostWork for
	// each of its word's items. The checker allows more. On a large corpus, frequent words gain too little for the time.
	totalWork, leastWork, mostWork = 600_000_000, 32, 1000
	// wordWork is the most steps for one word, which limits the memory of its programme.
	wordWork = 6_000_000
)

func newLagrangian(l *layout) *lagrangian {
	words := len(l.words)
	return &lagrangian{
		layout: l, constant: l.constant(), working: slices.Clone(l.words), atLeast: make([]int, words),
		dualPoint: dualPoint{slopes: make([]float64, words), reaches: make([]float64, words)},
		byWords:   make([]solution, words), byPositions: make([]solution, len(l.groups)),
		workers: slices.Repeat([]subproblemSolver{{cell: cellSolver{phi: l.phi}, knapsack: knapsack{phi: l.phi}}}, l.threads),
	}
}

// evaluate returns L(m), and leaves the subproblems' solutions in g.
func (g *lagrangian) evaluate(ctx context.Context, m multipliers, how effort) (float64, error) {
	g.multipliers = m
	if err := g.setProfits(ctx); err != nil {
		return 0, err
	}
	if err := g.each(ctx, g.wordJobs, func(w, e int) { g.solveWord(&g.workers[w], e, how) }); err != nil {
		return 0, err
	}
	if err := g.each(ctx, g.groupJobs, func(w, n int) { g.solvePositions(&g.workers[w], n) }); err != nil {
		return 0, err
	}
	value := g.constant
	for _, u := range m.tokens {
		value += u
	}
	for _, solutions := range [][]solution{g.byWords, g.byPositions} {
		for _, s := range solutions {
			value += s.cost
		}
	}
	return value, nil
}

// setProfits gives each item its profit. Of a token's links to the repeats of a word, the best one counts.
func (g *lagrangian) setProfits(ctx context.Context) error {
	if !g.ibm2() {
		g.profits = reuse.Resize(g.profits, len(g.multipliers.tokens))
		for t, u := range g.multipliers.tokens {
			g.profits[t] = float32(u)
		}
		return nil
	}
	g.profits = g.linkScratch()
	return g.each(ctx, g.tokenJobs, func(_, t int) {
		profits, u := g.row(g.profits, t), float32(g.multipliers.tokens[t])
		for i, v := range g.row(g.multipliers.links, t) {
			profits[i] = u + v
		}
		g.forbid(profits, func(i int) int32 { return g.firstLink[t] + int32(i) })
		for _, r := range g.repeats[g.pairOf[t]] {
			profits[r.first] = max(profits[r.first], profits[r.position])
		}
	})
}

// forbiddenProfit is a loss that nothing makes up for.
const forbiddenProfit = -1e15

// forbid spoils the profits of forbidden links.
func (g *lagrangian) forbid(profits []float32, linkOf func(int) int32) {
	for n := 0; g.forbidden != nil && n < len(profits); n++ {
		if g.forbidden[linkOf(n)] {
			profits[n] = forbiddenProfit
		}
	}
}

// solveWord solves the subproblem of source word e. If its solution is smaller than was guessed,
// items may have been left out wrongly, and it starts again with a lower guess.
func (g *lagrangian) solveWord(w *subproblemSolver, e int, how effort) {
	k := &w.knapsack
	var relaxed, gap float64
	for trusted := false; !trusted; {
		if how.scope == pricing {
			g.renewWorkingSet(w, e, how.margin)
		}
		list := g.working[e]
		if how.scope == allItems {
			list = g.words[e]
		}
		k.reset()
		g.solveCells(w, e, list, 0, func(c cell) { k.addCell(w.cell.items, w.cell.profits, g.penalty(c)) })
		g.slopes[e], relaxed, gap = k.relax()
		trusted = k.fewest >= g.atLeast[e]
		g.atLeast[e] = int(shrinkage * float64(k.fewest))
	}
	excess := 0.0
	if gap > exactGap && how.exact {
		perItem := min(max(totalWork/g.links(), leastWork), mostWork)
		work := int(min(int64(perItem)*int64(len(g.words[e].items)), wordWork))
		excess = k.improve(g.slopes[e], relaxed, gap, leastReach+reachFactor*g.reaches[e], work)
	}
	g.reaches[e] = max(0, excess)
	g.byWords[e] = solution{relaxed + excess, k.appendChosen(g.byWords[e].chosen[:0])}
}

func (g *lagrangian) renewWorkingSet(w *subproblemSolver, e int, margin float64) {
	w.list = cellList{w.list.items[:0], w.list.cells[:0]}
	g.solveCells(w, e, g.words[e], margin, func(c cell) {
		w.list.items = append(w.list.items, w.cell.items...)
		w.list.cells = append(w.list.cells, cell{int32(len(w.cell.items)), c.penalized})
	})
	g.working[e] = cellList{slices.Clone(w.list.items), slices.Clone(w.list.cells)}
}

// solveCells finds the items of each cell that word e may choose if their profits rise by margin, and
// calls found if there are any, with them in w.cell.
//
// Let the word choose N ≥ M items, c of them from a cell of K. Dropping some of those c lowers φ(N) by at least
// (φ(M) − φ(M−m))/m for each, where m = min(K,M), since φ is convex. So the word chooses no more
// than the cell would by itself at that slope.
func (g *lagrangian) solveCells(w *subproblemSolver, e int, list cellList, margin float64, found func(cell)) {
	w.profits = gather(w.profits, g.profits, list.items)
	total, end := g.atLeast[e], 0
	for _, c := range list.cells {
		first := end
		end += int(c.size)
		slope, penalty := -margin, g.penalty(c)
		if last := min(int(c.size), total); last > 0 {
			slope += (g.phi[total] - g.phi[total-last]) / float64(last)
		}
		switch profits := w.profits[first:end]; {
		case c.size == 1 && float64(profits[0]) <= slope+penalty: // which is most cells
		case w.cell.solve(list.items[first:end], profits, slope, penalty) < 0:
			found(c)
		}
	}
}

// solvePositions solves the subproblem of each position of one group.
func (g *lagrangian) solvePositions(w *subproblemSolver, group int) {
	tokens := g.groups[group]
	s := solution{chosen: g.byPositions[group].chosen[:0]}
	links, profits := reuse.Resize(w.list.items, len(tokens)), reuse.Resize(w.profits, len(tokens))
	for i := range int32(g.width(int(tokens[0]))) {
		for n, t := range tokens {
			links[n] = g.firstLink[t] + i
			profits[n] = -g.multipliers.links[links[n]]
		}
		g.forbid(profits, func(n int) int32 { return links[n] })
		s.cost += w.cell.solve(links, profits, 0, 0)
		s.chosen = append(s.chosen, w.cell.items...)
	}
	w.list.items, w.profits = links, profits
	g.byPositions[group] = s
}
