package report

import (
	"fmt"
	"slices"

	"github.com/exalign/exalign/corpus"
)

// A goldKind says how gold has a link. It is empty if gold does not have it.
type goldKind string

const (
	sureLink     goldKind = "sure"
	possibleLink goldKind = "possible"
)

func goldKinds(sure, possible corpus.Links) map[corpus.Link]goldKind {
	kinds := make(map[corpus.Link]goldKind)
	for _, l := range possible {
		kinds[l] = possibleLink
	}
	for _, l := range sure {
		kinds[l] = sureLink
	}
	return kinds
}

func linkSet(links corpus.Links) map[corpus.Link]bool {
	set := make(map[corpus.Link]bool, len(links))
	for _, l := range links {
		set[l] = true
	}
	return set
}

// without returns the links of a that are not in b.
func without(a, b corpus.Links) corpus.Links {
	drop := linkSet(b)
	return slices.DeleteFunc(slices.Clone(a), func(l corpus.Link) bool { return drop[l] })
}

// CheckLinks returns an error if a link lies outside the pair, where no grid could show it.
func CheckLinks(text corpus.TextPair, links ...corpus.Links) error {
	for _, l := range slices.Concat(links...) {
		if l.Source < 0 || int(l.Source) >= len(text.Source) || l.Target < 0 || int(l.Target) >= len(text.Target) {
			return fmt.Errorf("the link %d-%d lies outside a pair of %d and %d words", l.Source, l.Target, len(text.Source), len(text.Target))
		}
	}
	return nil
}
