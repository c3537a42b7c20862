package corpus

import (
	"fmt"
	"iter"
	"slices"
)

const (
	// minLinesFromOne is the number of lines of links, all without a position 0, that shows that a
	// file counts from 1. Nine real pairs in ten link the first word of one side or the other.
	minLinesFromOne = 5
	// minSwapEvidence is the number of links that must match only with their sides exchanged
	// before an order is doubted.
	minSwapEvidence = 20
	// swapOdds is how many times as many links must match only that way as only the other way.
	// Wrong orders of real gold links give odds of 10 and more.
	swapOdds = 3
	// Links outside their pair are slips, and no sign of a wrong reading or text, if at most one pair
	// in rareShare has them, or a single pair of at least minPairsWithStray. A wrong base affects
	// nearly every pair, and a wrong order more than half.
	rareShare         = 20
	minPairsWithStray = 5
)

// linkLines yield the index and the links of each pair.
type linkLines = iter.Seq2[int, Links]

// A reading is a way to understand the positions in a gold file.
type reading struct{ fromOne, targetFirst bool }

// link returns l counted from 0, source first. A link to NULL is no link.
func (r reading) link(l Link) (_ Link, ok bool) {
	if r.fromOne {
		l = Link{l.Source - 1, l.Target - 1}
	}
	if r.targetFirst {
		l = Link{l.Target, l.Source}
	}
	return l, l.Source >= 0 && l.Target >= 0
}

// links converts the written links in place.
func (r reading) links(written Links) Links {
	links := written[:0]
	for _, l := range written {
		if l, ok := r.link(l); ok {
			links = append(links, l)
		}
	}
	return links.normalized()
}

func (r reading) apply(gold Gold) {
	for k, g := range gold {
		sure := r.links(g.Sure)
		gold[k] = GoldLinks{sure, slices.DeleteFunc(r.links(g.Possible), sure.Contains)}
	}
}

// chooseReading finds the base and the order. The options come first, then the lengths of the
// sentences, then the absence of position 0 and the agreement with the links, which may be nil.
func (f *goldFile) chooseReading(links []Links) (reading, error) {
	readings := f.candidates(links)
	r, err := f.firstThatFits(readings)
	if err != nil {
		if r, _ = f.leastMisfit(append(readings, f.despiteZeros(readings)...)); !f.rare(f.misfits(f.pairs.all, r).count) {
			return r, err
		}
	}
	other := reading{r.fromOne, !r.targetFirst}
	if f.options.Order == DetectOrder && f.misfits(f.pairs.all, other).count <= f.misfits(f.pairs.all, r).count {
		var votes orderVotes
		for k, written := range f.pairs[:min(len(links), len(f.pairs))].all {
			votes.add(r.links(written), links[k])
		}
		if votes.swapped() {
			r = other
		}
	}
	f.announce(r)
	if m := f.misfits(f.pairs.all, r); m.count > 0 {
		warnf(f.options.Warn, "%v; such a link is scored as one that was missed", f.misfitError(m, r))
	}
	return r, nil
}

// rare reports whether so many pairs with a fault are few enough for slips.
func (f *goldFile) rare(faulty int) bool {
	linked := 0
	for _, g := range f.pairs {
		if g.any() {
			linked++
		}
	}
	return linked >= minPairsWithStray && faulty <= max(1, linked/rareShare)
}

// despiteZeros returns the same readings from 1, if position 0 is rare enough to be a slip or a link to NULL.
func (f *goldFile) despiteZeros(readings []reading) []reading {
	zeros := 0
	for _, links := range f.pairs.all {
		if slices.ContainsFunc(links, Link.hasZero) {
			zeros++
		}
	}
	if f.options.Base != DetectBase || !f.rare(zeros) {
		return nil
	}
	fromOne := slices.Clone(readings)
	for k := range fromOne {
		fromOne[k].fromOne = true
	}
	return fromOne
}

// candidates returns the readings that the options and the positions allow, the likeliest first.
func (f *goldFile) candidates(links []Links) []reading {
	o := f.evidentOptions()
	if o.Base == DetectBase && countsFromOne(f.pairs.all) && (f.sizes != nil || !countsFromOne(slices.All(links))) {
		o.Base = FromOne
	}
	return allowedReadings(o)
}

// evidentOptions returns the options, with the base filled in if the format or a position 0 settles it.
func (f *goldFile) evidentOptions() GoldOptions {
	o := f.options
	switch {
	case o.Base != DetectBase:
	case f.naacl:
		o.Base = FromOne
	case hasZero(f.pairs.all):
		o.Base = FromZero
	}
	return o
}

// allowedReadings returns the readings that agree with the options, the plainest first.
func allowedReadings(o GoldOptions) []reading {
	all := []reading{{}, {fromOne: true}, {targetFirst: true}, {fromOne: true, targetFirst: true}}
	return slices.DeleteFunc(all, func(r reading) bool {
		return o.Base != DetectBase && r.fromOne != (o.Base == FromOne) ||
			o.Order != DetectOrder && r.targetFirst != (o.Order == TargetFirst)
	})
}

// A misfit counts the pairs with a link outside their sentences, and has the first such link as written.
type misfit struct {
	count, pair int
	link        Link
}

func (f *goldFile) misfits(lines linkLines, r reading) misfit {
	var m misfit
	for k, written := range lines {
		if k == len(f.sizes) {
			break
		}
		s := f.sizes[k]
		n := slices.IndexFunc(written, func(l Link) bool {
			l, ok := r.link(l)
			return ok && (l.Source >= s.source || l.Target >= s.target)
		})
		if n >= 0 && s.source > 0 && s.target > 0 {
			if m.count++; m.count == 1 {
				m.pair, m.link = k, written[n]
			}
		}
	}
	return m
}

// leastMisfit returns the first of the readings under which the fewest pairs have a link outside.
func (f *goldFile) leastMisfit(readings []reading) (best reading, least misfit) {
	for k, r := range readings {
		if m := f.misfits(f.pairs.all, r); k == 0 || m.count < least.count {
			best, least = r, m
		}
	}
	return best, least
}

func (f *goldFile) firstThatFits(readings []reading) (reading, error) {
	r, m := f.leastMisfit(readings)
	if m.count > 0 {
		return r, fmt.Errorf("%w; check that the gold links belong to this text, or set option Base and option Order", f.misfitError(m, r))
	}
	return r, nil
}

func (f *goldFile) misfitError(m misfit, r reading) error {
	s := f.sizes[m.pair]
	return f.errorf(f.lineOf(m.pair, m.link), "the link %v (read as %v) is outside pair %d, which has %d source and %d target tokens (pairs with such links: %d of %d)",
		Links{m.link}, r, m.pair+1, s.source, s.target, m.count, len(f.pairs))
}

func (r reading) String() string {
	base, order := "from 0", "source first"
	if r.fromOne {
		base = "from 1"
	}
	if r.targetFirst {
		order = "target first"
	}
	return base + ", " + order
}

// announce warns of whatever the reading assumes beyond the options and the format.
func (f *goldFile) announce(r reading) {
	switch zero := hasZero(f.pairs.all); {
	case f.naacl:
	case f.options.Base == FromOne && zero:
		f.warnf("links with position 0 are taken as links to NULL, and left out")
	case r.fromOne && zero:
		f.warnf("the gold links fit the text only as counting from 1, so the few with position 0 are left out (option Base overrides this)")
	case f.options.Base != DetectBase || zero:
	case r.fromOne:
		f.warnf("no link has position 0, so the gold links are read as counting from 1 (option Base overrides this)")
	default:
		f.warnf("no link has position 0, but the gold links are read as counting from 0; if they count from 1, use option Base 1")
	}
	if r.targetFirst && f.options.Order == DetectOrder {
		f.warnf("the sides of the gold links are evidently reversed, so they are read as target first (option Order overrides this)")
	}
}

func (l Link) hasZero() bool { return l.Source == 0 || l.Target == 0 }

func hasZero(lines linkLines) bool {
	for _, links := range lines {
		if slices.ContainsFunc(links, Link.hasZero) {
			return true
		}
	}
	return false
}

func countsFromOne(lines linkLines) bool {
	linked := 0
	for _, links := range lines {
		linked += min(1, len(links))
	}
	return linked >= minLinesFromOne && !hasZero(lines)
}

// orderVotes count the links of one file that another file has only as they are, or only with their sides exchanged.
type orderVotes struct{ same, exchanged int }

func (v *orderVotes) add(links, others Links) {
	for _, l := range links {
		switch same, exchanged := others.Contains(l), others.Contains(Link{l.Target, l.Source}); {
		case same && !exchanged:
			v.same++
		case exchanged && !same:
			v.exchanged++
		}
	}
}

func (v *orderVotes) swapped() bool {
	return v.exchanged >= minSwapEvidence && v.exchanged > swapOdds*v.same
}
