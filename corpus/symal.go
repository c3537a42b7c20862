package corpus

import "bytes"

// symalSteps are the neighbours of a link, in the order in which symal tries them: first the four
// at its sides, then the four at its corners. Each has the step in the target first.
var symalSteps = [...][2]int32{{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}}

// growOutward grows as symal does, the tool that comes with Moses and MGIZA. In repeated sweeps it
// takes each kept link, and keeps those of its neighbours that have a word without a link.
//
// symal sweeps by target and then by source position, so the grower must have the sides exchanged.
// A neighbour that is refused once is refused always, so each kept link need be taken only once.
func (g *grower) growOutward() {
	const waits = 1
	waiting := make([]byte, len(g.union))
	for k, state := range g.state {
		if state == kept {
			waiting[k] = waits
		}
	}
	for k := 0; ; k++ {
		if skip := bytes.IndexByte(waiting[k:], waits); skip >= 0 {
			k += skip
		} else if k = bytes.IndexByte(waiting, waits); k < 0 {
			return
		}
		waiting[k] = 0
		for _, step := range symalSteps {
			l := Link{g.union[k].Source + step[0], g.union[k].Target + step[1]}
			n := g.union.search(l)
			if n < len(g.union) && g.union[n] == l && (!g.sourceLinked[l.Source] || !g.targetLinked[l.Target]) {
				g.keep(n)
				waiting[n] = waits
			}
		}
	}
}
