package corpus

import (
	"fmt"
	"math"
)

// A WeightedLink is a link with the natural logarithm of a factor on its probability.
type WeightedLink struct {
	Link
	Weight float32
}

// A Prior is what is known about the links of one pair before it is aligned. The zero value knows nothing.
type Prior struct {
	// Weights favour their links if positive, and discourage them if negative. They may come in any
	// order. A word that stays without a link always has the weight 0.
	Weights []WeightedLink
	// Default is the weight of each link that Weights lack.
	Default float32
	// Known.Sure are links that the pair must have. Their words get no other links, apart from those in Known.Possible.
	Known GoldLinks
}

// Empty reports whether the prior has no effect.
func (p Prior) Empty() bool { return len(p.Weights) == 0 && p.Default == 0 && len(p.Known.Sure) == 0 }

// Check returns an error if a weight is not a finite number, or a link lies outside a pair with the given numbers of words.
func (p Prior) Check(sourceWords, targetWords int) error {
	check := func(l Link, weight float32) error {
		switch {
		case l.Source < 0 || int(l.Source) >= sourceWords || l.Target < 0 || int(l.Target) >= targetWords:
			return fmt.Errorf("the link %v lies outside its pair of %d and %d words", Links{l}, sourceWords, targetWords)
		case !isFiniteWeight(weight):
			return fmt.Errorf("the link %v has the weight %g, which is not a finite number", Links{l}, weight)
		}
		return nil
	}
	for _, w := range p.Weights {
		if err := check(w.Link, w.Weight); err != nil {
			return err
		}
	}
	for _, links := range []Links{p.Known.Sure, p.Known.Possible} {
		for _, l := range links {
			if err := check(l, 0); err != nil {
				return err
			}
		}
	}
	if !isFiniteWeight(p.Default) {
		return fmt.Errorf("the default weight is %g, which is not a finite number", p.Default)
	}
	return nil
}

func isFiniteWeight(w float32) bool { return math.Abs(float64(w)) <= math.MaxFloat32 }
