package checker

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

const (
	// OptimalGap is the largest difference, in nats, between an energy and a bound that counts as closed.
	OptimalGap = 1e-4
	// energyTolerance is how far two computations of an energy may differ, as a part of 1 + the energy.
	energyTolerance = 1e-9
	// maxLambda is the largest penalty. Bound relies on its being neither negative nor huge.
	maxLambda = 1e6
)

// ErrOtherCorpus is wrapped by the error for claims about another text.
var ErrOtherCorpus = errors.New("it is for another corpus")

// Settings define the energy of any corpus.
type Settings struct {
	Objective  string // "ibm1" or "ibm2"
	Lambda     float64
	Dictionary []Entry
}

// An Entry is a pair of words that carries no penalty.
type Entry struct{ Source, Target string }

// Validate returns an error if the settings define no energy that can be checked.
func (s Settings) Validate() error {
	if s.Objective != "ibm1" && s.Objective != "ibm2" {
		return fmt.Errorf("its objective is %s, but must be ibm1 or ibm2", textio.Quote(s.Objective))
	}
	if !(s.Lambda >= 0 && s.Lambda <= maxLambda) {
		return fmt.Errorf("its lambda is %v, but must be from 0 to %.0f", s.Lambda, maxLambda)
	}
	return nil
}

// On returns the energy of a text under valid settings. An entry with a word that the text lacks has no effect.
func (s Settings) On(text *corpus.Corpus) Problem {
	p := Problem{Corpus: text, IBM2: s.Objective == "ibm2", Lambda: s.Lambda, Free: map[WordPair]bool{}}
	for _, entry := range s.Dictionary {
		e, knownSource := text.Source().Lookup(entry.Source)
		f, knownTarget := text.Target().Lookup(entry.Target)
		if knownSource && knownTarget {
			p.Free[WordPair{e, f}] = true
		}
	}
	return p
}

// Claims are the content of a certificate. None of it is trusted.
type Claims struct {
	Settings
	CorpusHash, LinksHash string
	Links                 []string // one line for each pair
	Tree                  []Node
	Multipliers           Multipliers
	Energy, LowerBound    float64
}

// A Verdict is what Check found by itself.
type Verdict struct {
	Energy, LowerBound float64
	Optimal            bool
}

// Check returns an error with the reason, unless the claims are about this text, their links have the
// claimed energy, and their multipliers prove the claimed bound.
func (c Claims) Check(ctx context.Context, text *corpus.Corpus, threads int) (Verdict, error) {
	if err := c.Validate(); err != nil {
		return Verdict{}, err
	}
	links, err := c.linksIn(text)
	if err != nil {
		return Verdict{}, err
	}
	problem := c.On(text)
	energy := max(0, problem.Energy(links))
	if !(math.Abs(c.Energy-energy) <= energyTolerance*(1+energy)) {
		return Verdict{}, fmt.Errorf("it claims the energy %v, but with its objective, lambda and dictionary its links have %v", c.Energy, energy)
	}
	if HashLines(c.Links) != c.LinksHash {
		return Verdict{}, errors.New("its links were changed: their hash differs")
	}
	sum, err := problem.TreeBound(ctx, c.Tree, c.Multipliers, threads)
	if err != nil {
		return Verdict{}, err
	}
	bound := sum.Stated()
	if !(c.LowerBound <= max(0, sum.Value-sum.Allowance())) {
		return Verdict{}, fmt.Errorf("it claims the lower bound %v, but its multipliers prove only %v", c.LowerBound, bound)
	}
	return Verdict{energy, bound, energy-bound <= OptimalGap}, nil
}

// linksIn checks that the claims are about this text, and returns their links as Problem.Energy takes them.
func (c Claims) linksIn(text *corpus.Corpus) ([][]int, error) {
	if len(c.Links) != text.Len() {
		return nil, fmt.Errorf("%w: it has links for %d pairs, and this one has %d", ErrOtherCorpus, len(c.Links), text.Len())
	}
	if HashCorpus(text) != c.CorpusHash {
		return nil, fmt.Errorf("%w: the hash of the text differs", ErrOtherCorpus)
	}
	links := make([][]int, len(c.Links))
	for k, line := range c.Links {
		alignment, err := parseLinks(line, text.Pair(k))
		if err != nil {
			return nil, fmt.Errorf("the links of pair %d: %w", k+1, err)
		}
		links[k] = alignment
	}
	return links, nil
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

// HashCorpus hashes a line for each pair, with spaces between the tokens and a tab between the sides.
func HashCorpus(c *corpus.Corpus) string {
	hash := sha256.New()
	for k := range c.Len() {
		pair := c.Text(k)
		fmt.Fprintf(hash, "%s\t%s\n", strings.Join(pair.Source, " "), strings.Join(pair.Target, " "))
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// HashLines hashes lines, each with a line break after it.
func HashLines(lines []string) string {
	hash := sha256.New()
	for _, line := range lines {
		fmt.Fprintln(hash, line)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
