package joint

import (
	"context"
	"math"
	"runtime"
	"sort"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// flatShare lowers Model 1's least count on a long pair, to this share of a uniform posterior.
// The first pass would otherwise drop all of the pair's links.
const flatShare = 0.5

// maxLinksPerWord bounds the links that are kept for a target word, so that memory grows with the words and not with their square.
const maxLinksPerWord = 32

// expectedLinks counts the product of each link's two posteriors. Those of Model 1 are flat, so it
// takes the product's root. The next call overwrites the result.
func (t *trainer) expectedLinks(w *worker, kind ibm.Kind) []lexicon.Link {
	forward := &w.spaces.Forward.Posterior
	w.product.Transpose(&w.spaces.Reverse.Posterior)
	cells, least, root := w.product.Cells, t.LeastHMM, kind == ibm.Model1 && t.Agreement
	if kind == ibm.Model1 {
		flat := float32(1 / math.Sqrt(float64(forward.L*forward.M)))
		least = max(min(t.LeastModel1, flatShare*flat), lexicon.LinkUnit)
	}
	if root {
		least *= least
	}
	if t.Agreement {
		kernels.Product(cells, cells, forward.Cells, 1)
	} else {
		kernels.Mix(cells, cells, 0.5, forward.Cells, 0.5)
	}
	w.found = kernels.Above(w.found, cells, least)
	w.links = w.links[:0]
	first := 0 // of the links of target word j
	j, start := 1, 0
	for _, at := range w.found {
		for int(at) >= start+forward.Stride {
			w.links = keepBest(w.links, first)
			first = len(w.links)
			j++
			start += forward.Stride
		}
		count := cells[at]
		if root {
			count = float32(math.Sqrt(float64(count)))
		}
		if i := int(at) - start; i > 0 {
			w.links = append(w.links, lexicon.NewLink(i, j, count))
		}
	}
	return keepBest(w.links, first)
}

// keepBest cuts links[first:] to those with the highest counts, if there are too many. Ties go to the earlier link.
func keepBest(links []lexicon.Link, first int) []lexicon.Link {
	row := links[first:]
	if len(row) <= maxLinksPerWord {
		return links
	}
	above := func(weight int) (n int) {
		for _, link := range row {
			if int(link.Weight) > weight {
				n++
			}
		}
		return n
	}
	least := sort.Search(1/lexicon.LinkUnit, func(weight int) bool { return above(weight) <= maxLinksPerWord })
	kept, ties := links[:first], maxLinksPerWord-above(least)
	for _, link := range row {
		switch weight := int(link.Weight); {
		case weight > least:
			kept = append(kept, link)
		case weight == least && ties > 0:
			kept = append(kept, link)
			ties--
		}
	}
	return kept
}

// sumLinks is the lexicon's M-step. It sums the links by word, and those sums at each other level.
func (t *trainer) sumLinks(ctx context.Context) error {
	n, s := 0, t.lexicon
	for _, links := range t.own {
		n += len(links)
	}
	for level := range s.Levels {
		s.Levels[level].Counts = nil
	}
	reclaim(n)
	s.Words().Counts = lexicon.Sum(len(t.tokens.Source), len(t.tokens.Target), n, t.listLinks)
	reclaim(n)
	return parallel.For(ctx, len(t.workers), len(s.Levels)-1, func(_, job int) error {
		s.SumLevel(len(s.Levels)-2-job, &t.tokens, n) // the largest first
		return nil
	})
}

// manyLinks is the number of links from which the tables take tens of megabytes.
const manyLinks = 1 << 21

// reclaim frees the memory of the tables just dropped for those about to be made. Left to itself, the
// collector would first let the heap double. The tables hold no pointers, so this takes milliseconds.
func reclaim(links int) {
	if links >= manyLinks {
		runtime.GC()
	}
}

func (t *trainer) listLinks(add func(e, f int32, count float32)) {
	var source, target []int32
	for k, links := range t.own {
		if len(links) == 0 {
			continue
		}
		source = t.classesOf(source, t.text.Pair(k).Source, t.tokens.Source)
		target = t.classesOf(target, t.text.Pair(k).Target, t.tokens.Target)
		for _, link := range links {
			add(source[link.Source-1], target[link.Target-1], link.Count())
		}
	}
}

func (t *trainer) classesOf(out []int32, sentence []corpus.Word, tokens []lexicon.Token) []int32 {
	out = out[:0]
	for _, w := range sentence {
		out = append(out, t.lexicon.WordClass(&tokens[w]))
	}
	return out
}
