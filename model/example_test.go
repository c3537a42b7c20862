package model_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
)

func ExampleLoad() {
	m, err := model.Load("testdata/v1/default.model")
	if err != nil {
		log.Fatal(err)
	}
	aligner, err := m.NewAligner(model.AlignOptions{})
	if err != nil {
		log.Fatal(err)
	}
	a := aligner.AlignPair(corpus.TextPair{Source: strings.Fields("the zebra is small ."), Target: strings.Fields("la cebra es pequeña .")})
	fmt.Println(a.Links, "with", a.Unknown, "new words")
	// Output: 0-0 1-1 2-2 3-3 4-4 with 2 new words
}
