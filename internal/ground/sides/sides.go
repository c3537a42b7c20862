// Package sides names the two sides of a parallel text, and the two directions in which a model can read it.
package sides

// Count is the number of sides, and of directions.
const Count = 2

// A Side is one of the two languages.
type Side uint8

// The sides.
const (
	Source Side = iota
	Target
)

// All lists the sides, the source first.
func All() [Count]Side { return [Count]Side{Source, Target} }

func (s Side) String() string {
	if s == Source {
		return "source"
	}
	return "target"
}

// A Direction says which side a model explains by the other.
type Direction uint8

// The directions. Forward explains the target words by the source words.
const (
	Forward Direction = iota
	Reverse
)

// Directions lists the directions, the forward one first.
func Directions() [Count]Direction { return [Count]Direction{Forward, Reverse} }

// Given returns the side that the direction conditions on: the e of t(f|e).
func (d Direction) Given() Side {
	if d == Forward {
		return Source
	}
	return Target
}

// Explained returns the side that the direction generates: the f of t(f|e).
func (d Direction) Explained() Side {
	if d == Forward {
		return Target
	}
	return Source
}

// BySide holds one value for each side.
type BySide[T any] struct{ Source, Target T }

// Of returns the value of a side.
func (b *BySide[T]) Of(s Side) *T {
	if s == Source {
		return &b.Source
	}
	return &b.Target
}

// ByDirection holds one value for each direction.
type ByDirection[T any] struct{ Forward, Reverse T }

// Of returns the value of a direction.
func (b *ByDirection[T]) Of(d Direction) *T {
	if d == Forward {
		return &b.Forward
	}
	return &b.Reverse
}
