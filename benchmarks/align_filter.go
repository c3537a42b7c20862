package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exalign/exalign/corpus"
)

// filterRecipe is the shell script of docs/align.md. It reads corpus.txt, and writes the pairs to keep to clean.txt.
const filterRecipe = `exalign align corpus.txt --copies | cut -f 3,4 > scores
least=$(LC_ALL=C sort -g scores | awk -F '\t' '$1 != "" { s[n++] = $1 } END { print s[int(n / 10)] }')
paste scores corpus.txt | LC_ALL=C awk -F '\t' -v least="$least" '$1 != "" && $1 >= least && $2 < 0.8' | cut -f 3- > clean.txt
`

// A damage is what was done to a pair.
type damage int

const (
	untouched damage = iota
	copied           // the target is the source again
	shuffled         // the target is another pair's
	damageKinds
)

func alignFilterTable(b *bench) error {
	var rows [][]string
	for _, name := range goldSets() {
		text, _, err := b.load(name)
		if err != nil {
			return err
		}
		row, err := b.filterRow(text)
		if err != nil {
			return err
		}
		rows = append(rows, append([]string{"`" + name + "`"}, row...))
	}
	b.printTable([]string{"Removed, %", "Copies", "Shuffled pairs", "Other pairs"}, rows)
	return nil
}

// damaged makes a random twentieth of the pairs copies, and gives another twentieth one another's targets.
func damaged(text *corpus.Corpus) (lines []string, damages []damage) {
	pairs := slices.DeleteFunc(pairsOf(text, 0, text.Len()), corpus.TextPair.Empty)
	damages = make([]damage, len(pairs))
	order, share := rand.New(rand.NewPCG(1, 1)).Perm(len(pairs)), len(pairs)/20
	for _, k := range order[:share] {
		pairs[k].Target, damages[k] = pairs[k].Source, copied
	}
	ring := order[share : 2*share]
	for _, k := range ring {
		pairs[k].Target, pairs[ring[0]].Target = pairs[ring[0]].Target, pairs[k].Target
		damages[k] = shuffled
	}
	for _, p := range pairs {
		lines = append(lines, strings.Join(p.Source, " ")+" ||| "+strings.Join(p.Target, " ")+"\n")
	}
	return lines, damages
}

func (b *bench) filterRow(text *corpus.Corpus) ([]string, error) {
	lines, damages := damaged(text)
	clean, err := b.runFilter(strings.Join(lines, ""))
	if err != nil {
		return nil, err
	}
	var all, removed [damageKinds]int
	for k, line := range lines { // equal lines have equal scores, so they stay or go together
		var kept bool
		clean, kept = strings.CutPrefix(clean, line)
		all[damages[k]]++
		if !kept {
			removed[damages[k]]++
		}
	}
	if clean != "" {
		return nil, fmt.Errorf("the recipe changed the text: %.80q", clean)
	}
	var row []string
	for _, kind := range []damage{copied, shuffled, untouched} {
		row = append(row, formatPercent(float64(removed[kind])/float64(all[kind])))
	}
	return row, nil
}

func (b *bench) runFilter(text string) (clean string, err error) {
	program, err := b.exalignPath()
	if err == nil {
		program, err = filepath.Abs(program)
	}
	if err == nil {
		err = os.WriteFile(b.temp("corpus.txt"), []byte(text), 0o600)
	}
	if err != nil {
		return "", err
	}
	const findProgram = `exalign() { "$program" "$@"; }; program=$1` + "\n"
	if _, err := b.measure(command{path: "sh", args: []string{"-c", findProgram + filterRecipe, "sh", program}, dir: b.scratch}); err != nil {
		return "", err
	}
	kept, err := os.ReadFile(b.temp("clean.txt"))
	return string(kept), err
}
