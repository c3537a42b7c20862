package train

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/algorithms/recipe"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/parallel"
)

// flatShare lowers Model 1's least count on a long pair, to this share of a uniform posterior.
// The first pass would otherwise drop all of the pair's links.
const flatShare = 0.5

// jointLearner is the default aligner's learner. It keeps each pair's expected links, and sums them into the lexicon of both directions.
type jointLearner struct {
	c       *corpus.Corpus
	recipe  recipe.Recipe
	threads int
	lexicon *lexicon.Smoothed
	tokens  [2][]lexicon.Token // of the source and of the target words
	kind    Kind               // of the current pass
	own     [][]lexicon.Link   // by pair
	scratch []jointScratch     // by worker
}

type jointScratch struct {
	emitter lexicon.Emitter
	joint   ibm.Grid
	found   []int32
	links   []lexicon.Link
}

func (l *jointLearner) emit(w *worker, k int) {
	var own []lexicon.Link
	if l.recipe.LeaveOut {
		own = l.own[k]
	}
	l.scratch[w.id].emitter.Emit(l.lexicon, l.tokens[0], l.tokens[1], l.c.Pair(k), own, &w.spaces[0].Emission, &w.spaces[1].Emission)
}

// collect counts the product of each link's two posteriors. Those of Model 1 are flat, so it takes the product's root.
func (l *jointLearner) collect(w *worker, k int) {
	s, forward := &l.scratch[w.id], &w.spaces[0].Posterior
	s.joint.Transpose(&w.spaces[1].Posterior)
	cells, least, root := s.joint.Cells, l.recipe.LeastHMM, l.kind == Model1 && l.recipe.Agreement
	if l.kind == Model1 {
		flat := float32(1 / math.Sqrt(float64(forward.L*forward.M)))
		least = max(min(l.recipe.LeastModel1, flatShare*flat), lexicon.LinkUnit)
	}
	if root {
		least *= least
	}
	if l.recipe.Agreement {
		kernels.Product(cells, cells, forward.Cells, 1)
	} else {
		kernels.Mix(cells, cells, 0.5, forward.Cells, 0.5)
	}
	s.links, s.found = s.links[:0], kernels.Above(s.found, cells, least)
	j, start := 1, 0
	for _, at := range s.found {
		for int(at) >= start+forward.Stride {
			j, start = j+1, start+forward.Stride
		}
		count := cells[at]
		if root {
			count = float32(math.Sqrt(float64(count)))
		}
		if i := int(at) - start; i > 0 {
			s.links = append(s.links, lexicon.NewLink(i, j, count))
		}
	}
	l.own[k] = slices.Clone(s.links)
}

// update sums the links at each level, the largest table first.
func (l *jointLearner) update(ctx context.Context) error {
	n := 0
	for _, links := range l.own {
		n += len(links)
	}
	levels := l.lexicon.Levels
	return parallel.For(ctx, l.threads, len(levels), func(_, job int) error {
		index := len(levels) - 1 - job
		level := &levels[index]
		level.Counts = nil
		b := lexicon.NewBuilder(level.Source.Keys.Len(), level.Target.Keys.Len(), n)
		var source, target []int32
		for k, links := range l.own {
			if len(links) == 0 {
				continue
			}
			pair := l.c.Pair(k)
			source, target = classesOf(source, pair.Source, l.tokens[0], index), classesOf(target, pair.Target, l.tokens[1], index)
			for _, link := range links {
				b.Add(source[link.Source-1], target[link.Target-1], link.Count())
			}
		}
		level.Counts = b.Counts()
		return nil
	})
}

func classesOf(out []int32, sentence []corpus.Word, tokens []lexicon.Token, level int) []int32 {
	out = out[:0]
	for _, w := range sentence {
		out = append(out, tokens[w].Class(level))
	}
	return out
}
