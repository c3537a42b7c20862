package main

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/exalign/exalign/corpus"
)

var filesTables = []table{
	{name: "files", about: "Reading a corpus, and symmetrising", run: filesTable},
	{name: "formats", about: "Streaming each format of text, at ten times the size", run: formatsTable},
	{name: "phrases", about: "Extracting phrase pairs in bounded memory", run: phrasesTable},
}

func filesTable(b *bench) error {
	var rows [][]string
	for _, name := range []string{"hansards-100k", "hansards-full"} {
		d, err := b.dataSet(name)
		if err != nil {
			return err
		}
		// Beside reading the corpus, this command only scores a few hundred lines.
		m, err := b.exalign("eval", d.gold, d.gold, "--corpus", d.source, "--corpus", d.target)
		if err != nil {
			return err
		}
		rows = append(rows, filesRow("Read `"+name+"`, gzipped", m))
	}
	for _, pairs := range []int{100_000, 1_000_000} {
		more, err := symmetrizeRows(b, pairs)
		if err != nil {
			return err
		}
		rows = append(rows, more...)
	}
	b.printTable([]string{"Job", "Wall time", "CPU time", "Peak memory"}, rows)
	return nil
}

func filesRow(job string, m measurement) []string {
	return []string{job, formatSeconds(m.wall), formatSeconds(m.cpu), formatMemory(m.peak)}
}

// symmetrizeRows measures symmetrize, and atools if it is installed. The two must write the same bytes.
func symmetrizeRows(b *bench, pairs int) ([][]string, error) {
	rng := rand.New(rand.NewPCG(1, 1))
	var forwardText, reverseText []byte
	for range pairs {
		f, r := syntheticLinks(rng)
		forwardText, reverseText = append(f.AppendTo(forwardText), '\n'), append(r.AppendTo(reverseText), '\n')
	}
	forward, reverse := b.temp("forward.links"), b.temp("reverse.links")
	if err := errors.Join(os.WriteFile(forward, forwardText, 0o600), os.WriteFile(reverse, reverseText, 0o600)); err != nil {
		return nil, err
	}
	method := corpus.GrowDiagFinalAnd.String()
	ours, err := b.exalign("symmetrize", forward, reverse, "--method", method)
	rows := [][]string{filesRow("`symmetrize`, "+formatCount(pairs)+" pairs", ours)}
	if err != nil || b.fastAlign == "" {
		return rows, err
	}
	theirs, err := b.measure(command{path: filepath.Join(b.fastAlign, "atools"), args: []string{"-i", forward, "-j", reverse, "-c", method}})
	if err == nil && !bytes.Equal(ours.stdout, theirs.stdout) {
		err = errors.New("symmetrize and atools give different links")
	}
	return append(rows, filesRow("`atools`, the same", theirs)), err
}

// syntheticLinks returns the two directions of a pair of 5 to 35 words. Most links lie on or near
// the diagonal, one word in ten is linked anywhere, and one in ten but the first has no link.
func syntheticLinks(rng *rand.Rand) (forward, reverse corpus.Links) {
	length := 5 + rng.IntN(31)
	direction := func() corpus.Links {
		a := make([]int, length)
		for j := range a {
			switch chance := rng.IntN(10); {
			case chance == 0 && j > 0:
			case chance == 1:
				a[j] = 1 + rng.IntN(length)
			case chance < 4:
				a[j] = min(length, max(1, j+2*rng.IntN(2)))
			default:
				a[j] = j + 1
			}
		}
		return corpus.LinksOf(a)
	}
	return direction(), direction().Reversed()
}
