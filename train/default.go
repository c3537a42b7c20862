package train

import (
	"context"
	"math"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ibm"
	"github.com/exalign/exalign/internal/lexicon"
	"github.com/exalign/exalign/internal/parallel"
	"github.com/exalign/exalign/internal/trained"
	"github.com/exalign/exalign/model"
)

func trainDefault(ctx context.Context, c *corpus.Corpus, stats [2]statistics, o Options, m *trained.Model) error {
	s := &lexicon.Smoothed{Spelling: lexicon.Spelling{Least: 0.4, Count: 0.5}}
	priors := []float64{3, 5}
	for n, letters := range []float64{4, 0} {
		s.Levels = append(s.Levels, lexicon.Level{Letters: int32(letters), Prior: float32(priors[n])})
	}
	l := &jointLearner{c: c, lexicon: s, threads: o.Threads, own: make([][]lexicon.Link, c.Len()), least: 0.01}
	vocab := [2]*corpus.Vocabulary{c.Source(), c.Target()}
	var params [2]*ibm.Params
	err := parallel.For(ctx, o.Threads, 2, func(_, side int) error {
		if err := s.Classify(vocab[side], stats[side].frequency, side == 1); err != nil {
			return err
		}
		l.tokens[side] = s.Tokens(vocab[side], side == 1)
		contexts := 0
		params[side] = ibm.NewParams(ibm.Shape{JumpRows: int32(contexts + 3)}, ibm.Settings{Diagonal: 2, Null: 0.15, JumpUniform: 0.02})
		params[side].Context = make([]uint8, vocab[side].Len())
		for w := range params[side].Context {
			if rank := int(l.tokens[side][w].Class(len(s.Levels) - 1)); rank <= contexts {
				params[side].Context[w] = uint8(rank)
			}
		}
		m.Sides[side] = &trained.Side{Params: params[side]}
		return nil
	})
	if err != nil {
		return err
	}
	t := newTrainer(c, o.Threads, &reporter{report: o.Progress, direction: model.Both, total: 10}, params[:]...)
	l.scratch = make([]jointScratch, len(t.workers))
	if err := l.update(ctx); err != nil {
		return err
	}
	cells := 0
	for k := range c.Len() {
		cells += len(c.Pair(k).Source) * len(c.Pair(k).Target)
	}
	stride := 1
	for cells/stride > 4e6 {
		stride *= 2
	}
	base := stride
	l.power = 0.5
	_ = t.begin(ctx, Model1, l)
	for range 5 {
		if err := t.iterate(ctx, Model1, l, pass{stride, stride}); err != nil {
			return err
		}
	}
	l.power = 1
	_ = t.begin(ctx, HMM, l)
	n := 5
	for it := range n {
		stride := min(base, 1<<max(0, (n-2-it)))
		if it == n-1 {
			l.power, l.least = l.power, l.least
		}
		if err := t.iterate(ctx, HMM, l, pass{stride, base}); err != nil {
			return err
		}
	}
	m.Smoothed, m.Method = s, "default"
	if o.Symmetrize == nil {
		m.Decoding.Threshold = 0.4
	}
	return nil
}

type jointLearner struct {
	c       *corpus.Corpus
	threads int
	lexicon *lexicon.Smoothed
	tokens  [2][]lexicon.Token
	own     [][]lexicon.Link
	scratch []jointScratch
	power   float64
	least   float32
}

type jointScratch struct {
	emitter lexicon.Emitter
	flipped ibm.Grid
	links   []lexicon.Link
}

func (l *jointLearner) emit(w *worker, k int) {
	l.scratch[w.id].emitter.Emit(l.lexicon, l.tokens[0], l.tokens[1], l.c.Pair(k), l.own[k], &w.spaces[0].Emission, &w.spaces[1].Emission)
}

func (l *jointLearner) collect(w *worker, k int) {
	s, forward := &l.scratch[w.id], &w.spaces[0].Posterior
	s.flipped.Transpose(&w.spaces[1].Posterior)
	links, least := s.links[:0], float32(math.Pow(float64(l.least), 1/l.power))
	for j := range forward.M {
		other := s.flipped.Row(j)
		for i, q := range forward.Row(j) {
			if q *= other[i]; q > least {
				if l.power == 0.5 {
					q = float32(math.Sqrt(float64(q)))
				} else if l.power != 1 {
					q = float32(math.Pow(float64(q), l.power))
				}
				links = append(links, lexicon.NewLink(i, j+1, q))
			}
		}
	}
	s.links, l.own[k] = links, slices.Clone(links)
}

func (l *jointLearner) update(ctx context.Context) error {
	n := 0
	for _, links := range l.own {
		n += len(links)
	}
	levels := l.lexicon.Levels
	return parallel.For(ctx, l.threads, len(levels), func(_, job int) error {
		index := len(levels) - 1 - job
		level := &levels[index]
		b := lexicon.NewBuilder(level.Source.Keys.Len(), level.Target.Keys.Len(), n)
		for k, links := range l.own {
			pair := l.c.Pair(k)
			for _, link := range links {
				b.Add(l.tokens[0][pair.Source[link.Source-1]].Class(index), l.tokens[1][pair.Target[link.Target-1]].Class(index), link.Count())
			}
		}
		level.Counts = b.Counts()
		return nil
	})
}
