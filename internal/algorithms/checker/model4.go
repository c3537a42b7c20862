package checker

import (
	"math"
	"slices"
)

const (
	// maxPrefixes limits the memory of extend. A pair of up to 100 words, with fertilities up to 9, cannot reach it.
	maxPrefixes = 1 << 16
	// callSteps is the work of one call of Head or Later, and mapSteps that of one look into a map.
	callSteps, mapSteps = 10, 40
)

// A path is the memory of model4. Position m stands for "no further cept" in reach, and for "none" in due.
type path struct {
	// reach[h] is the least cost of the source words so far, with the jump to a next head at h.
	reach []float64

	// The rest describes the cepts of the present source word.
	link   []float64 // the reduced cost of each target word, +Inf if it is forced elsewhere
	due    []int     // due[j] is the first position from j on that is forced on this word: a cept cannot pass it
	finish []float64 // finish[(k−1)·m + j] is the least cost of completing a cept whose kth word is j
	centre []float64 // the least cost, reach included, of a cept with each centre
}

// A prefix is the first words of a cept, as far as they matter to the rest: the last position, and the sum of all.
type prefix struct{ last, sum int32 }

// model4 returns L(u) − Σu under Model 4, and the largest magnitude of its running total. NULL has no jumps,
// so it takes its cheapest set. The cepts of the other words form a shortest path.
func (c *Checker) model4(u []float64) (least, peak float64, err error) {
	m, null := len(u), slices.Min(c.cheapestSets(0, u, inf))
	p := &c.path
	p.reach = filled(p.reach, m+1, 0)
	for h := range m {
		p.reach[h] = c.Head(0, -1, h)
	}
	for i := 1; i < len(c.Link); i++ {
		if err := c.addWord(i, u); err != nil {
			return 0, 0, err
		}
		for _, cost := range p.reach {
			if size := math.Abs(cost); size > peak && size < inf {
				peak = size
			}
		}
	}
	return null + p.reach[m], peak, c.spend((m + 1) * sortSteps)
}

// addWord moves reach past source word i. The new reach[h] is the lesser of the old one plus the cost of no links,
// and the least, over all cepts, of the cept's cost plus the jump from its centre to h.
//
// There are too many cepts to list. But the cheapest one, with its dearest jump, already limits each new reach[h].
// So only the cepts below a cutoff can do better, and those are few.
func (c *Checker) addWord(i int, u []float64) error {
	p, m := &c.path, len(u)
	c.loadWord(i, u)
	heads, empty, cheapest := c.heads[i*m:][:m], inf, inf
	if p.due[0] == m && len(c.Fertility[i]) > 0 {
		empty = c.Fertility[i][0]
	}
	prefixes := map[prefix]float64{}
	if len(p.finish) > 0 {
		for h := range min(p.due[0]+1, m) {
			cheapest = min(cheapest, p.reach[h]+p.link[h]+p.finish[h])
		}
	}
	cutoff := -inf
	for h, jump := range heads {
		if jump.least < inf {
			cutoff = max(cutoff, min(p.reach[h]+empty, cheapest+jump.most)-jump.least)
		}
	}
	for h := 0; h <= p.due[0] && h < min(m, len(p.finish)); h++ {
		if cost := p.reach[h] + p.link[h]; cost+p.finish[h] < cutoff {
			prefixes[prefix{int32(h), int32(h)}] = cost
		}
	}
	complete, err := c.extend(i, prefixes, cutoff)
	for h, jump := range heads {
		p.reach[h] = min(p.reach[h]+empty, cheapest+jump.most)
		if !complete { // a weaker bound, which is still a bound
			p.reach[h] = min(p.reach[h], cheapest+jump.least)
		}
	}
	p.reach[m] = min(p.reach[m]+empty, cheapest)
	for centre, cost := range p.centre {
		if cost < cutoff {
			for h := range m {
				p.reach[h] = min(p.reach[h], cost+c.Head(i, centre, h))
			}
			c.Work += int64(m * callSteps)
		}
	}
	return err
}

// loadWord sets link, due and finish for source word i.
func (c *Checker) loadWord(i int, u []float64) {
	p, m, g := &c.path, len(u), c.Fertility[i]
	p.link, p.due = filled(p.link, m, inf), filled(p.due, m+1, m)
	for j := m - 1; j >= 0; j-- {
		p.due[j] = p.due[j+1]
		if c.forced[j] == i {
			p.due[j] = j
		}
		if c.forced[j] == i || c.forced[j] == free {
			p.link[j] = c.Link[i][j] - u[j]
		}
	}
	longest := max(min(len(g)-1, m), 0)
	p.finish = filled(p.finish, longest*m, inf)
	for k := longest; k >= 1; k-- {
		finish := p.finish[(k-1)*m : k*m]
		for j := m - 1; j >= 0 && p.due[j+1] == m; j-- {
			finish[j] = g[k] // the cept ends at j
		}
		if k == longest {
			continue
		}
		for next, rest := range p.finish[k*m : (k+1)*m] {
			rest += p.link[next]
			if rest == inf || p.due[0] == m && rest+c.later.least >= g[k] {
				continue // no word before next gains by going on to it
			}
			for j := next - 1; j >= 0 && p.due[j+1] >= next; j-- {
				finish[j] = min(finish[j], c.Later(j, next)+rest)
			}
			c.Work += int64(next * callSteps)
		}
	}
}

// extend sets centre from the cepts of word i that begin with these prefixes of one word and cost less than cutoff.
// It reports false if they are too many to go through.
func (c *Checker) extend(i int, prefixes map[prefix]float64, cutoff float64) (complete bool, err error) {
	p, m := &c.path, len(c.forced)
	p.centre = filled(p.centre, m, inf)
	if err := c.spend(m * (2*c.widest + sortSteps)); err != nil {
		return false, err
	}
	for k := 1; len(prefixes) > 0; k++ {
		if len(prefixes) > maxPrefixes {
			return false, nil
		}
		longer := map[prefix]float64{}
		for at, cost := range prefixes {
			last, sum := int(at.last), int(at.sum)
			if centre := centreOf(sum, k); p.due[last+1] == m {
				p.centre[centre] = min(p.centre[centre], cost+c.Fertility[i][k])
			}
			for j := last + 1; j <= p.due[last+1] && j < m && k*m < len(p.finish); j++ {
				rest := p.finish[k*m+j]
				if cost+p.link[j]+c.later.least+rest >= cutoff {
					continue
				}
				total, to := cost+p.link[j]+c.Later(last, j), prefix{int32(j), int32(sum + j)}
				if old, seen := longer[to]; total+rest < cutoff && (!seen || total < old) && len(longer) <= maxPrefixes {
					longer[to] = total
				}
				c.Work += mapSteps
			}
			if err := c.spend(m + mapSteps); err != nil {
				return false, err
			}
		}
		prefixes = longer
	}
	return true, nil
}
