package certificate

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exalign/exalign/internal/algorithms/checker"
	"github.com/exalign/exalign/proof"
)

// A Key names one pair in one direction.
type Key struct {
	Number  int
	Reverse bool
}

// order returns the number that stands for the key in a record. The records are sorted by it.
func (k Key) order() int {
	if k.Reverse {
		return 2*k.Number + 1
	}
	return 2 * k.Number
}

// Before reports whether k's record comes before that of other.
func (k Key) Before(other Key) bool { return k.order() < other.order() }

func (k Key) String() string {
	if k.Reverse {
		return fmt.Sprintf("pair %d in reverse", k.Number)
	}
	return fmt.Sprintf("pair %d", k.Number)
}

// A Record is the claim and the proof for one key.
type Record struct {
	Key  Key
	body []byte // still encoded
}

// Size returns the bytes that the record takes.
func (r *Record) Size() int { return len(r.body) }

// A Verifier checks records. It reuses its memory, and serves one goroutine at a time. The zero value is ready.
type Verifier struct {
	checker.Checker

	rest        []byte // of the record
	err         error  // the first fault in it
	alignment   []int
	multipliers []float64
}

// Verify checks that the record's tree proves its claim under the costs p. The next call overwrites the claim's alignment.
func (v *Verifier) Verify(ctx context.Context, r *Record, p *checker.Problem) (claim checker.Claim, err error) {
	v.rest, v.err = r.body, nil
	l, m := len(p.Link)-1, len(p.Link[0])
	itsL, itsM := v.number(), v.number()
	claim.Cost, claim.Bound = v.float(), v.float()
	switch {
	case v.err != nil:
		return claim, v.err
	case itsL != l || itsM != m:
		return claim, fmt.Errorf("it has %d and %d words, but its proof is for %d and %d", l, m, itsL, itsM)
	}
	v.alignment, v.multipliers = slices.Grow(v.alignment[:0], m)[:m], slices.Grow(v.multipliers[:0], m)[:m]
	if !math.IsInf(claim.Cost, 1) {
		for j := range v.alignment {
			v.alignment[j] = v.number()
		}
		claim.Alignment = v.alignment
	}
	if v.err != nil {
		return claim, v.err
	}
	if err := v.Check(ctx, p, &claim, v.node); err != nil {
		return claim, err
	}
	if len(v.rest) > 0 {
		return claim, errors.New("its record goes on after its tree")
	}
	return claim, nil
}

// node decodes the next node, so that no tree is ever held in memory.
func (v *Verifier) node() (node proof.Node, err error) {
	if len(v.rest) == 0 {
		return node, errors.New("its tree lacks a branch")
	}
	switch tag := v.take(1)[0]; tag {
	case leafTag:
		for j := range v.multipliers {
			units, width := binary.Varint(v.rest)
			v.take(width)
			v.multipliers[j] = float64(units) * grid
		}
		node = proof.Node{Kind: proof.Leaf, Multipliers: v.multipliers}
	case linkTag:
		node = proof.Node{Kind: proof.Link, Source: v.number(), Target: v.number()}
	case fertilityTag:
		node = proof.Node{Kind: proof.Fertility, Source: v.number(), Fertility: v.number()}
	default:
		return node, fmt.Errorf("a node has the unknown tag %d", tag)
	}
	return node, v.err
}

func (v *Verifier) number() int {
	n, width := binary.Uvarint(v.rest)
	v.take(width)
	return int(min(n, math.MaxInt32))
}

func (v *Verifier) float() float64 {
	const width = 8
	b := v.take(width)
	if b == nil {
		return 0
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b))
}

// take returns the next n bytes. If there are fewer, or n is not positive, it notes the fault and returns nil.
func (v *Verifier) take(n int) []byte {
	if n <= 0 || n > len(v.rest) {
		v.rest, v.err = nil, errNumber
		return nil
	}
	b := v.rest[:n]
	v.rest = v.rest[n:]
	return b
}

var errNumber = errors.New("its record has a number that is cut off or too large")
