package lexicon

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/kernels"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/internal/ground/sides"
)

// An Emitter evaluates a Smoothed lexicon on one pair after another. The zero value is ready, and serves one goroutine.
type Emitter struct {
	source, target emitterSide
	counts         ibm.Grid // row j+1 belongs to target word j
	reverse        ibm.Grid // the reverse direction's ratios, in the forward layout
	ones           []float32
}

// emitterSide holds one sentence. Its vectors are indexed by position from 1.
type emitterSide struct {
	Occurrences
	tokens []Token
	rarity []float32
	total  []float32 // c(e), and in the end 1/(c(e) + Prior)

	linkFactor, nullFactor []float32 // the factors of Weigh, for a link to the word and for its link to NULL
}

func (s *emitterSide) load(tokens []Token, sentence []corpus.Word) {
	s.tokens = s.tokens[:0]
	for _, w := range sentence {
		s.tokens = append(s.tokens, tokens[w])
	}
	size := kernels.Pad(len(sentence) + 1)
	s.rarity, s.total = reuse.Resize(s.rarity, size), reuse.Resize(s.total, size)
	clear(s.rarity)
	clear(s.total)
}

func (s *emitterSide) classify(level int, classes *Classes, totals []float32) {
	s.reset(len(s.tokens), len(totals))
	for k := range s.tokens {
		class := s.tokens[k].class[level]
		s.add(class)
		s.rarity[k+1], s.total[k+1] = classes.Rarity[class], totals[class]
	}
}

func (s *emitterSide) invert(prior float32) {
	for _, at := range s.repeats {
		s.total[at] = s.total[s.First[at]]
	}
	for k := range s.tokens {
		s.total[k+1] = 1 / (max(s.total[k+1], 0) + prior)
	}
}

// An Exchange changes the counts while one pair is evaluated. Removed are links of that pair which are in the counts.
type Exchange struct{ Removed, Added []Link }

// Emit writes t(f|e)/u(f) to forward and t(e|f)/u(e) to reverse. NULL emits u, so its ratio is 1.
func (em *Emitter) Emit(s *Smoothed, tokens *sides.BySide[[]Token], pair corpus.Pair, own Exchange, forward, reverse *ibm.Grid) {
	l, m := len(pair.Source), len(pair.Target)
	em.source.load(tokens.Source, pair.Source)
	em.target.load(tokens.Target, pair.Target)
	forward.Reset(l, m)
	em.reverse.Reset(l, m)
	for len(em.ones) < forward.Stride {
		em.ones = append(em.ones, 1)
	}
	for j := range m {
		copy(forward.Row(j), em.ones)
	}
	copy(em.reverse.Cells, forward.Cells)
	for n := range s.Levels {
		level := &s.Levels[n]
		em.count(level, n, own)
		if level == s.Words() {
			em.addSpelling(s.Spelling)
		}
		em.source.invert(level.Prior)
		em.target.invert(level.Prior)
		for j := range m {
			counts := em.counts.Row(j + 1)
			kernels.Smooth(forward.Row(j), counts, em.ones, em.target.rarity[j+1], level.Prior, em.source.total, 1)
			kernels.Smooth(em.reverse.Row(j), counts, em.source.rarity, 1, level.Prior, em.ones, em.target.total[j+1])
		}
	}
	reverse.Transpose(&em.reverse)
	for _, g := range []*ibm.Grid{forward, reverse} {
		for j := range g.M {
			g.Cells[j*g.Stride] = 1
		}
	}
}

// count fills the grid of counts and the totals for one level.
func (em *Emitter) count(level *Level, n int, own Exchange) {
	source, target, g := &em.source, &em.target, &em.counts
	source.classify(n, &level.Source, level.Counts.Totals.Source)
	target.classify(n, &level.Target, level.Counts.Totals.Target)
	g.Reset(len(source.tokens), len(target.tokens)+1)
	level.Counts.gather(&source.Occurrences, &target.Occurrences, g)
	em.change(own.Removed, -1)
	em.change(own.Added, 1)
	for _, o := range target.distinct {
		row := g.Row(int(o.position))
		for _, i := range source.repeats {
			row[i] = row[source.First[i]]
		}
	}
	for _, j := range target.repeats {
		copy(g.Row(int(j)), g.Row(int(target.First[j])))
	}
}

// change adds the links to the counts, times a sign.
func (em *Emitter) change(links []Link, sign float32) {
	source, target, g := &em.source, &em.target, &em.counts
	for _, link := range links {
		i, j, count := source.First[link.Source], target.First[link.Target], sign*link.Count()
		cell := &g.Cells[int(j)*g.Stride+int(i)]
		*cell = max(*cell+count, 0)
		source.total[i] += count
		target.total[j] += count
	}
}

func (em *Emitter) addSpelling(spelling Spelling) {
	for j := range em.target.tokens {
		f, row := &em.target.tokens[j], em.counts.Row(j + 1)[1:]
		for i := range em.source.tokens {
			e := &em.source.tokens[i]
			if shared, size := float32(2*e.signature.shared(&f.signature)), float32(e.size+f.size); shared > spelling.Least*size {
				row[i] += spelling.Count * (shared/size - spelling.Least) / (1 - spelling.Least)
			}
		}
	}
}
