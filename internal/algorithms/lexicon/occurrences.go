package lexicon

import (
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/reuse"
)

// MaxLength is the longest sentence whose positions fit in a Link.
const MaxLength = 1<<16 - 1

// LinkUnit is the count that a Link's Weight of 1 stands for. It is a power of two, so sums of
// weights are exact, and taking a pair's own links off again leaves no rounding residue.
const LinkUnit = 1.0 / (1 << 14)

// A Link is an expected count that one pair gave. Positions count from 1, and source position 0 is NULL.
type Link struct {
	Source, Target, Weight uint16
}

// NewLink rounds a posterior to a link's weight.
func NewLink(source, target int, posterior float32) Link {
	return Link{uint16(source), uint16(target), uint16(posterior/LinkUnit + 0.5)}
}

// Count returns the expected count.
func (l Link) Count() float32 { return float32(l.Weight) * LinkUnit }

type occurrence struct{ class, position int32 }

// Occurrences finds the repeats in a sentence of words or classes. The zero value is ready for use.
type Occurrences struct {
	// First[i] is the first position with the same class as position i. Positions count from 1, and First[0] is 0.
	First []int32

	position []uint16 // by class: its first position, or 0
	distinct []occurrence
	repeats  []int32      // the positions that are not the first of their class
	frequent []occurrence // scratch for Counts.gather
}

// Load finds the repeats among the words of a sentence from a vocabulary of the given size.
func (o *Occurrences) Load(sentence []corpus.Word, words int) {
	o.reset(len(sentence), words)
	for _, w := range sentence {
		o.add(int32(w))
	}
}

// reset starts a sentence of n words.
func (o *Occurrences) reset(n, classes int) {
	for _, d := range o.distinct {
		o.position[d.class] = 0
	}
	if len(o.position) < classes {
		o.position = make([]uint16, classes)
	}
	o.First = append(reuse.Resize(o.First, n+1)[:0], 0)
	o.distinct, o.repeats = o.distinct[:0], o.repeats[:0]
}

// add appends the next word.
func (o *Occurrences) add(class int32) {
	at := int32(len(o.First))
	if o.position[class] == 0 {
		o.position[class] = uint16(at)
		o.distinct = append(o.distinct, occurrence{class, at})
	} else {
		o.repeats = append(o.repeats, at)
	}
	o.First = append(o.First, int32(o.position[class]))
}
