package classifier

import (
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/reuse"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A link is a candidate if its mean posterior is above candidatePosterior. So is each link that
// a word without a sure link would have by joining a link within margin positions of it.
const (
	candidatePosterior = 0.01
	// linkedPosterior is the mean posterior from which a link draws its neighbours in.
	linkedPosterior = 0.4
	// surePosterior is the mean posterior from which a word joins no neighbour's link.
	surePosterior = 0.8
	margin        = 2
	// maxLengthRatio bounds the log ratio of a pair's lengths.
	maxLengthRatio = 0.7
	// tinyText is the number of tokens, on both sides together, below which a training text is far smaller than any that
	// the weights were fitted to. Its posteriors are so flat that the weights would link whole blocks of words.
	// So only the likeliest link of a word may then be rated above its posterior.
	tinyText = 4000
)

// Evidence is what the model has found out about one pair.
type Evidence struct {
	Pair corpus.Pair
	// Tiny is what IsTiny says of the model.
	Tiny bool
	// Words describes the words that Pair has the numbers of.
	Words *sides.BySide[[]Word]
	// Ratios are the lexicon's t(f|e)/u(f), without any weights.
	Ratios, Posteriors sides.ByDirection[*ibm.Grid]
}

// IsTiny reports whether a lexicon was trained on less than tinyText.
func IsTiny(s *lexicon.Smoothed) bool {
	return s.TextSize(sides.Source)+s.TextSize(sides.Target) < tinyText
}

// A token is a word in its sentence.
type token struct {
	*Word
	best      float32 // the highest mean posterior of its links
	fertility float32 // the expected number of words that it explains
	// How far each neighbour has no link, and is a content word.
	previousFree, nextFree, previousContent, nextContent float32
}

// A Pair finds the candidates of one pair after another, and their features. The zero value is ready, and serves one goroutine.
type Pair struct {
	Evidence
	tokens      sides.BySide[[]token]
	lengthRatio float32
	stride      int
	mean        []float32 // the mean posteriors, a row for each source word, within a margin of zeros
	chosen      []bool    // like mean
	candidates  corpus.Links
}

// Load returns the candidates of a pair that is not empty. The next call overwrites them.
func (p *Pair) Load(e Evidence) corpus.Links {
	l, m := len(e.Pair.Source), len(e.Pair.Target)
	p.Evidence, p.stride = e, m+2*margin
	p.lengthRatio = clamp(float32(math.Log(float64(l)/float64(m))), -maxLengthRatio, maxLengthRatio)
	p.tokens.Source = newTokens(p.tokens.Source, e.Pair.Source, e.Words.Source)
	p.tokens.Target = newTokens(p.tokens.Target, e.Pair.Target, e.Words.Target)
	p.average()
	joinNeighbours(p.tokens.Source)
	joinNeighbours(p.tokens.Target)
	p.addNeighbours()
	p.candidates = p.candidates[:0]
	for i := range l {
		for j, chosen := range p.chosen[p.at(i, 0):][:m] {
			if chosen {
				p.candidates = append(p.candidates, corpus.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
	return p.candidates
}

func (p *Pair) at(i, j int) int { return (i+margin)*p.stride + j + margin }

// likeliest reports whether one of a link's two words has no likelier one.
func (p *Pair) likeliest(l corpus.Link) bool {
	return p.mean[p.at(int(l.Source), int(l.Target))] >= min(p.tokens.Source[l.Source].best, p.tokens.Target[l.Target].best)
}

func newTokens(out []token, sentence []corpus.Word, words []Word) []token {
	out = out[:0]
	for _, w := range sentence {
		out = append(out, token{Word: &words[w]})
	}
	return out
}

// average fills in the mean posteriors, and lists those above candidatePosterior. Only they count for a token's sums.
func (p *Pair) average() {
	size := (len(p.tokens.Source) + 2*margin) * p.stride
	p.mean, p.chosen = reuse.Resize(p.mean, size), reuse.Resize(p.chosen, size)
	clear(p.mean)
	clear(p.chosen)
	p.candidates = p.candidates[:0]
	forward := p.Posteriors.Forward
	for i := range p.tokens.Source {
		e, mean := &p.tokens.Source[i], p.mean[p.at(i, 0):][:len(p.tokens.Target)]
		for j, reverse := range p.Posteriors.Reverse.Row(i)[1:][:len(mean)] {
			q := forward.Cells[j*forward.Stride+i+1]
			mean[j] = (q + reverse) / 2
			if mean[j] > candidatePosterior {
				f := &p.tokens.Target[j]
				e.best, f.best = max(e.best, mean[j]), max(f.best, mean[j])
				e.fertility += q
				f.fertility += reverse
				p.candidates = append(p.candidates, corpus.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
}

func joinNeighbours(tokens []token) {
	for k := 1; k < len(tokens); k++ {
		left, right := &tokens[k-1], &tokens[k]
		left.nextFree, left.nextContent = 1-right.best, 1-right.function
		right.previousFree, right.previousContent = 1-left.best, 1-left.function
	}
}

// addNeighbours marks the listed links, and the links by which other words would join them.
func (p *Pair) addNeighbours() {
	for _, link := range p.candidates {
		i, j := int(link.Source), int(link.Target)
		p.chosen[p.at(i, j)] = true
		if p.mean[p.at(i, j)] < linkedPosterior {
			continue
		}
		for d := -margin; d <= margin; d++ {
			if mayJoin(p.tokens.Source, i+d) {
				p.chosen[p.at(i+d, j)] = true
			}
			if mayJoin(p.tokens.Target, j+d) {
				p.chosen[p.at(i, j+d)] = true
			}
		}
	}
}

func mayJoin(tokens []token, k int) bool {
	return k >= 0 && k < len(tokens) && tokens[k].best < surePosterior
}

// Posterior returns the mean posterior of any link of the pair.
func (p *Pair) Posterior(l corpus.Link) float32 {
	return min(p.mean[p.at(int(l.Source), int(l.Target))], 1)
}

// An observation has all the features of one candidate.
type observation struct {
	features Features
	words    sides.BySide[habitFeatures]
}

// observe computes the features of a candidate.
func (p *Pair) observe(candidate corpus.Link, confidence float32, o *observation) {
	i, j := int(candidate.Source), int(candidate.Target)
	at, down, mean := p.at(i, j), p.stride, p.mean
	offset := (float32(i)+0.5)/float32(len(p.tokens.Source)) - (float32(j)+0.5)/float32(len(p.tokens.Target))
	l := link{
		posterior: mean[at], diagonal: mean[at-down-1] + mean[at+down+1], antidiagonal: mean[at-down+1] + mean[at+down-1],
		offset: max(offset, -offset), doubt: 1 - max(confidence, leastConfidence),
	}
	forward, reverse := j*p.Posteriors.Forward.Stride+i+1, i*p.Posteriors.Reverse.Stride+j+1
	source := end{
		token: &p.tokens.Source[i], posterior: p.Posteriors.Reverse.Cells[reverse], association: p.Ratios.Reverse.Cells[reverse],
		previous: mean[at-down], next: mean[at+down], beforePrevious: mean[at-2*down], afterNext: mean[at+2*down], lengthRatio: p.lengthRatio,
	}
	target := end{
		token: &p.tokens.Target[j], posterior: p.Posteriors.Forward.Cells[forward], association: p.Ratios.Forward.Cells[forward],
		previous: mean[at-1], next: mean[at+1], beforePrevious: mean[at-2], afterNext: mean[at+2], lengthRatio: -p.lengthRatio,
	}
	o.features = Features{}
	o.features.add(&l, &source, &target)
	o.features.add(&l, &target, &source)
	o.words.Source, o.words.Target = source.habitFeatures(&l, &target), target.habitFeatures(&l, &source)
}
