package main

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// allPairs asks head or joined for the whole of a data set.
const allPairs = math.MaxInt

// A dataSet is a corpus in two files, whose first pairs have gold links. English is the source.
type dataSet struct {
	name                 string
	source, target, gold string // paths
}

// sharedPath returns the path of a file or folder under --shared, which must exist.
func (b *bench) sharedPath(parts ...string) (string, error) {
	if b.shared == "" {
		return "", errors.New("name the data folder with --shared or $EXALIGN_SHARED")
	}
	path, err := filepath.Abs(filepath.Join(b.shared, filepath.Join(parts...)))
	if err != nil {
		return "", err
	}
	_, err = os.Stat(path)
	return path, err
}

// dataSet finds the files of data/name.
func (b *bench) dataSet(name string) (dataSet, error) {
	dir, err := b.sharedPath("data", name)
	if err != nil {
		return dataSet{}, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return dataSet{}, err
	}
	var english, other []string
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if strings.TrimSuffix(entry.Name(), ".gz") == "corpus.en" {
			english = append(english, path)
		} else if strings.HasPrefix(entry.Name(), "corpus.") {
			other = append(other, path)
		}
	}
	if len(english) != 1 || len(other) != 1 {
		return dataSet{}, fmt.Errorf("%s must hold corpus.en and one other corpus.LANGUAGE, plain or gzipped", dir)
	}
	return dataSet{name: name, source: english[0], target: other[0], gold: filepath.Join(dir, "gold")}, nil
}

// gizaRun returns the prefix of the run in giza-runs/name, as audit --giza takes it.
func (b *bench) gizaRun(name string) (string, error) {
	dir, err := b.sharedPath("giza-runs", name)
	if err != nil {
		return "", err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	for _, entry := range entries {
		if prefix, ok := strings.CutSuffix(entry.Name(), ".gizacfg"); ok {
			return filepath.Join(dir, prefix), nil
		}
	}
	return "", fmt.Errorf("%s has no .gizacfg file", dir)
}

// head writes the first n pairs of d and their gold links to the scratch folder, uncompressed.
func (b *bench) head(d dataSet, n int) (dataSet, error) {
	stem := b.temp(fmt.Sprintf("%s-%d", d.name, n))
	part := dataSet{name: d.name, source: stem + ".source", target: stem + ".target", gold: stem + ".gold"}
	return part, errors.Join(
		pasteLines(part.source, n, d.source),
		pasteLines(part.target, n, d.target),
		pasteLines(part.gold, n, d.gold))
}

// joined writes the first n pairs of d to the scratch folder as "source ||| target" lines.
func (b *bench) joined(d dataSet, n int) (string, error) {
	path := b.temp(fmt.Sprintf("%s-%d.joined", d.name, n))
	return path, pasteLines(path, n, d.source, d.target)
}

// pasteLines writes the first n lines of the inputs side by side, with " ||| " between them.
// It copies bytes as they are, so that every aligner is given the same ones.
func pasteLines(output string, n int, inputs ...string) error {
	var scanners []*bufio.Scanner
	for _, path := range inputs {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		var text io.Reader = file
		if strings.HasSuffix(path, ".gz") {
			if text, err = gzip.NewReader(file); err != nil {
				return fmt.Errorf("%s: %w", path, err)
			}
		}
		scanners = append(scanners, bufio.NewScanner(text))
	}
	file, err := os.Create(output)
	if err != nil {
		return err
	}
	if err := errors.Join(paste(file, n, scanners), file.Close()); err != nil {
		return fmt.Errorf("%s: %w", strings.Join(inputs, " and "), err)
	}
	return nil
}

func paste(out io.Writer, n int, scanners []*bufio.Scanner) error {
	w := bufio.NewWriter(out)
	for range n {
		var sides []string
		for _, s := range scanners {
			if s.Scan() {
				sides = append(sides, s.Text())
			} else if s.Err() != nil {
				return s.Err()
			}
		}
		if len(sides) == 0 {
			break
		}
		if len(sides) < len(scanners) {
			return errors.New("the line counts differ")
		}
		fmt.Fprintln(w, strings.Join(sides, " ||| "))
	}
	return w.Flush()
}
