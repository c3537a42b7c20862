package relax

import (
	"context"
	"fmt"
	"math"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/relax/internal/checker"
)

// OptimalGap is the largest difference, in nats, between an energy and a bound that counts as closed.
const OptimalGap = checker.OptimalGap

// ErrOtherCorpus matches, under [errors.Is], the error of Verify for a certificate of another text.
var ErrOtherCorpus = checker.ErrOtherCorpus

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
	links                 []string       // one line for each pair
	branches              []checker.Node // empty unless the method Branch gained by them
	multipliers           checker.Multipliers
}

// A Verdict is what Verify found by itself.
type Verdict struct {
	Energy     float64
	LowerBound float64
	Optimal    bool // the two differ by at most OptimalGap
}

// newCertificate returns a certificate of some links that claims no bound yet.
func newCertificate(p *am.Problem, best am.Solution) *Certificate {
	text := p.Corpus()
	c := &Certificate{
		Objective: p.Objective(), Lambda: p.Lambda(), Dictionary: p.Dictionary(), Lowercase: text.Lowercased(), MaxLength: 1,
		Energy: best.Energy, corpusHash: checker.HashCorpus(text),
	}
	if text.Skipped().Long == 0 {
		c.MaxLength = corpus.DefaultMaxLength
	}
	for k := range text.Len() {
		c.MaxLength = max(c.MaxLength, len(text.Pair(k).Source), len(text.Pair(k).Target))
		c.links = append(c.links, best.Alignment.Links(k).String())
	}
	c.linksHash = checker.HashLines(c.links)
	return c
}

// Verify recomputes the energy of the links and the bound of the multipliers, without any search or
// solver. It returns an error with the reason unless the certificate is of this corpus, its energy
// is right, and its bound is proven. Threads is the number of workers, or 0 for one on each core.
func (c *Certificate) Verify(ctx context.Context, text *corpus.Corpus, threads int) (Verdict, error) {
	if err := c.checkFields(); err != nil {
		return Verdict{}, err
	}
	claims := checker.Claims{
		Settings: c.settings(), CorpusHash: c.corpusHash, LinksHash: c.linksHash, Links: c.links,
		Tree: c.branches, Multipliers: c.multipliers, Energy: c.Energy, LowerBound: c.LowerBound,
	}
	verdict, err := claims.Check(ctx, text, threads)
	return Verdict(verdict), err
}

func (c *Certificate) settings() checker.Settings {
	s := checker.Settings{Objective: string(c.Objective), Lambda: c.Lambda}
	for _, entry := range c.Dictionary {
		s.Dictionary = append(s.Dictionary, checker.Entry(entry))
	}
	return s
}

func (c *Certificate) checkFields() error {
	if c.MaxLength < 1 || c.MaxLength > math.MaxInt16 {
		return fmt.Errorf("its max_length is %d, but must be from 1 to %d", c.MaxLength, math.MaxInt16)
	}
	return c.settings().Validate()
}
