package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/relax/internal/checker"
)

// The method Branch is branch and bound on IBM-2's Lagrangian. It splits the alignments into those that
// have one link and those that lack it, and ascends the Lagrangian of each part, in which the subproblems
// may not choose what the part rules out. The least of the parts' bounds holds for all alignments.
// It always splits the part with that bound, at a link that the subproblems keep taking and dropping.

const (
	// maxLeaves limits the memory and the certificate, since each leaf has its own multipliers.
	maxLeaves = 200
	// A part's ascent takes the share partIterations of Options.Iterations, in steps that fall between two lengths, in nats.
	partIterations                  = 0.3
	firstPartLength, lastPartLength = 0.05, 0.001
	// The shares of the time left for the method Dual, and then for branching.
	branchDualShare, branchingShare = 0.25, 0.95
)

// A part is a node of the tree: the alignments that use no forbidden link.
type part struct {
	forbidden []bool // by link
	bound     float64
	point     dualPoint // proves the bound
	// The link to split at, and its token. The link is −1 if no token has a choice.
	link, token   int32
	with, without *part // nil in a leaf
}

// branch runs the method Branch.
func (s *search) branch() error {
	if err := s.dual(branchDualShare); err != nil || s.closed() {
		return err
	}
	root, err := s.solvePart(make([]bool, s.lagrangian.links()), s.best.multipliers)
	if err != nil {
		return err
	}
	s.keepBound(root.bound, root.point)
	leaves := []*part{root}
	for range s.steps(maxLeaves-1, new(s.endOf(branchingShare))) {
		weakest := leaves[0]
		if weakest.link < 0 {
			break
		}
		if err := s.split(weakest); err != nil {
			return err
		}
		leaves = append(leaves[1:], weakest.with, weakest.without)
		slices.SortStableFunc(leaves, func(a, b *part) int { return cmp.Compare(a.bound, b.bound) })
		if leaves[0].bound > s.bound {
			s.bound, s.tree = leaves[0].bound, root
		}
		s.report("branching")
	}
	return nil
}

// split gives a leaf its two children, or leaves it as it is if there is an error.
func (s *search) split(p *part) error {
	forbidOthers, forbidLink := slices.Clone(p.forbidden), slices.Clone(p.forbidden)
	for link := s.lagrangian.firstLink[p.token]; link < s.lagrangian.firstLink[p.token+1]; link++ {
		forbidOthers[link] = link != p.link
	}
	forbidLink[p.link] = true
	with, err := s.solvePart(forbidOthers, p.point.multipliers)
	if err != nil {
		return err
	}
	without, err := s.solvePart(forbidLink, p.point.multipliers)
	if err != nil {
		return err
	}
	*p = part{link: p.link, token: p.token, with: with, without: without}
	return nil
}

// solvePart ascends a part's Lagrangian until it reaches the best energy or the steps run out.
// How often the positions chose each link is a fractional alignment, which it rounds.
func (s *search) solvePart(forbidden []bool, start multipliers) (*part, error) {
	g, p := s.lagrangian, &part{forbidden: forbidden, bound: math.Inf(-1)}
	g.forbidden = forbidden
	evaluate := func(m multipliers) (float64, error) {
		value, err := g.evaluate(s.ctx, m, effort{scope: allItems, exact: true})
		if err == nil && value > p.bound {
			p.bound = value
			p.point.copyFrom(g.dualPoint)
		}
		return value, err
	}
	a, weights := newSubgradientAscent(g, start), make([]float32, g.links())
	steps := 1 + int(partIterations*float64(cmp.Or(s.Iterations, DefaultIterations)))
	for step := 0; step < steps && p.bound < s.result.Best.Energy-closedGap; step++ {
		value, err := evaluate(a.current)
		if err != nil {
			return nil, err
		}
		for _, positions := range g.byPositions {
			for _, link := range positions.chosen {
				weights[link] += 1 / float32(steps)
			}
		}
		length := between(firstPartLength, lastPartLength, float64(step)/float64(steps))
		if err := a.step(s.ctx, length, s.result.Best.Energy-value); err != nil {
			return nil, err
		}
	}
	if _, err := evaluate(a.mean); err != nil {
		return nil, err
	}
	p.chooseLink(g.layout, weights)
	return p, s.keepRounding(s.round(am.Options{Fractional: g.linksByPair(weights)}))
}

// chooseLink picks the link whose weight is furthest from 0 and 1. It favours large groups, where one link sways many.
func (p *part) chooseLink(l *layout, weights []float32) {
	p.link = -1
	best := math.Inf(-1)
	for _, tokens := range l.groups {
		for _, t := range tokens {
			var allowed []int32
			for link := l.firstLink[t]; link < l.firstLink[t+1]; link++ {
				if !p.forbidden[link] {
					allowed = append(allowed, link)
				}
			}
			for _, link := range allowed {
				score := float64(weights[link]*(1-weights[link])) * math.Sqrt(float64(len(tokens)))
				if len(allowed) > 1 && score > best {
					best, p.link, p.token = score, link, t
				}
			}
		}
	}
}

// appendTo adds the tree below p to a certificate.
func (p *part) appendTo(c *Certificate, l *layout) {
	if p.with == nil {
		m := l.forChecker(p.point)
		c.branches = append(c.branches, checker.Node{})
		c.multipliers = checker.Multipliers{
			Tokens: append(c.multipliers.Tokens, m.Tokens...), Links: append(c.multipliers.Links, m.Links...),
			Slopes: append(c.multipliers.Slopes, m.Slopes...), Reaches: append(c.multipliers.Reaches, m.Reaches...),
		}
		return
	}
	pair := l.pairOf[p.token]
	c.branches = append(c.branches, checker.Node{int(pair), int(p.token - l.firstToken[pair]), int(p.link - l.firstLink[p.token])})
	p.with.appendTo(c, l)
	p.without.appendTo(c, l)
}
