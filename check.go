package exalign

import (
	"cmp"
	"context"
	"math"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/output"
)

// maxListedFaults is the number of pairs whose faults a CheckResult describes.
const maxListedFaults = 10

// CheckOptions control Check. Text and Links are required.
type CheckOptions struct {
	// Text is the corpus. Unless its MaxLength is set, no pair is skipped for its length.
	Text Text
	// Links names the file of links, in any form that corpus.ReadLinks takes.
	Links string

	// Threads is as in the other jobs, but this one goes as fast as it can read.
	Threads  int
	Warn     func(string)
	Progress func(Progress)
}

// A CheckResult says whether links fit their text.
type CheckResult struct {
	// Valid says that each pair has a line of links, and each link lies within its pair.
	Valid bool `json:"valid"`
	// Pairs are in the text, and Lines in the file of links.
	Pairs int `json:"pairs"`
	Lines int `json:"lines"`
	Links int `json:"links"`
	// Misfits counts the pairs with a link outside them, or for which an A3 file has other sentences.
	Misfits int `json:"misfits"`
	// Unlinked counts the pairs with words on both sides and no link. That is no fault.
	Unlinked int `json:"unlinked"`
	// Faults describe a difference in length and the first ten misfits, with file and line.
	Faults []string `json:"faults"`
	// Hint is a likely cause of the misfits, or is empty.
	Hint string `json:"hint"`
}

// Check tests whether a file of links fits a text, in constant memory. Links that do not fit are a
// result and no error. A line that cannot be read is an error.
func Check(ctx context.Context, o CheckOptions) (CheckResult, error) {
	if err := checkLinkedInputs(o.Text, o.Links); err != nil {
		return CheckResult{}, err
	}
	o.Text.MaxLength = cmp.Or(o.Text.MaxLength, math.MaxInt16)
	t, err := openLinked(ctx, o.Text, o.Links, o.Warn, o.Progress)
	if err != nil {
		return CheckResult{}, err
	}
	defer t.close()
	result := CheckResult{Faults: []string{}}
	var other otherReadings
	mismatch, err := t.each(func() error {
		links := t.links.Links()
		result.Links += len(links)
		if len(links) == 0 && !t.pair.Empty() {
			result.Unlinked++
		}
		other.add(t.pair, links)
		if misfit := t.links.Misfit(); misfit != nil {
			if result.Misfits++; result.Misfits <= maxListedFaults {
				result.Faults = append(result.Faults, misfit.Error())
			}
		}
		return nil
	})
	if err != nil {
		return CheckResult{}, err
	}
	if mismatch != nil {
		result.Faults = append([]string{mismatch.Error()}, result.Faults...)
	} else if result.Misfits > 0 {
		result.Hint = other.hint()
	}
	result.Valid, result.Pairs, result.Lines = len(result.Faults) == 0, t.pairs, t.lines
	return result, nil
}

func checkLinkedInputs(text Text, links string, outputs ...string) error {
	if err := text.check(); err != nil {
		return err
	}
	if links == "" {
		return option.Errorf("a file of links is needed")
	}
	return output.Check(append([]string{links}, text.Paths...), outputs...)
}

// otherReadings records which ways of reading the links have failed.
type otherReadings struct{ asWritten, fromOne, targetFirst, both bool }

func (failed *otherReadings) add(pair corpus.TextPair, links corpus.Links) {
	l, m := int32(len(pair.Source)), int32(len(pair.Target))
	for _, link := range links {
		i, j := link.Source, link.Target
		failed.asWritten = failed.asWritten || i >= l || j >= m
		failed.fromOne = failed.fromOne || min(i, j) == 0 || i > l || j > m
		failed.targetFirst = failed.targetFirst || j >= l || i >= m
		failed.both = failed.both || min(i, j) == 0 || j > l || i > m
	}
}

func (failed *otherReadings) hint() string {
	switch {
	case !failed.asWritten:
		return "GIZA++ leaves out the pairs with an empty side, which shifts the numbers of all later ones"
	case !failed.fromOne:
		return "all the links would fit if they counted from 1"
	case !failed.targetFirst:
		return "all the links would fit if they had the target first"
	case !failed.both:
		return "all the links would fit if they counted from 1 and had the target first"
	}
	return ""
}
