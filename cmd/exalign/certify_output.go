package main

import (
	"fmt"
	"io"

	"github.com/exalign/exalign"
)

// printCorpusBound prints what certify and verify both say: the whole problem, an energy and its bound.
func printCorpusBound(w io.Writer, b exalign.CorpusBound, pairs, skipped int) {
	fmt.Fprintf(w, "problem      %s, lambda %g, %d pairs", b.Objective, b.Lambda, pairs)
	if skipped > 0 {
		fmt.Fprintf(w, " (%d skipped)", skipped)
	}
	dictionary := "no dictionary"
	if b.DictionaryEntries > 0 {
		dictionary = fmt.Sprintf("dictionary of %d", b.DictionaryEntries)
	}
	fmt.Fprintf(w, "\nsettings     lowercase %v, max-length %d, %s\n", b.Lowercase, b.MaxLength, dictionary)
	fmt.Fprintf(w, "energy       %.4f\n", b.Energy)
	if b.LowerBound == nil {
		fmt.Fprintln(w, "lower bound  none")
		return
	}
	fmt.Fprintf(w, "lower bound  %.4f\ngap          %.4f nats", *b.LowerBound, *b.Gap)
	if b.Ratio != nil {
		fmt.Fprintf(w, ", ratio %.5f", *b.Ratio)
	}
	fmt.Fprintf(w, "\noptimal      %s\n", map[bool]string{true: "yes", false: "not proven"}[b.Optimal])
}

func printCertified(w io.Writer, r exalign.CertifyResult) {
	if len(r.Rounds) > 0 {
		fmt.Fprintf(w, "%5s %14s %14s %14s %10s %8s\n", "round", "LP bound", "lower bound", "energy", "cuts added", "seconds")
		for n, round := range r.Rounds {
			fmt.Fprintf(w, "%5d %14.4f %14.4f %14.4f %10d %8.1f\n", n+1, round.LPBound, round.LowerBound, round.Energy, round.Cuts, round.Seconds)
		}
		fmt.Fprintln(w)
	}
	printCorpusBound(w, r.CorpusBound, r.Pairs, r.Skipped)
	fmt.Fprintf(w, "plain AM     %.4f\nlexicon      %d word pairs (plain AM %d)\n", r.AMEnergy, r.Entries, r.AMEntries)
	if r.AER != nil {
		fmt.Fprintf(w, "AER          %.4f (plain AM %.4f)\n", *r.AER, *r.AMAER)
	}
	fmt.Fprintf(w, "time         %.1f s, method %s\n", r.Seconds, r.Method)
	for _, note := range r.Notes {
		fmt.Fprintln(w, note)
	}
}
