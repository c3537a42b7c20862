package audit

import (
	"cmp"
	"fmt"

	"github.com/exalign/exalign/internal/jobs/giza"
)

// A scoreCheck counts how often one source's tables fail to fit the scores that GIZA++ printed.
type scoreCheck struct {
	source                       Source
	pairs, mismatches, untrained int
	first                        error
}

// add counts an outcome. It fails as soon as the tables are plainly the wrong ones.
func (c *scoreCheck) add(o *Outcome) error {
	if o.untrained {
		c.untrained++
	}
	if o.Skipped() {
		return nil
	}
	c.pairs++
	if o.mismatch != nil {
		c.mismatches++
		c.first = cmp.Or(c.first, o.mismatch)
	}
	if c.pairs < giza.MismatchSample {
		return nil
	}
	return c.judge()
}

func (c *scoreCheck) judge() error {
	if c.mismatches == 0 {
		return nil
	}
	return c.source.checkTables(c.first, c.mismatches, c.pairs)
}

// finish judges all the pairs, and warns of the exceptions.
func (c *scoreCheck) finish(warn func(string)) error {
	if err := c.judge(); err != nil {
		return err
	}
	if c.mismatches > 0 && !c.source.ClimbedHere() {
		warn(fmt.Sprintf("%v; the tables do not reproduce %d of %d scores", c.first, c.mismatches, c.pairs))
	}
	if c.untrained > 0 {
		warn(fmt.Sprintf("pairs of weight 0 that were skipped, since the run wrote no tables for some of their words: %d", c.untrained))
	}
	return nil
}
