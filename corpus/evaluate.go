package corpus

// GoldLinks are the reference links of one pair. No link is both sure and possible.
type GoldLinks struct {
	Sure, Possible Links
}

// Gold has the reference links of the first pairs of a corpus.
type Gold []GoldLinks

// A Score compares links A with the sure gold links S, and with P, the sure and the possible ones
// together. Its counts are sums over the pairs. A fraction of nothing is 0.
type Score struct {
	Pairs      int
	Links      int // |A|
	Sure       int // |S|
	InSure     int // |A ∩ S|
	InPossible int // |A ∩ P|
}

// Evaluate scores the first len(gold) lines of links. If there are fewer, the rest count as empty.
func Evaluate(gold Gold, links []Links) Score {
	s := Score{Pairs: len(gold)}
	for k, g := range gold {
		s.Sure += len(g.Sure)
		if k < len(links) {
			sure := links[k].shared(g.Sure)
			s.Links += len(links[k])
			s.InSure += sure
			s.InPossible += sure + links[k].shared(g.Possible)
		}
	}
	return s
}

// Precision returns |A ∩ P| / |A|.
func (s Score) Precision() float64 { return fraction(s.InPossible, s.Links) }

// Recall returns |A ∩ S| / |S|.
func (s Score) Recall() float64 { return fraction(s.InSure, s.Sure) }

// AER returns the alignment error rate of Och and Ney (2003): 1 − (|A ∩ S| + |A ∩ P|) / (|A| + |S|).
func (s Score) AER() float64 {
	return fraction(s.Links+s.Sure-s.InSure-s.InPossible, s.Links+s.Sure)
}

// F returns the weighted F-measure of Fraser and Marcu (2007): 1 / (α/precision + (1−α)/recall).
// The weight α is from 0, for recall alone, to 1, for precision alone.
func (s Score) F(alpha float64) float64 {
	p, r := s.Precision(), s.Recall()
	switch {
	case alpha == 0:
		return r
	case alpha == 1:
		return p
	case p == 0 || r == 0:
		return 0
	}
	return 1 / (alpha/p + (1-alpha)/r)
}

// F1 returns the harmonic mean of precision and recall.
func (s Score) F1() float64 { return s.F(0.5) }

func fraction(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}
