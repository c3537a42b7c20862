package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

var growthTables = []table{
	{name: "growth", about: "Time and memory at ten times the input", run: growthTable},
}

const (
	// growthFactor is how many times larger each case's second input is.
	growthFactor = 10
	growthData   = "hansards-100k"
)

// A growthCase is a command line, in which growthFile expands each $NAME for a number of pairs.
type growthCase struct {
	name  string
	pairs int // the usual size
	line  string
}

// growthCases run in order: later ones read the certificate, the model and the links of earlier ones.
// From 5,000 pairs on, ten times the pairs of hansards-100k are also ten times the words.
var growthCases = []growthCase{
	{"audit --giza", 10_000, "audit --giza $giza"},
	{"audit", 5_000, "audit $corpus"},
	{"certify --iterations 10", 5_000, "certify $corpus --iterations 10 --time-limit 0 --certificate $certificate"},
	{"verify", 5_000, "verify $certificate $corpus"},
	{"train", 5_000, "train $corpus -o $model"},
	{"align", 5_000, "align $corpus -o $links"},
	{"align --model", 5_000, "align --model $usualModel $corpus"},
	{"tune --trials 2 --schedule 1:3", 5_000, "tune $corpus --gold $gold --trials 2 --schedule 1:3"},
	{"lexicon", 5_000, "lexicon $model"},
	{"show", 5_000, "show $corpus --links $links --pair $pairs"},
	{"symmetrize", 100_000, "symmetrize $forward $reverse"},
	{"eval", 100_000, "eval $forward $reverse"},
}

func growthTable(b *bench) error {
	var rows [][]string
	for _, c := range growthCases {
		usual, err := b.measureGrowth(c, c.pairs)
		if err != nil {
			return err
		}
		large, err := b.measureGrowth(c, growthFactor*c.pairs)
		if err != nil {
			return err
		}
		memoryRatio := notMeasured
		if usual.peak > 0 {
			memoryRatio = formatRatio(float64(large.peak) / float64(usual.peak))
		}
		rows = append(rows, []string{
			"`" + c.name + "`", formatCount(c.pairs),
			formatSeconds(usual.cpu), formatSeconds(large.cpu), formatRatio(large.cpu.Seconds() / usual.cpu.Seconds()),
			formatMemory(usual.peak), formatMemory(large.peak), memoryRatio,
		})
	}
	b.printTable([]string{"Command", "Pairs", "CPU time", "At ten times", "Ratio", "Peak memory", "At ten times", "Ratio"}, rows)
	return nil
}

func (b *bench) measureGrowth(c growthCase, pairs int) (measurement, error) {
	args := strings.Fields(c.line)
	for k, arg := range args {
		if name, ok := strings.CutPrefix(arg, "$"); ok {
			var err error
			if args[k], err = b.growthFile(name, c.pairs, pairs); err != nil {
				return measurement{}, err
			}
		}
	}
	return b.exalignTo(b.temp("growth.out"), args...)
}

// growthFile returns the path of an input or output of the given size, or that size itself. It makes the inputs.
func (b *bench) growthFile(name string, usualPairs, pairs int) (string, error) {
	switch name {
	case "pairs":
		return strconv.Itoa(pairs), nil
	case "corpus":
		d, err := b.dataSet(growthData)
		if err != nil {
			return "", err
		}
		return b.joined(d, pairs)
	case "gold":
		return b.sharedPath("data", growthData, "gold")
	case "giza":
		return b.gizaHead(growthData, pairs)
	case "forward", "reverse":
		return b.repeatedLinks(name, pairs)
	case "usualModel":
		return b.growthFile("model", usualPairs, usualPairs)
	}
	return b.temp(fmt.Sprintf("growth-%d.%s", pairs, name)), nil
}

// repeatedLinks writes a file of links that repeats one direction's links of a small corpus.
func (b *bench) repeatedLinks(direction string, pairs int) (string, error) {
	const distinctPairs = 5_000
	text, err := b.growthFile("corpus", distinctPairs, distinctPairs)
	if err != nil {
		return "", err
	}
	path := b.temp("growth." + direction)
	if _, err := b.exalign("align", text, "--schedule", "1:3,2:2", "--direction", direction, "-o", path); err != nil {
		return "", err
	}
	links, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	return path, os.WriteFile(path, bytes.Repeat(links, pairs/distinctPairs), 0o600)
}

// gizaHead copies a GIZA++ run with all of its tables but only its first alignments, and returns the copy's prefix.
func (b *bench) gizaHead(name string, pairs int) (string, error) {
	const linesPerPair = 3
	prefix, err := b.gizaRun(name)
	if err != nil {
		return "", err
	}
	dir := b.temp(fmt.Sprintf("giza-%s-%d", name, pairs))
	if err := os.CopyFS(dir, os.DirFS(filepath.Dir(prefix))); err != nil {
		return "", err
	}
	prefix = filepath.Join(dir, filepath.Base(prefix))
	whole := prefix + ".A3.final.gz"
	if err := pasteLines(strings.TrimSuffix(whole, ".gz"), linesPerPair*pairs, whole); err != nil {
		return "", err
	}
	return prefix, os.Remove(whole)
}
