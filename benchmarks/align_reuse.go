package main

import (
	"fmt"
	"os"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

var alignUseTables = []table{
	{name: "align-reuse", about: "Aligning new text with a saved model", run: alignReuseTable},
	{name: "align-threshold", about: "Precision and recall by threshold", run: alignThresholdTable},
	{name: "align-filter", about: "The manual's recipe for removing copies and mismatched pairs", run: alignFilterTable},
	{name: "align-size", about: "Up to eleven million pairs through a pipe", run: alignSizeTable},
}

func alignReuseTable(b *bench) error {
	var rows [][]string
	for _, name := range goldSets() {
		row, err := b.reuseRow(name)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	b.printTable([]string{"Set", "AER on unseen pairs", "Model file", "Start and load", "Pairs per second", "Memory"}, rows)
	return nil
}

// reuseRow trains without the gold pairs. It times the saved model on no input, and on the whole set.
func (b *bench) reuseRow(name string) ([]string, error) {
	d, err := b.dataSet(name)
	if err != nil {
		return nil, err
	}
	text, gold, err := b.load(name)
	if err != nil {
		return nil, err
	}
	result, err := train.Train(b.ctx, corpus.New(pairsOf(text, len(gold), text.Len())), train.Options{})
	if err != nil {
		return nil, err
	}
	path := b.temp("reuse.model")
	if err := result.Model.Save(b.ctx, path); err != nil {
		return nil, err
	}
	file, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	idle, err := b.exalign("align", "--model", path, "-")
	if err != nil {
		return nil, err
	}
	r, err := b.align(d, "--model", path)
	return []string{
		"`" + name + "`", formatPercent(r.aer), threeDigits(float64(file.Size())/1e6) + " MB", formatSeconds(idle.wall),
		formatCount(int(float64(text.Len()) / r.wall.Seconds())), formatMemory(r.peak),
	}, err
}

func alignThresholdTable(b *bench) error {
	text, gold, err := b.load("czech")
	if err != nil {
		return err
	}
	result, err := train.Train(b.ctx, text, train.Options{})
	if err != nil {
		return err
	}
	var rows [][]string
	for _, threshold := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		s, err := b.score(result.Model, text, gold, model.AlignOptions{Threshold: threshold})
		if err != nil {
			return err
		}
		rows = append(rows, []string{fmt.Sprint(threshold), formatPercent(s.Precision()), formatPercent(s.Recall()), formatPercent(s.AER())})
	}
	b.printTable([]string{"`--threshold`", "Precision", "Recall", "AER"}, rows)
	return nil
}
