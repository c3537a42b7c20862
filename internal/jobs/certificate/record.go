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

// A Record is the claim and the proof for one pair in one direction, still encoded.
type Record []byte

// A Verifier checks records. It reuses its memory, and serves one goroutine at a time. The zero value is ready.
type Verifier struct {
	checker.Checker

	rest        []byte // of the record
	err         error  // the first fault in it
	alignment   []int
	multipliers []float64
}

// Verify checks that the record is that of the pair with the given number and costs, and that its tree proves its claim.
// The next call overwrites the claim's alignment.
func (v *Verifier) Verify(ctx context.Context, r Record, number int, p *checker.Problem) (claim checker.Claim, err error) {
	v.rest, v.err = r, nil
	l, m := len(p.Link)-1, len(p.Link[0])
	itsNumber, itsL, itsM := v.number(), v.number(), v.number()
	claim.Cost, claim.Bound = v.float(), v.float()
	switch {
	case v.err != nil:
		return claim, v.err
	case itsNumber != number:
		return claim, fmt.Errorf("the next proof is that of pair %d", itsNumber)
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
	if err := v.Check(ctx, p, claim, v.node); err != nil {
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
