package align

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

// otherLinks stands, in a line of priors, for the links that the line does not list.
const otherLinks = "*"

// parsePrior reads a line of "i-j:w" and at most one "*:w". The weights come back sorted by link.
func parsePrior(line []byte) (corpus.Prior, error) {
	prior := corpus.Prior{Weights: make([]corpus.WeightedLink, 0, bytes.Count(line, []byte(":")))}
	hasDefault := false
	for item := range bytes.FieldsSeq(line) {
		name, number, hasWeight := bytes.Cut(item, []byte(":"))
		link, isLink := parseLink(name)
		if !hasWeight || !isLink && string(name) != otherLinks {
			return corpus.Prior{}, fmt.Errorf("%s is not a link with a weight, such as 0-1:2.5 or *:-3", textio.Quote(item))
		}
		weight, finite := parseWeight(number)
		switch {
		case !finite:
			return corpus.Prior{}, fmt.Errorf("the weight in %s is not a finite number", textio.Quote(item))
		case isLink:
			prior.Weights = append(prior.Weights, corpus.WeightedLink{Link: link, Weight: weight})
		case hasDefault:
			return corpus.Prior{}, errors.New("* has two weights")
		default:
			prior.Default, hasDefault = weight, true
		}
	}
	slices.SortFunc(prior.Weights, func(a, b corpus.WeightedLink) int {
		return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
	})
	for n := 1; n < len(prior.Weights); n++ {
		if link := prior.Weights[n].Link; link == prior.Weights[n-1].Link {
			return corpus.Prior{}, fmt.Errorf("the link %v has two weights", corpus.Links{link})
		}
	}
	return prior, nil
}

func parseLink(text []byte) (_ corpus.Link, ok bool) {
	const positionBits = 31
	source, target, _ := bytes.Cut(text, []byte("-"))
	i, sourceErr := strconv.ParseUint(string(source), 10, positionBits)
	j, targetErr := strconv.ParseUint(string(target), 10, positionBits)
	return corpus.Link{Source: int32(i), Target: int32(j)}, sourceErr == nil && targetErr == nil
}

// parseWeight takes a number beyond the range of a float32 as the nearest one within it, which has the same effect.
func parseWeight(text []byte) (_ float32, finite bool) {
	w, err := strconv.ParseFloat(string(text), 64)
	if err != nil || math.IsNaN(w) || math.IsInf(w, 0) {
		return 0, false
	}
	return float32(min(max(w, -math.MaxFloat32), math.MaxFloat32)), true
}
