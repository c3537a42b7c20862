package main

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/exalign/exalign/corpus"
)

func BenchmarkReadCorpus(b *testing.B) {
	d, err := (&bench{shared: os.Getenv("EXALIGN_SHARED")}).dataSet("hansards-100k")
	if err != nil {
		b.Skip(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := corpus.Read(b.Context(), []string{d.source, d.target}, corpus.ReadOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkSymmetrize(b *testing.B) {
	const pairs = 1000
	rng := rand.New(rand.NewPCG(1, 1))
	var forward, reverse [pairs]corpus.Links
	for k := range pairs {
		forward[k], reverse[k] = syntheticLinks(rng)
	}
	b.ReportAllocs()
	for k := 0; b.Loop(); k = (k + 1) % pairs {
		corpus.Symmetrize(forward[k], reverse[k], corpus.GrowDiagFinalAnd)
	}
}
