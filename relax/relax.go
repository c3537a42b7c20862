// Package relax bounds the corpus L0 energy of package am from below, finds links that come close to
// the bound, and writes certificates of both that anyone can check.
//
// Solve is the search. Certificate.Verify is the check, which shares no code with it.
package relax

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/ilp"
)

// A Method is a way to search and to bound.
type Method string

// The methods. Each also runs plain alternating minimisation.
const (
	// Dual ascends a Lagrangian bound, and rounds its fractional solutions with annealing.
	Dual Method = "dual"
	// Branch runs Dual, and then branch and bound on its Lagrangian, which the certificate records. It is for
	// IBM-2 alone. It closes the gap on a dozen short pairs, and gains next to nothing on fifty.
	Branch Method = "branch"
	// Cuts is the paper's method: rounds of solving the linear relaxation, starting alternating
	// minimisation from its solution, and adding count cuts. It needs HiGHS.
	Cuts Method = "cuts"
	// MIP runs Dual and Cuts for part of the time, and then has HiGHS solve the integer programme.
	MIP Method = "mip"
	// AM is plain alternating minimisation alone. It gives no bound, and is the only method for the HMMs.
	AM Method = "am"
)

// The defaults of Options.
const (
	DefaultIterations = 1000
	DefaultRounds     = 50
	DefaultMaxMemory  = 8e9
)

// Options control Solve. The zero value runs Dual to its end.
type Options struct {
	// Method is Dual by default.
	Method Method
	// TimeLimit applies if it is positive. Unlike a deadline of the context, it is planned for:
	// Dual takes fewer and larger steps so that it finishes in time.
	TimeLimit time.Duration
	// Iterations is the most subgradient steps of Dual, by default DefaultIterations. Its other stages are in proportion.
	// For AM it is the most iterations for each model, by default am.DefaultIterations.
	Iterations int
	// Rounds is the most linear programmes that Cuts and MIP solve, by default DefaultRounds.
	// The first has no cuts.
	Rounds int
	// MaxMemory is the estimate, in bytes, above which a problem is refused with a *SizeError.
	// The default is DefaultMaxMemory.
	MaxMemory int64
	// Threads is the number of workers, by default one for each core. It does not affect the result,
	// unless the time limit does.
	Threads int
	// Progress, if not nil, is called after each step, on the caller's goroutine.
	Progress func(Progress)
}

// Progress is the best that a search has so far.
type Progress struct {
	Stage      string // what it is doing, in words for a user
	Elapsed    time.Duration
	Energy     float64 // +Inf at first
	Entries    int     // the size of the lexicon at that energy
	LowerBound float64 // −Inf at first; not yet checked
}

// A Stop says why a search ended.
type Stop string

// The reasons.
const (
	// Finished means that the gap closed, or that the method ran its course.
	Finished Stop = "finished"
	// OutOfTime means that the time limit ended or hurried the search. Another run may differ.
	OutOfTime Stop = "time limit"
	// Interrupted means that the context ended.
	Interrupted Stop = "interrupted"
)

// A Result is the outcome of Solve.
type Result struct {
	// Best has the lowest energy found, and Plain is what alternating minimisation reached by itself.
	Best, Plain am.Solution
	// PlainCutShort is set if the search ended before Plain had converged or run its iterations.
	PlainCutShort bool
	// LowerBound is at most the energy of every alignment. For AM it is −Inf. If it is above
	// Certificate.LowerBound, which only MIP allows, it rests on HiGHS's word.
	LowerBound float64
	// Optimal is set if LowerBound is within OptimalGap of Best.Energy.
	Optimal bool
	// Certificate holds Best and the highest bound that has a proof. It is nil for AM.
	Certificate *Certificate
	// Rounds has the linear programmes that were solved to the end.
	Rounds []Round
	Stop   Stop
}

// A Round is one solve of the linear relaxation.
type Round struct {
	Elapsed    time.Duration // since the search began
	Relaxation float64       // the optimum, by HiGHS's word
	LowerBound float64       // what its duals prove, which may be more
	Energy     float64       // what alternating minimisation reached from its solution
	Cuts       int           // the cuts that were added after it
}

// Solve minimises the energy of p and bounds it from below.
//
// The end of ctx is no error. Like the time limit, it gives the best links so far and a valid bound.
// Checking that bound takes about as long as five to ten steps of Dual, and cannot be interrupted.
func Solve(ctx context.Context, p *am.Problem, o Options) (*Result, error) {
	o.Method = cmp.Or(o.Method, Dual)
	if err := o.check(p); err != nil {
		return nil, err
	}
	s := newSearch(ctx, p, o)
	defer s.cancel()
	return s.finish(ctx, s.run())
}

func (s *search) run() error {
	switch s.Method {
	case Dual:
		return s.dual(1)
	case Branch:
		return s.branch()
	case MIP:
		return s.mip()
	}
	if err := s.minimize(s.plainIterations()); err != nil || s.Method == AM {
		return err
	}
	_, err := s.cutRounds(1)
	return err
}

func (o Options) check(p *am.Problem) error {
	switch {
	case !slices.Contains([]Method{Dual, Branch, Cuts, MIP, AM}, o.Method):
		return fmt.Errorf("unknown method %q: use %s, %s, %s, %s or %s", o.Method, Dual, Branch, Cuts, MIP, AM)
	case o.Iterations < 0 || o.Rounds < 0 || o.MaxMemory < 0:
		return fmt.Errorf("the iterations (%d), rounds (%d) and memory (%d) cannot be negative", o.Iterations, o.Rounds, o.MaxMemory)
	case o.Method == AM:
		return nil
	case p.Objective() != am.IBM1 && p.Objective() != am.IBM2:
		return fmt.Errorf("the objective %s has no bound: use the method %s", p.Objective(), AM)
	case o.Method == Branch && p.Objective() != am.IBM2:
		return fmt.Errorf("the method %s is for the objective %s alone", Branch, am.IBM2)
	}
	if err := checkSize(p, o.Method, cmp.Or(o.MaxMemory, DefaultMaxMemory)); err != nil || o.Method == Dual || o.Method == Branch {
		return err
	}
	return ilp.Available()
}

// countLinks returns the number of possible links.
func countLinks(c *corpus.Corpus) (links int64) {
	for k := range c.Len() {
		links += int64(len(c.Pair(k).Target)) * int64(len(c.Pair(k).Source)+1)
	}
	return links
}
