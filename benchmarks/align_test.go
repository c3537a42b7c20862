package main

import (
	"os"
	"testing"

	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// BenchmarkAligners times training and aligning on czech, for profiles.
func BenchmarkAligners(b *testing.B) {
	harness := &bench{ctx: b.Context(), shared: os.Getenv("EXALIGN_SHARED")}
	text, _, err := harness.load("czech")
	if err != nil {
		b.Skip(err)
	}
	for name, o := range map[string]train.Options{"default": {}, "model4": {Estimator: train.EM{}}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				result, err := train.Train(b.Context(), text, o)
				if err != nil {
					b.Fatal(err)
				}
				if _, err := harness.alignments(result.Model, text, model.AlignOptions{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
