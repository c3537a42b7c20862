package exalign

import (
	"context"
	"fmt"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/output"
)

// EvaluateOptions control Evaluate. Gold and Links are required.
type EvaluateOptions struct {
	Gold Gold
	// Links names the file of links to score, in any form that corpus.ReadLinks takes. For links in memory, use corpus.Evaluate.
	Links string
	// Text, if given, is the corpus. It shows how the gold links count, and which pairs they belong to.
	Text Text
	// Alpha is the weight of precision in FAlpha, from 0 to 1. If it is nil, the weight is 0.5.
	Alpha *float64

	// Threads and Progress are as in the other jobs, but this one is too short to use them.
	Threads  int
	Warn     func(string)
	Progress func(Progress)
}

// An EvaluateResult has the scores as fractions of 1. corpus.Score defines them.
type EvaluateResult struct {
	AER       float64 `json:"aer"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
	F1        float64 `json:"f1"`
	Alpha     float64 `json:"alpha"`
	FAlpha    float64 `json:"f_alpha"`
	// Pairs were scored. They have Links links, and Sure sure gold links.
	Pairs int `json:"pairs"`
	Links int `json:"links"`
	Sure  int `json:"sure"`
}

// Evaluate scores the links of as many pairs as have gold links.
func Evaluate(ctx context.Context, o EvaluateOptions) (EvaluateResult, error) {
	alpha := 0.5
	if o.Alpha != nil {
		alpha = *o.Alpha
	}
	if inRange := alpha >= 0 && alpha <= 1; !inRange {
		return EvaluateResult{}, option.Errorf("option Alpha must be from 0 to 1, not %v", alpha)
	}
	if !o.Gold.given() || o.Links == "" {
		return EvaluateResult{}, option.Errorf("both the gold links and the links are needed")
	}
	if err := output.Check(append([]string{o.Gold.Path, o.Links}, o.Text.Paths...)); err != nil {
		return EvaluateResult{}, err
	}
	gold, links, err := o.read(ctx)
	if err != nil {
		return EvaluateResult{}, err
	}
	s := corpus.Evaluate(gold, links)
	return EvaluateResult{
		AER: s.AER(), Precision: s.Precision(), Recall: s.Recall(), F1: s.F1(), Alpha: alpha, FAlpha: s.F(alpha),
		Pairs: s.Pairs, Links: s.Links, Sure: s.Sure,
	}, nil
}

func (o EvaluateOptions) read(ctx context.Context) (gold corpus.Gold, links []corpus.Links, err error) {
	reading := o.Gold.GoldOptions
	if reading.Warn == nil {
		reading.Warn = o.Warn
	}
	if o.Text.given() {
		if reading.Corpus, err = o.Text.read(ctx, o.Warn); err != nil {
			return nil, nil, err
		}
	}
	if o.Gold.Links == nil {
		return corpus.ReadGoldAndLinks(ctx, o.Gold.Path, o.Links, reading) //nolint:staticcheck // deprecated in favour of this job
	}
	if gold, err = o.Gold.read(ctx, reading.Corpus, o.Warn); err != nil {
		return nil, nil, err
	}
	links, err = corpus.ReadLinks(ctx, o.Links, len(gold), reading.LinkOptions)
	if err == nil && len(links) < len(gold) {
		err = fmt.Errorf("%s ends at line %d, but the gold links go on to pair %d", textio.Name(o.Links), len(links), len(gold))
	}
	return gold, links, err
}
