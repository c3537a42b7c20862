package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

var trainTables = []table{
	{name: "train", about: "Each model with each estimator", run: trainTable},
	{name: "train-mgiza", about: "Model 4 by EM against MGIZA", run: trainMGIZATable},
}

// rareCount is the most occurrences that a rare word has.
const rareCount = 1

// A trainedScore holds means over data sets.
type trainedScore struct {
	aer, entries, rareFertility float64
	time                        time.Duration
}

func trainTable(b *bench) error {
	var rows [][]string
	for _, stages := range []string{"1:5", "1:5,2:5", "1:5,hmm:5", "1:5,hmm:5,3:3", "1:5,hmm:5,3:3,4:3"} {
		schedule, err := train.ParseSchedule(stages)
		if err != nil {
			return err
		}
		for _, e := range []train.Estimator{train.EM{}, train.L0{}, train.LeaveOneOut{}, train.KneserNey{}, train.AM{Lambda: am.DefaultLambda}} {
			o := train.Options{Schedule: schedule, Estimator: e}
			if o.Check() != nil {
				continue
			}
			s, err := b.meanScore(xlwaSets(), o)
			if err != nil {
				return err
			}
			var name string
			if _, err := fmt.Sscan(e.String(), &name); err != nil {
				return err
			}
			rows = append(rows, []string{
				"`" + stages + "`", "`" + name + "`", formatPercent(s.aer), formatCount(int(s.entries)), fmt.Sprintf("%.2f", s.rareFertility), formatSeconds(s.time),
			})
		}
	}
	b.printTable([]string{"Schedule", "Estimator", "AER", "Entries", "Fertility of rare words", "Time"}, rows)
	return nil
}

func (b *bench) meanScore(names []string, o train.Options) (mean trainedScore, err error) {
	n := float64(len(names))
	for _, name := range names {
		text, gold, err := b.load(name)
		if err != nil {
			return mean, err
		}
		start := time.Now()
		result, err := train.Train(b.ctx, text, o)
		if err != nil {
			return mean, err
		}
		mean.time += time.Since(start) / time.Duration(len(names))
		score, scoreErr := b.score(result.Model, text, gold, model.AlignOptions{})
		forward, forwardErr := b.alignments(result.Model, text, model.AlignOptions{Direction: model.Forward})
		if err := errors.Join(scoreErr, forwardErr); err != nil {
			return mean, err
		}
		mean.aer += score.AER() / n
		mean.entries += float64(result.Model.Entries()) / n
		mean.rareFertility += rareFertility(text, forward) / n
	}
	return mean, nil
}

// rareFertility returns the mean number of links of the rare source words, which collect garbage under EM.
func rareFertility(text *corpus.Corpus, forward []model.Alignment) float64 {
	occurrences, links := make([]int, text.Source().Len()), make([]int, text.Source().Len())
	for k, a := range forward {
		for _, e := range text.Pair(k).Source {
			occurrences[e]++
		}
		for _, link := range a.Links {
			links[text.Pair(k).Source[link.Source]]++
		}
	}
	var rareLinks, rareTokens int
	for e, n := range occurrences {
		if n <= rareCount {
			rareLinks, rareTokens = rareLinks+links[e], rareTokens+n
		}
	}
	return float64(rareLinks) / float64(rareTokens)
}

func trainMGIZATable(b *bench) error {
	if b.mgiza == "" {
		return errors.New("this table needs --mgiza")
	}
	var rows [][]string
	for _, name := range append(xlwaSets(), "czech", "hansards-100k") {
		d, err := b.dataSet(name)
		if err != nil {
			return err
		}
		ours, oursErr := b.align(d, "--schedule", "1:5,hmm:5,3:3,4:3", "--estimator", "em")
		theirs, theirsErr := b.runMGIZA(d)
		if err := errors.Join(oursErr, theirsErr); err != nil {
			return err
		}
		rows = append(rows, slices.Concat([]string{"`" + name + "`"}, ours.cells(), theirs.cells(), []string{formatRatio(theirs.wall.Seconds() / ours.wall.Seconds())}))
		fmt.Fprintln(b.log, markdownRow(rows[len(rows)-1]))
	}
	b.printTable([]string{"Set", "exalign: AER", "Time", "Memory", "MGIZA: AER", "Time", "Memory", "Speed-up"}, rows)
	return nil
}
