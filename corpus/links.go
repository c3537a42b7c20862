package corpus

import (
	"cmp"
	"slices"
	"strconv"
)

// A Link joins a source position to a target position. Both count from 0.
type Link struct {
	Source, Target int32
}

// Links are the links of one pair, sorted by source and then by target position, without repeats.
type Links []Link

// LinksOf converts an alignment in the papers' form: a[j] is the source position of
// target word j, counted from 1, and 0 is NULL.
func LinksOf[Position ~int | ~int32 | ~int16 | ~uint16](a []Position) Links {
	links := make(Links, 0, len(a))
	for j, i := range a {
		if i > 0 {
			links = append(links, Link{int32(i) - 1, int32(j)})
		}
	}
	slices.SortFunc(links, compareLinks)
	return links
}

func compareLinks(a, b Link) int {
	if a.Source != b.Source {
		return cmp.Compare(a.Source, b.Source)
	}
	return cmp.Compare(a.Target, b.Target)
}

// Reversed returns the links with their sides exchanged.
func (ls Links) Reversed() Links {
	out := make(Links, len(ls))
	for k, l := range ls {
		out[k] = Link{l.Target, l.Source}
	}
	slices.SortFunc(out, compareLinks)
	return out
}

// AppendTo appends the links to buf as "0-0 1-2", without a newline.
func (ls Links) AppendTo(buf []byte) []byte {
	for k, l := range ls {
		if k > 0 {
			buf = append(buf, ' ')
		}
		buf = strconv.AppendInt(buf, int64(l.Source), 10)
		buf = append(buf, '-')
		buf = strconv.AppendInt(buf, int64(l.Target), 10)
	}
	return buf
}

// String returns the links as "0-0 1-2".
func (ls Links) String() string { return string(ls.AppendTo(nil)) }

func (l Link) before(other Link) bool {
	return l.Source < other.Source || l.Source == other.Source && l.Target < other.Target
}

// search returns the index of the first link that is not before l.
func (ls Links) search(l Link) int {
	low, high := 0, len(ls)
	for low < high {
		if middle := (low + high) / 2; ls[middle].before(l) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// Contains reports whether l is one of the links.
func (ls Links) Contains(l Link) bool {
	k := ls.search(l)
	return k < len(ls) && ls[k] == l
}

// shared counts the links that ls and others both have.
func (ls Links) shared(others Links) int {
	n := 0
	for _, l := range ls {
		if others.Contains(l) {
			n++
		}
	}
	return n
}

// normalized sorts the links and drops the repeats, in place.
func (ls Links) normalized() Links {
	slices.SortFunc(ls, compareLinks)
	return slices.Compact(ls)
}
