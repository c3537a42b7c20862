package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/exalign/exalign/corpus"
)

// A corpusFormat writes pairs of sentences to memory.
type corpusFormat struct {
	name  string
	write func(w io.Writer, pairs [][]string) error
	flags []string
}

var corpusFormats = []corpusFormat{
	{name: "Bars", write: writeBars},
	{name: "Bars, with `--tokenize`", write: writeBars, flags: []string{"--tokenize"}},
	{name: "CSV", write: func(w io.Writer, pairs [][]string) error {
		return csv.NewWriter(w).WriteAll(append([][]string{{"en", "fr"}}, pairs...))
	}},
	{name: "JSON Lines", write: writeJSONLines},
	{name: "TMX", write: writeTMX},
	{name: "Bars in zstd", write: compressed(func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) })},
	{name: "Bars in xz", write: compressed(func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) })},
}

func writeBars(w io.Writer, pairs [][]string) error {
	for _, p := range pairs {
		if _, err := fmt.Fprintf(w, "%s ||| %s\n", p[0], p[1]); err != nil {
			return err
		}
	}
	return nil
}

func writeJSONLines(w io.Writer, pairs [][]string) error {
	encoder := json.NewEncoder(w)
	for _, p := range pairs {
		if err := encoder.Encode(map[string]string{"source": p[0], "target": p[1]}); err != nil {
			return err
		}
	}
	return nil
}

func writeTMX(w io.Writer, pairs [][]string) error {
	type variant struct {
		Language string `xml:"xml:lang,attr"`
		Segment  string `xml:"seg"`
	}
	type unit struct {
		Variants []variant `xml:"tuv"`
	}
	var document struct {
		XMLName xml.Name `xml:"tmx"`
		Units   []unit   `xml:"body>tu"`
	}
	for _, p := range pairs {
		document.Units = append(document.Units, unit{[]variant{{"en", p[0]}, {"fr", p[1]}}})
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", " ")
	return encoder.Encode(document)
}

func compressed(open func(io.Writer) (io.WriteCloser, error)) func(io.Writer, [][]string) error {
	return func(w io.Writer, pairs [][]string) error {
		packer, err := open(w)
		if err != nil {
			return err
		}
		return errors.Join(writeBars(packer, pairs), packer.Close())
	}
}

// formatsTable streams the same pairs in each format through check, with a blank line of links for each.
func formatsTable(b *bench) error {
	d, err := b.dataSet("hansards-100k")
	if err != nil {
		return err
	}
	text, err := corpus.Read(b.ctx, []string{d.source, d.target}, corpus.ReadOptions{})
	if err != nil {
		return err
	}
	pairs := make([][]string, text.Len())
	for k := range pairs {
		pairs[k] = []string{strings.Join(text.Text(k).Source, " "), strings.Join(text.Text(k).Target, " ")}
	}
	var rows [][]string
	for _, format := range corpusFormats {
		row := []string{format.name}
		for _, n := range []int{10_000, 100_000} {
			m, err := measureFormat(b, format, pairs[:n])
			if err != nil {
				return err
			}
			row = append(row, formatSeconds(m.cpu), formatMemory(m.peak))
		}
		rows = append(rows, row)
	}
	b.printTable([]string{"Format", "CPU time, 10,000 pairs", "Peak memory", "CPU time, 100,000 pairs", "Peak memory"}, rows)
	return nil
}

func measureFormat(b *bench, format corpusFormat, pairs [][]string) (measurement, error) {
	var content bytes.Buffer
	if err := format.write(&content, pairs); err != nil {
		return measurement{}, err
	}
	text, links := b.temp("formatted"), b.temp("blank.links")
	if err := errors.Join(os.WriteFile(text, content.Bytes(), 0o600), os.WriteFile(links, bytes.Repeat([]byte("\n"), len(pairs)), 0o600)); err != nil {
		return measurement{}, err
	}
	return b.exalign(slices.Concat([]string{"check", text, links}, format.flags)...)
}

// phrasesTable extracts phrase pairs from the default aligner's links, with so little memory that both sizes need temporary files.
func phrasesTable(b *bench) error {
	const memory = 32
	whole, err := b.dataSet("hansards-100k")
	if err != nil {
		return err
	}
	var rows [][]string
	for _, n := range []int{5_000, 50_000} {
		d, err := b.head(whole, n)
		if err != nil {
			return err
		}
		links, table := b.temp("phrases.links"), b.temp("phrases")
		if _, err := b.exalign("align", d.source, d.target, "-o", links); err != nil {
			return err
		}
		m, err := b.exalign("phrases", d.source, d.target, links, "--memory", strconv.Itoa(memory), "-o", table)
		if err != nil {
			return err
		}
		content, err := os.ReadFile(table)
		if err != nil {
			return err
		}
		rows = append(rows, []string{formatCount(n), formatCount(bytes.Count(content, []byte("\n"))), formatMemory(int64(len(content))), formatSeconds(m.cpu), formatMemory(m.peak)})
	}
	b.printTable([]string{"Sentence pairs", "Phrase pairs", "Size of the table", "CPU time", "Peak memory"}, rows)
	return nil
}
