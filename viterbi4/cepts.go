package viterbi4

import "github.com/exalign/exalign/internal/ground/reuse"

// none stands for no position.
const none = -1

// forbidden stands for +Inf while climbing, so that differences stay defined and
// the climber works its way out of a start that has probability zero.
const forbidden = 100 * maxCost

func finite(cost float64) float64 {
	if cost > forbidden {
		return forbidden
	}
	return cost
}

// A cept has all that the cost of an alignment needs to know of the target words of one source word.
type cept struct {
	size, head, centre int
	laterCost          float64 // of the jumps to its later words
}

// cepts describe one alignment, so that the cost of a change to one or two cepts can be found from
// those and their neighbours alone. All costs are finite.
type cepts struct {
	p             *Problem
	of            []cept    // by source position; NULL has only a size
	headCost      []float64 // by source position, and 0 for an empty word and for l+1
	before, after []int     // by source position: the nearest one with a cept, or else 0 and l+1
	following     []int     // by target position: the next in its cept, or none
	laterCost     []float64 // by target position: the jump to the next in its cept
}

func (x *cepts) load(p *Problem, a []int) {
	l, m := p.Size()
	x.p, x.of, x.headCost = p, reuse.Resize(x.of, l+1), reuse.Resize(x.headCost, l+2)
	x.before, x.after = reuse.Resize(x.before, l+1), reuse.Resize(x.after, l+1)
	x.following, x.laterCost = reuse.Resize(x.following, m), reuse.Resize(x.laterCost, m)
	fill(x.of, cept{head: none})
	clear(x.headCost)
	for j := m - 1; j >= 0; j-- {
		c := &x.of[a[j]]
		x.following[j] = c.head
		if c.head != none && a[j] > 0 {
			x.laterCost[j] = finite(p.LaterCost(j, c.head))
		}
		c.size, c.head = c.size+1, j
	}
	x.of[0].centre = firstCentre
	previous := 0
	for i := 1; i <= l; i++ {
		x.before[i] = previous
		if x.of[i].size > 0 {
			x.of[i] = x.changed(i, none, none)
			x.headCost[i] = x.jump(previous, x.of[previous].centre, x.of[i].head)
			previous = i
		}
	}
	for i, next := l, l+1; i > 0; i-- {
		x.after[i] = next
		if x.of[i].size > 0 {
			next = i
		}
	}
}

func (x *cepts) jump(i, centre, head int) float64 { return finite(x.p.HeadCost(i, centre, head)) }

// changed returns the cept of position i without the target word out and with the word in. Either may be none.
func (x *cepts) changed(i, out, in int) cept {
	if i == 0 {
		return cept{}
	}
	c, sum, last, added := cept{head: none}, 0, none, in
	for next := x.of[i].head; next != none || in != none; {
		j := next
		if in != none && (next == none || in < next) {
			j, in = in, none
		} else {
			next = x.following[j]
		}
		switch {
		case j == out:
			continue
		case last == none:
			c.head = j
		case last != added && x.following[last] == j:
			c.laterCost += x.laterCost[last]
		default:
			c.laterCost += finite(x.p.LaterCost(last, j))
		}
		c.size, sum, last = c.size+1, sum+j, j
	}
	if c.size > 0 {
		c.centre = centreOf(sum, c.size)
	}
	return c
}

// atStake returns the cost of the jumps that depend on the cept of position i. No change to the cept saves more.
func (x *cepts) atStake(i int) float64 {
	if i == 0 {
		return 0
	}
	return x.headCost[i] + x.of[i].laterCost + x.headCost[x.after[i]]
}

// jumpChange returns by how much the jumps cost more if position i gets the cept c, and position k the cept d.
// The positions differ, and NULL's cept is ignored. A result of limit or more may be too low.
func (x *cepts) jumpChange(i int, c cept, k int, d cept, limit float64) float64 {
	if i > k {
		i, c, k, d = k, d, i, c
	}
	change := d.laterCost - x.atStake(k)
	between := i > 0 && x.after[i] < k // an unchanged cept lies between the two
	if i > 0 {
		change += c.laterCost - x.of[i].laterCost - x.headCost[i]
	}
	if between {
		change -= x.headCost[x.after[i]]
	}
	if change >= limit {
		return change
	}
	previous := x.before[k]
	if i > 0 {
		previous = x.before[i]
	}
	centre := x.of[previous].centre
	if i > 0 && c.size > 0 {
		change += x.jump(previous, centre, c.head)
		previous, centre = i, c.centre
	}
	if between {
		change += x.jump(previous, centre, x.of[x.after[i]].head)
		previous, centre = x.before[k], x.of[x.before[k]].centre
	}
	if change >= limit {
		return change
	}
	if d.size > 0 {
		change += x.jump(previous, centre, d.head)
		previous, centre = k, d.centre
	}
	if next := x.after[k]; next < len(x.of) {
		change += x.jump(previous, centre, x.of[next].head)
	}
	return change
}

// alone is jumpChange for one position i, which loses the target word out and gains the word in.
func (x *cepts) alone(i, out, in int, limit float64) float64 {
	if i == 0 {
		return 0
	}
	return x.jumpChange(0, cept{}, i, x.changed(i, out, in), limit)
}

// fertilityChange returns by how much the fertility of position i costs more if it changes by step.
func (x *cepts) fertilityChange(i, step int) float64 {
	g, k := x.p.FertilityCosts(i), x.of[i].size
	return finite(g[k+step]) - finite(g[k])
}
