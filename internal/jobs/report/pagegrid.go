package report

import (
	"fmt"
	"strings"

	"github.com/exalign/exalign/corpus"
)

// maxListed limits the differing links that are spelled out beside a grid.
const maxListed = 20

// A pairSection is one pair on an audit page. Its grid has a row for each source word and a
// column for each target word. Each kind of mark is one SVG path in units of a cell, so that
// the page grows with the words and not with the cells.
type pairSection struct {
	Pair
	Loss                   float64
	Source, Target         sentence
	OnlyClimb, OnlyOptimal linkList
	Paths                  gridPaths
}

// Dense reports whether the grid needs small cells to be seen whole.
func (s pairSection) Dense() bool {
	const maxRoomyWords = 45
	return max(len(s.Source.Words), len(s.Target.Words)) > maxRoomyWords
}

type sentence struct {
	Direction string
	Words     []word
}

type word struct {
	Text    string
	Changed bool // the two alignments link it differently
}

type linkList struct {
	Links    []wordLink
	Unlisted int
}

type wordLink struct {
	Source, Target string
	Link           corpus.Link // tells repeated words apart
	Gold           string      // "sure", "possible" or empty
}

type gridPaths struct {
	Both, Climb, Optimal, Sure, Possible string
}

// markPaths draws each mark from the top left corner of a cell.
var markPaths = map[string]string{
	"dot":     "m.33.5a.17.17 0 1 0 .34 0a.17.17 0 1 0-.34 0",
	"cross":   "m.25.25l.5.5m0-.5l-.5.5",
	"diamond": "m.5.1l.4.4l-.4.4l-.4-.4z",
	"box":     "m.05.05h.9v.9h-.9z",
}

func newPairSection(p Pair) pairSection {
	onlyClimb, onlyOptimal := without(p.Climb, p.Optimal), without(p.Optimal, p.Climb)
	s := pairSection{
		Pair:   p,
		Loss:   p.OptimalLogProb - p.ClimbLogProb,
		Source: newSentence(p.Text.Source),
		Target: newSentence(p.Text.Target),
		Paths: gridPaths{
			Both:     markPath(without(p.Climb, onlyClimb), "dot"),
			Climb:    markPath(onlyClimb, "cross"),
			Optimal:  markPath(onlyOptimal, "diamond"),
			Sure:     markPath(p.Sure, "box"),
			Possible: markPath(without(p.Possible, p.Sure), "box"),
		},
	}
	s.OnlyClimb, s.OnlyOptimal = s.listChanges(onlyClimb), s.listChanges(onlyOptimal)
	return s
}

func newSentence(tokens []string) sentence {
	texts := labels(tokens)
	s := sentence{Direction: direction(texts)}
	for _, text := range texts {
		s.Words = append(s.Words, word{Text: text})
	}
	return s
}

// listChanges marks the words of the links as changed, and spells out the first links.
func (s *pairSection) listChanges(links corpus.Links) linkList {
	list := linkList{Unlisted: max(0, len(links)-maxListed)}
	gold := goldKinds(s.Sure, s.Possible)
	for _, l := range links {
		source, target := &s.Source.Words[l.Source], &s.Target.Words[l.Target]
		source.Changed, target.Changed = true, true
		if len(list.Links) < maxListed {
			list.Links = append(list.Links, wordLink{source.Text, target.Text, l, string(gold[l])})
		}
	}
	return list
}

func markPath(links corpus.Links, mark string) string {
	var path strings.Builder
	for _, l := range links {
		fmt.Fprintf(&path, "M%d %d%s", l.Target, l.Source, markPaths[mark])
	}
	return path.String()
}
