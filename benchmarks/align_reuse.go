package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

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

func alignScoresTable(b *bench) error {
	var shuffled, thresholds [][]string
	for _, name := range goldSets() {
		text, gold, err := b.load(name)
		if err != nil {
			return err
		}
		row, err := b.shuffledRow(text)
		if err != nil {
			return err
		}
		shuffled = append(shuffled, append([]string{"`" + name + "`"}, row...))
		if name == "czech" {
			if thresholds, err = b.thresholdRows(text, gold); err != nil {
				return err
			}
		}
	}
	b.printTable([]string{"Set", "Area under the ROC curve", "Shuffled pairs in the lowest tenth, %", "Score at that cut"}, shuffled)
	b.printTable([]string{"`--threshold` on `czech`", "Precision", "Recall", "AER"}, thresholds)
	return nil
}

// shuffledRow gives a random tenth of the pairs one another's target sides, trains on the result, and ranks the pairs by score.
func (b *bench) shuffledRow(text *corpus.Corpus) ([]string, error) {
	pairs := slices.DeleteFunc(pairsOf(text, 0, text.Len()), corpus.TextPair.Empty)
	chosen, wrong := rand.New(rand.NewPCG(1, 1)).Perm(len(pairs))[:len(pairs)/10], make([]bool, len(pairs))
	for n, k := range chosen {
		wrong[k] = true
		if n > 0 {
			pairs[k].Target, pairs[chosen[n-1]].Target = pairs[chosen[n-1]].Target, pairs[k].Target
		}
	}
	noisy := corpus.New(pairs)
	result, err := train.Train(b.ctx, noisy, train.Options{})
	if err != nil {
		return nil, err
	}
	all, err := b.alignments(result.Model, noisy, model.AlignOptions{Scores: true})
	if err != nil {
		return nil, err
	}
	order := make([]int, len(all))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(k, other int) int { return cmp.Compare(all[k].Score, all[other].Score) })
	var below, ordered, found int // shuffled pairs so far, couples of a shuffled pair below a true one, and those in the lowest tenth
	for rank, k := range order {
		if wrong[k] {
			below++
		} else {
			ordered += below
		}
		if rank < len(chosen) {
			found = below
		}
	}
	return []string{
		fmt.Sprintf("%.3f", float64(ordered)/float64(len(chosen)*(len(all)-len(chosen)))),
		formatPercent(float64(found) / float64(len(chosen))), fmt.Sprintf("%.2f", all[order[len(chosen)]].Score),
	}, nil
}

func (b *bench) thresholdRows(text *corpus.Corpus, gold corpus.Gold) (rows [][]string, err error) {
	result, err := train.Train(b.ctx, text, train.Options{})
	if err != nil {
		return nil, err
	}
	for _, threshold := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		s, err := b.score(result.Model, text, gold, model.AlignOptions{Threshold: threshold})
		if err != nil {
			return nil, err
		}
		rows = append(rows, []string{fmt.Sprint(threshold), formatPercent(s.Precision()), formatPercent(s.Recall()), formatPercent(s.AER())})
	}
	return rows, nil
}
