package exalign

import (
	"context"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/jobs/output"
)

// SymmetrizeOptions control Symmetrize. Forward, Reverse and Output are required.
type SymmetrizeOptions struct {
	// Forward and Reverse name the files of links, in any form that corpus.ReadLinks takes.
	// For links in memory, use corpus.Symmetrize.
	Forward, Reverse string
	// Method is corpus.GrowDiagFinalAnd if it is nil.
	Method *corpus.Method
	// ReverseOrder says which side comes first in the links of Reverse. By default the source does,
	// unless both are A3 files and their sentences show otherwise.
	ReverseOrder corpus.Order
	// Output names the file to write; "-" is standard output.
	Output string

	// Threads and Progress are as in the other jobs, but this one goes as fast as it can read.
	Threads  int
	Warn     func(string)
	Progress func(Progress)
}

// A SymmetrizeResult counts what was written.
type SymmetrizeResult struct {
	Pairs int `json:"pairs"`
	Links int `json:"links"`
}

// Symmetrize combines the links of two directions pair by pair, and answers each line of a pipe as it arrives.
func Symmetrize(ctx context.Context, o SymmetrizeOptions) (SymmetrizeResult, error) {
	var result SymmetrizeResult
	method := corpus.GrowDiagFinalAnd
	if o.Method != nil {
		method = *o.Method
	}
	if _, err := corpus.ParseMethod(method.String()); err != nil {
		return result, option.Wrap(err)
	}
	if o.Forward == "" || o.Reverse == "" || o.Output == "" {
		return result, option.Errorf("the forward links, the reverse links and an output are needed")
	}
	if err := output.Check([]string{o.Forward, o.Reverse}, o.Output); err != nil {
		return result, err
	}
	out, err := output.CreateLinks(ctx, o.Output)
	if err != nil {
		return result, err
	}
	defer out.Discard()
	options := corpus.SymmetrizeOptions{
		LinkOptions:        corpus.LinkOptions{Warn: o.Warn},
		Method:             method,
		ReverseTargetFirst: o.ReverseOrder == corpus.TargetFirst,
		Idle:               out.Flush,
	}
	err = corpus.SymmetrizeFiles(ctx, o.Forward, o.Reverse, options, func(links corpus.Links) error {
		result.Pairs++
		result.Links += len(links)
		return out.WriteLinks(links)
	})
	if err != nil {
		return SymmetrizeResult{}, err
	}
	return result, out.Commit()
}
