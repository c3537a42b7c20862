package lexicon

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/sides"
)

// A linkedText is random text over a few letters, so that words repeat and share prefixes, with random links.
type linkedText struct {
	*corpus.Corpus
	links [][]Link
}

func randomText(r *rand.Rand, pairs int) linkedText {
	sentence := func(letters string) (words []string) {
		for range 1 + r.IntN(12) {
			word := make([]byte, 1+r.IntN(4))
			for k := range word {
				word[k] = letters[r.IntN(len(letters))]
			}
			words = append(words, string(word))
		}
		return words
	}
	text, links := make([]corpus.TextPair, pairs), make([][]Link, pairs)
	for k := range text {
		text[k] = corpus.TextPair{Source: sentence("abc"), Target: sentence("xyz")}
		for range r.IntN(20) {
			links[k] = append(links[k], NewLink(1+r.IntN(len(text[k].Source)), 1+r.IntN(len(text[k].Target)), 0.01+r.Float32()*0.99))
		}
	}
	return linkedText{corpus.New(text), links}
}

func (x linkedText) lexicon(t *testing.T) (*Smoothed, *sides.BySide[[]Token]) {
	s := &Smoothed{Levels: []Level{{Letters: 1, Suffix: true, Prior: 7}, {Letters: 2, Prior: 3}, {Prior: 2}}, Spelling: Spelling{Least: 0.5}}
	stats, err := Measure(x.Corpus)
	if err != nil {
		t.Fatal(err)
	}
	tokens := &sides.BySide[[]Token]{}
	for _, side := range sides.All() {
		if err := s.Classify(stats.Of(side), side); err != nil {
			t.Fatal(err)
		}
		*tokens.Of(side) = s.Tokens(Spellings(stats.Of(side).Words), side)
	}
	s.Words().Counts = Sum(x.Source().Len(), x.Target().Len(), 400, func(add func(e, f int32, count float32)) { // a dense block for some classes only
		for k, links := range x.links {
			for _, link := range links {
				add(s.WordClass(&tokens.Source[x.Pair(k).Source[link.Source-1]]), s.WordClass(&tokens.Target[x.Pair(k).Target[link.Target-1]]), link.Count())
			}
		}
	})
	for n := range len(s.Levels) - 1 {
		s.SumLevel(n, tokens, 400)
	}
	return s, tokens
}

// ratio evaluates the formula of Smoothed on the text itself, without the links of one pair.
func (x linkedText) ratio(s *Smoothed, words [2]string, given, without int) float64 {
	r := 1.0
	for _, level := range s.Levels {
		same := func(side int, word string) bool { return level.key(word, word) == level.key(words[side], words[side]) }
		var joint, total, occurrences, tokens float64
		for k, links := range x.links {
			text := [2][]string{x.Text(k).Source, x.Text(k).Target}
			for _, word := range text[1-given] {
				if tokens++; same(1-given, word) {
					occurrences++
				}
			}
			for _, link := range links {
				ends := [2]string{text[0][link.Source-1], text[1][link.Target-1]}
				if k != without && same(given, ends[given]) {
					if total += float64(link.Count()); same(1-given, ends[1-given]) {
						joint += float64(link.Count())
					}
				}
			}
		}
		r = (joint*tokens/occurrences + float64(level.Prior)*r) / (total + float64(level.Prior))
	}
	return r
}

func TestEmitMatchesCountsRebuiltWithoutThePair(t *testing.T) {
	x := randomText(rand.New(rand.NewPCG(1, 1)), 25)
	s, tokens := x.lexicon(t)
	var em Emitter
	var grids [2]ibm.Grid
	for k := range 10 {
		own, without := x.links[k], k
		if k%3 == 0 {
			own, without = nil, -1
		}
		em.Emit(s, tokens, x.Pair(k), Exchange{Removed: own}, &grids[0], &grids[1])
		for i, e := range x.Text(k).Source {
			for j, f := range x.Text(k).Target {
				for given, got := range [2]float32{grids[0].Row(j)[i+1], grids[1].Row(i)[j+1]} {
					if want := x.ratio(s, [2]string{e, f}, given, without); !(math.Abs(float64(got)/want-1) < 1e-4) {
						t.Fatalf("pair %d, %s and %s given side %d: got %g, want %g", k, e, f, given, got, want)
					}
				}
			}
		}
	}
}

func TestWeighFavoursTheWordsThatUsuallyHaveALink(t *testing.T) {
	var pairs []corpus.TextPair
	var links [][]Link
	for range 50 {
		pairs, links = append(pairs, corpus.TextPair{Source: []string{"a", "b"}, Target: []string{"x"}}), append(links, []Link{NewLink(2, 1, 1)})
	}
	x := linkedText{corpus.New(pairs), links}
	s, tokens := x.lexicon(t)
	s.RatePrior = 1
	var em Emitter
	var forward, reverse ibm.Grid
	em.Emit(s, tokens, x.Pair(0), Exchange{}, &forward, &reverse)
	em.Weigh(s, &forward, &reverse)
	if never, always := forward.Row(0)[1], forward.Row(0)[2]; !(never < 0.1 && always > 1) {
		t.Errorf("the word without links attracts by %g, and the word with links by %g", never, always)
	}
	if never, always := reverse.Row(0)[0], reverse.Row(1)[0]; !(never > 1 && always < 0.1) {
		t.Errorf("NULL takes the word without links by %g, and the word with links by %g", never, always)
	}
}

func TestPrefixesIgnoreCaseAndAccents(t *testing.T) {
	for word, want := range map[string]string{"Árboles": "arb", "ČESKÝ": "ces", "Ёлка": "елк", "京都市": "京", "ab": "ab", "きょうと": "きょう"} {
		if got := prefix(fold(word), 3); got != want {
			t.Errorf("the prefix of %s is %q, want %q", word, got, want)
		}
	}
}

func TestSuffixesEndOnAWholeCharacter(t *testing.T) {
	for word, want := range map[string]string{"házban": "an", "книгой": "ои", "京都市": "市", "a": "a"} {
		if got := suffix(fold(word), 2); got != want {
			t.Errorf("the suffix of %s is %q, want %q", word, got, want)
		}
	}
}

func TestNamesAreSpeltAlikeInEachScript(t *testing.T) {
	for word, latin := range map[string]string{"Философ": "philosoph", "Максим": "Maxim", "Αθηνά": "Athena", "あしかが": "Ashikaga", "ピザ": "pizza", "Київ": "Kyiv"} {
		if got, want := romanise(fold(word)), romanise(fold(latin)); got != want {
			t.Errorf("%s is %q, but %s is %q", word, got, latin, want)
		}
	}
	if got := romanise("1100年"); got != "1100年" {
		t.Errorf("digits and ideographs became %q", got)
	}
}

func TestAnExchangeGivesTheRatiosOfTheOtherLinks(t *testing.T) {
	x := randomText(rand.New(rand.NewPCG(2, 1)), 25)
	s, tokens := x.lexicon(t)
	exchange := Exchange{Removed: x.links[0], Added: []Link{NewLink(1, 1, 0.75)}}
	var em Emitter
	var forward, reverse ibm.Grid
	em.Emit(s, tokens, x.Pair(0), exchange, &forward, &reverse)
	x.links[0] = exchange.Added
	for i, e := range x.Text(0).Source {
		for j, f := range x.Text(0).Target {
			if got, want := forward.Row(j)[i+1], x.ratio(s, [2]string{e, f}, 0, -1); !(math.Abs(float64(got)/want-1) < 1e-4) {
				t.Fatalf("%s and %s: got %g, want %g", e, f, got, want)
			}
		}
	}
}
