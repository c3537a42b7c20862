package relax

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/relax/internal/checker"
)

// OptimalGap is the largest difference, in nats, between an energy and a bound that counts as closed.
const OptimalGap = 1e-4

// energyTolerance is how far two computations of an energy may differ, as a part of 1 + the energy.
const energyTolerance = 1e-9

// A Certificate holds links with their energy, and the multipliers that prove a lower bound on the
// energy of all links. Its fields are claims until Verify has accepted it.
type Certificate struct {
	Objective  am.Objective
	Lambda     float64
	Dictionary []am.Entry
	// Lowercase and MaxLength are the corpus.ReadOptions that give the corpus as it was certified.
	Lowercase bool
	MaxLength int

	Energy     float64
	LowerBound float64

	corpusHash, linksHash string
	links                 []string // one line for each pair
	multipliers           checker.Multipliers
}

// A Verdict is what Verify found by itself.
type Verdict struct {
	Energy     float64
	LowerBound float64
	Optimal    bool // the two differ by at most OptimalGap
}

func newCertificate(p *am.Problem, best am.Solution, bound provenBound) *Certificate {
	text := p.Corpus()
	c := &Certificate{
		Objective: p.Objective(), Lambda: p.Lambda(), Dictionary: p.Dictionary(), Lowercase: text.Lowercased(), MaxLength: 1,
		Energy: best.Energy, LowerBound: bound.value, corpusHash: hashCorpus(text), multipliers: bound.multipliers,
	}
	if text.Skipped().Long == 0 {
		c.MaxLength = corpus.DefaultMaxLength
	}
	for k := range text.Len() {
		c.MaxLength = max(c.MaxLength, len(text.Pair(k).Source), len(text.Pair(k).Target))
		c.links = append(c.links, best.Alignment.Links(k).String())
	}
	c.linksHash = hashLines(c.links)
	return c
}

// hashCorpus hashes a line for each pair, with spaces between the tokens and a tab between the sides.
func hashCorpus(c *corpus.Corpus) string {
	hash := sha256.New()
	var line []byte
	side := func(words []corpus.Word, vocabulary *corpus.Vocabulary, end byte) {
		for n, w := range words {
			if n > 0 {
				line = append(line, ' ')
			}
			line = append(line, vocabulary.Text(w)...)
		}
		line = append(line, end)
	}
	for k := range c.Len() {
		line = line[:0]
		side(c.Pair(k).Source, c.Source(), '\t')
		side(c.Pair(k).Target, c.Target(), '\n')
		hash.Write(line)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func hashLines(lines []string) string {
	hash := sha256.New()
	w := bufio.NewWriter(hash)
	for _, line := range lines {
		fmt.Fprintln(w, line)
	}
	_ = w.Flush() // a hash takes everything
	return hex.EncodeToString(hash.Sum(nil))
}

// Verify recomputes the energy of the links and the bound of the multipliers, without any search or
// solver. It returns an error with the reason unless the certificate is of this corpus, its energy
// is right, and its bound is proven. Threads is the number of workers, or 0 for one on each core.
func (c *Certificate) Verify(ctx context.Context, text *corpus.Corpus, threads int) (Verdict, error) {
	if err := c.checkFields(); err != nil {
		return Verdict{}, err
	}
	if len(c.links) != text.Len() {
		return Verdict{}, fmt.Errorf("it is for another corpus: it has links for %d pairs, and this one has %d", len(c.links), text.Len())
	}
	if hashCorpus(text) != c.corpusHash {
		return Verdict{}, errors.New("it is for another corpus: the hash of the text differs")
	}
	links := make([][]int, len(c.links))
	for k, line := range c.links {
		var err error
		if links[k], err = parseLinks(line, text.Pair(k)); err != nil {
			return Verdict{}, fmt.Errorf("the links of pair %d: %w", k+1, err)
		}
	}
	problem := checkerProblem(text, c.Objective, c.Lambda, c.Dictionary)
	energy := max(0, problem.Energy(links))
	if !(math.Abs(c.Energy-energy) <= energyTolerance*(1+energy)) {
		return Verdict{}, fmt.Errorf("it claims the energy %v, but with its objective, lambda and dictionary its links have %v", c.Energy, energy)
	}
	if hashLines(c.links) != c.linksHash {
		return Verdict{}, errors.New("its links were changed: their hash differs")
	}
	sum, err := problem.Bound(ctx, c.multipliers, threads)
	if err != nil {
		return Verdict{}, err
	}
	bound := statedBound(sum)
	if !(c.LowerBound <= max(0, sum.Value-sum.Allowance())) {
		return Verdict{}, fmt.Errorf("it claims the lower bound %v, but its multipliers prove only %v", c.LowerBound, bound)
	}
	return Verdict{energy, bound, energy-bound <= OptimalGap}, nil
}

// statedBound takes off the allowance for rounding three times. Once makes the bound safe. The other
// two let a machine whose last bits differ accept it. No energy is negative.
func statedBound(sum checker.Sum) float64 { return max(0, sum.Value-3*sum.Allowance()) }

func (c *Certificate) checkFields() error {
	switch {
	case c.Objective != am.IBM1 && c.Objective != am.IBM2:
		return fmt.Errorf("its objective is %s, but must be %s or %s", textio.Quote(string(c.Objective)), am.IBM1, am.IBM2)
	case !(c.Lambda >= 0 && c.Lambda <= am.MaxLambda):
		return fmt.Errorf("its lambda is %v, but must be from 0 to %.0f", c.Lambda, am.MaxLambda)
	case c.MaxLength < 1 || c.MaxLength > math.MaxInt16:
		return fmt.Errorf("its max_length is %d, but must be from 1 to %d", c.MaxLength, math.MaxInt16)
	}
	return nil
}

// parseLinks returns each target word's source position, counted from 1, or 0 for NULL.
func parseLinks(line string, pair corpus.Pair) ([]int, error) {
	alignment := make([]int, len(pair.Target))
	for link := range strings.FieldsSeq(line) {
		source, target, _ := strings.Cut(link, "-")
		i, sourceErr := strconv.ParseUint(source, 10, 16)
		j, targetErr := strconv.ParseUint(target, 10, 16)
		switch {
		case sourceErr != nil || targetErr != nil:
			return nil, fmt.Errorf("%s is not a link", textio.Quote(link))
		case int(i) >= len(pair.Source) || int(j) >= len(pair.Target):
			return nil, fmt.Errorf("%d-%d lies outside a pair of %d and %d words", i, j, len(pair.Source), len(pair.Target))
		case alignment[j] != 0:
			return nil, fmt.Errorf("target word %d has two links", j)
		}
		alignment[j] = int(i) + 1
	}
	return alignment, nil
}

func checkerProblem(text *corpus.Corpus, objective am.Objective, lambda float64, dictionary []am.Entry) checker.Problem {
	p := checker.Problem{Corpus: text, IBM2: objective == am.IBM2, Lambda: lambda, Free: map[checker.WordPair]bool{}}
	for _, entry := range dictionary {
		e, knownSource := text.Source().Lookup(entry.Source)
		f, knownTarget := text.Target().Lookup(entry.Target)
		if knownSource && knownTarget {
			p.Free[checker.WordPair{Source: e, Target: f}] = true
		}
	}
	return p
}
