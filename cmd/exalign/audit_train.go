package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/train"
)

// trainModel trains with a progress line, and warns of the pairs that needed special treatment.
func trainModel(c *cli.Context, text *corpus.Corpus, o train.Options) (*train.Result, error) {
	bar := newProgress(c)
	defer bar.clear()
	o.Progress = func(it train.Iteration) {
		bar.update(fmt.Sprintf("training (%s, model %s)", it.Direction, it.Model), it.Done, it.Total)
	}
	result, err := train.Train(c.Context, text, o)
	if err != nil {
		return nil, err
	}
	warnFellBack(c, result.FellBack)
	if result.Unproven > 0 {
		warnf(c, "exact searches that stopped at their limit and used the best alignment found: %d", result.Unproven)
	}
	return result, nil
}

func warnFellBack(c *cli.Context, pairs int) {
	if pairs > 0 {
		warnf(c, "pairs with sides too unequal for Models 3 and 4, which a simpler model aligned: %d", pairs)
	}
}
