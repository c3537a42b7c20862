package giza

import (
	"context"
	"fmt"
	"math"

	"github.com/exalign/exalign/internal/ground/textio"
)

// perplexityTolerance is the relative gap between two perplexities that their six digits explain.
const perplexityTolerance = 2e-5

// A perplexity is one iteration's line of a .perp file.
type perplexity struct {
	pairs   int     // in the training corpus, with those that have an empty side
	viterbi float64 // of the alignments, or 0 if it is not known
}

// readPerplexity returns the line of the iteration that made the alignments.
// The file is optional: without a readable one the result is zero.
func (r *Run) readPerplexity(ctx context.Context) perplexity {
	var lines []perplexity
	if path := find(r.prefix + ".perp"); path != "" {
		_, _ = eachLine(ctx, path, "", func(in *textio.Reader) error {
			var fields [8][]byte
			split(in.Bytes(), fields[:])
			if pairs, ok := parseCount(fields[0]); ok {
				viterbi, _ := parseNumber(fields[6], math.MaxFloat64)
				lines = append(lines, perplexity{pairs, viterbi})
			}
			return nil
		})
	}
	if len(lines) == 0 {
		return perplexity{}
	}
	return lines[max(len(lines)-1-(r.config.iterations-r.iteration), 0)]
}

// TrainingPairs returns the number of pairs that the run's .perp file says it trained on, or 0.
func (r *Run) TrainingPairs(ctx context.Context) int { return r.readPerplexity(ctx).pairs }

// Doubt returns a warning if the stream, which has ended, had fewer pairs than the run trained on. Otherwise it returns "".
//
// GIZA++ skips a pair with an empty side. Such a pair adds nothing to the perplexity, so if the
// pairs that were read give the perplexity that the run reported, no other pair is missing.
func (s *Stream) Doubt(ctx context.Context) string {
	reported := s.run.readPerplexity(ctx)
	if reported.pairs <= s.last {
		return ""
	}
	if found := math.Exp(-s.logScores / float64(s.targetWords)); math.Abs(found-reported.viterbi) <= perplexityTolerance*found {
		return fmt.Sprintf("%s is whole, but has no entry for the pairs with an empty side (%d of %d), so its numbers may fall behind the lines of the corpus",
			s.run.Name(), reported.pairs-s.count, reported.pairs)
	}
	return fmt.Sprintf("%s ends at pair %d, but the run's .perp file counts %d pairs: it may be cut off, unless the others have an empty side",
		s.run.Name(), s.last, reported.pairs)
}
