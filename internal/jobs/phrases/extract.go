package phrases

import (
	"iter"

	"github.com/exalign/exalign/corpus"
)

// A span is the words from first to last, both included.
type span struct{ first, last int }

func (s span) length() int { return s.last - s.first + 1 }

// none is the span of no words, which any position widens.
var none = span{first: 1 << 30, last: -1}

func (s span) with(other span) span { return span{min(s.first, other.first), max(s.last, other.last)} }

// An extractor finds the phrase pairs of one sentence pair at a time.
type extractor struct {
	maxLength int
	tight     bool
	// These have, for each word, the span of the words on the other side that it is linked to.
	ofSource, ofTarget []span
}

// extract yields the source and the target span of each phrase pair that is consistent with the
// links (Och, Tillmann and Ney, 1999; Koehn, Och and Marcu, 2003): it holds at least one link, and no
// link joins a word inside it to one outside. Unless x.tight is set, its edges may be words without links.
//
// For each source span, the links fix the least target span. If that links only back into the source
// span, the pair is consistent, and so is each widening of it by words without links.
func (x *extractor) extract(l, m int, links corpus.Links) iter.Seq2[span, span] {
	x.ofSource, x.ofTarget = unlinked(x.ofSource, l), unlinked(x.ofTarget, m)
	for _, link := range links {
		i, j := int(link.Source), int(link.Target)
		x.ofSource[i], x.ofTarget[j] = x.ofSource[i].with(span{j, j}), x.ofTarget[j].with(span{i, i})
	}
	return func(yield func(source, target span) bool) {
		for first := range l {
			target := none
			for last := first; last < min(l, first+x.maxLength); last++ {
				source := span{first, last}
				if target = target.with(x.ofSource[last]); target.length() > x.maxLength {
					break
				}
				if x.consistent(source, target) && !x.widen(source, target, yield) {
					return
				}
			}
		}
	}
}

func unlinked(spans []span, n int) []span {
	spans = spans[:0]
	for range n {
		spans = append(spans, none)
	}
	return spans
}

func (x *extractor) consistent(source, target span) bool {
	if target == none || x.tight && (x.ofSource[source.first] == none || x.ofSource[source.last] == none) {
		return false
	}
	for _, back := range x.ofTarget[target.first : target.last+1] {
		if source.with(back) != source {
			return false
		}
	}
	return true
}

// widen yields the pair with each allowed target span around the least one. It reports whether to go on.
func (x *extractor) widen(source, least span, yield func(source, target span) bool) bool {
	free := func(j int) bool { return !x.tight && j >= 0 && j < len(x.ofTarget) && x.ofTarget[j] == none }
	for first := least.first; least.last-first < x.maxLength && (first == least.first || free(first)); first-- {
		for last := least.last; last-first < x.maxLength && (last == least.last || free(last)); last++ {
			if !yield(source, span{first, last}) {
				return false
			}
		}
	}
	return true
}
