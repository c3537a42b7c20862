package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"
)

func alignSizeTable(b *bench) error {
	var rows [][]string
	for _, input := range []struct {
		name   string
		copies int
	}{{"hansards-100k", 1}, {"hansards-full", 1}, {"hansards-full", 10}} {
		row, err := b.sizeRow(input.name, input.copies)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	b.printTable([]string{"Input", "Pairs", "Trained on", "AER", "CPU time", "CPU time for a million pairs", "Memory"}, rows)
	return nil
}

// sizeRow pipes copies of a set into align. The error rate is that of the first copy's gold pairs.
func (b *bench) sizeRow(name string, copies int) ([]string, error) {
	d, err := b.dataSet(name)
	if err != nil {
		return nil, err
	}
	joined, err := b.joined(d, allPairs)
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(joined)
	if err != nil {
		return nil, err
	}
	readers := make([]io.Reader, copies)
	for n := range readers {
		readers[n] = bytes.NewReader(text)
	}
	var result struct {
		Pairs     int `json:"pairs"`
		TrainedOn int `json:"trained_on"`
	}
	program, err := b.exalignPath()
	if err != nil {
		return nil, err
	}
	links := b.temp("size.links")
	m, err := b.measure(command{path: program, args: []string{"align", "-", "-o", links, "--json"}, piped: io.MultiReader(readers...)})
	if err == nil {
		err = json.Unmarshal(m.stdout, &result)
	}
	if err != nil {
		return nil, err
	}
	label := "`" + name + "`"
	if copies > 1 {
		label += fmt.Sprintf(", %d times", copies)
	}
	aer, err := b.aer(d.gold, links)
	return []string{
		label, formatCount(result.Pairs), formatCount(result.TrainedOn), fmt.Sprintf("%.2f", 100*aer),
		formatSeconds(m.cpu), formatSeconds(m.cpu * 1e6 / time.Duration(result.Pairs)), formatMemory(m.peak),
	}, err
}
