package relax

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/ilp"
)

// A SizeError refuses a problem before anything of its size is built.
type SizeError struct {
	Links         int64  // the possible links, each of which is a variable
	Needed, Limit int64  // bytes; the first is an estimate
	Instead       Method // the strongest method that fits
}

func (e *SizeError) Error() string {
	return fmt.Sprintf("the corpus is too large for this method: its %d possible links would need about %.0f MB of memory, and the limit is %.0f MB; use the method %s",
		e.Links, math.Ceil(float64(e.Needed)/1e6), float64(e.Limit)/1e6, e.Instead)
}

// The peak bytes for each possible link under IBM-1, rounded up from measurements. IBM-2 needs twice as many.
const (
	dualBytes   = 20
	treeBytes   = 600  // with the multipliers of every leaf
	modelBytes  = 500  // the programme alone
	solverBytes = 4000 // with HiGHS, and some rounds of cuts
)

// The most links that 32-bit numbers can index, in the dual and in the terms of a programme.
const (
	maxDualLinks  = math.MaxInt32
	maxModelLinks = math.MaxInt32 / 16
)

func checkSize(p *am.Problem, method Method, limit int64) error {
	switch method {
	case Dual:
		return fits(p, dualBytes, maxDualLinks, limit)
	case Branch:
		return fits(p, treeBytes, maxDualLinks, limit)
	}
	return fits(p, solverBytes, maxModelLinks, limit)
}

func fits(p *am.Problem, bytesPerLink, maxLinks, limit int64) error {
	links, factor := countLinks(p.Corpus()), int64(1)
	if p.Objective() == am.IBM2 {
		factor = 2
	}
	e := &SizeError{links, factor * bytesPerLink * links, min(limit, factor*bytesPerLink*maxLinks), AM}
	if e.Needed <= e.Limit {
		return nil
	}
	if factor*dualBytes*links <= limit && links <= maxDualLinks {
		e.Instead = Dual
	}
	return e
}

// Programme builds the integer programme of p, to be exported or solved elsewhere. It returns a
// *SizeError if that would take more than maxMemory bytes, for which 0 means DefaultMaxMemory.
func Programme(ctx context.Context, p *am.Problem, maxMemory int64) (*ilp.Corpus, error) {
	if err := fits(p, modelBytes, maxModelLinks, cmp.Or(maxMemory, DefaultMaxMemory)); err != nil {
		return nil, err
	}
	return ilp.NewCorpus(ctx, p)
}
