package train

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classes"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/parallel"
	"github.com/exalign/exalign/internal/ground/sides"
	"github.com/exalign/exalign/internal/ground/textio"
)

// WordClasses gives words a class from 1 to 255. The words that it lacks share class 0.
type WordClasses map[string]uint8

// ReadWordClasses reads a file as mkcls writes it, with a word and its class on each line.
// The classes may have any names. If warn is not nil, it is told of a guessed encoding.
func ReadWordClasses(ctx context.Context, path string, warn func(string)) (WordClasses, error) {
	r, err := textio.Open(ctx, path, textio.Options{Warn: warn})
	if err != nil {
		return nil, err
	}
	defer r.Close()
	words, numbers := WordClasses{}, map[string]uint8{}
	for r.Scan() {
		fields := bytes.FieldsFunc(r.Bytes(), func(c rune) bool { return c == ' ' || c == '\t' })
		if len(fields) == 0 {
			continue
		}
		if len(fields) != 2 {
			return nil, r.Errorf("expected a word and its class, found %s", textio.Quote(r.Bytes()))
		}
		word, name := string(fields[0]), string(fields[1])
		if numbers[name] == 0 {
			if len(numbers) == ibm.MaxClasses-1 {
				return nil, r.Errorf("there are more than %d classes", ibm.MaxClasses-1)
			}
			numbers[name] = uint8(len(numbers) + 1)
		}
		if old, ok := words[word]; ok && old != numbers[name] {
			return nil, r.Errorf("the word %s already has another class", textio.Quote(word))
		}
		words[word] = numbers[name]
	}
	if r.Err() == nil && len(words) == 0 {
		return nil, fmt.Errorf("%s: the file has no word classes", r.Name())
	}
	return words, r.Err()
}

// unclassifiedShare is the share of a side's tokens that may lack a given class without a warning.
const unclassifiedShare = 0.05

// wordClasses returns the class of each source and each target word, if the schedule needs them.
func wordClasses(ctx context.Context, c *corpus.Corpus, stats sides.BySide[lexicon.Statistics], o Options) (labels sides.BySide[[]uint8], err error) {
	if !o.Schedule.Has(Model4) {
		return labels, nil
	}
	given := sides.BySide[WordClasses]{Source: o.SourceClasses, Target: o.TargetClasses}
	for _, side := range sides.All() {
		*labels.Of(side), err = given.Of(side).label(stats.Of(side), side, o.Warn)
		if err != nil {
			return labels, err
		}
	}
	err = parallel.For(ctx, o.Threads, sides.Count, func(_, job int) (err error) {
		if side := sides.All()[job]; *labels.Of(side) == nil {
			*labels.Of(side), err = classes.Induce(ctx, oriented(c, side), o.Classes)
		}
		return err
	})
	return labels, err
}

// label returns the class of each word of a side, or nil if no classes are given.
func (given WordClasses) label(stats *lexicon.Statistics, side sides.Side, warn func(string)) ([]uint8, error) {
	if given == nil {
		return nil, nil
	}
	labels, missing := make([]uint8, len(stats.Frequency)), 0
	for w, frequency := range stats.Frequency {
		labels[w] = given[stats.Words.Text(corpus.Word(w))]
		if labels[w] == 0 {
			missing += frequency
		}
	}
	if missing == stats.Tokens {
		return nil, fmt.Errorf("the given %s classes have no word of that side of the corpus", side)
	}
	if float64(missing) > unclassifiedShare*float64(stats.Tokens) {
		warn(fmt.Sprintf("%d of %d %s tokens are not in the given classes, and share one class: are the language and the case right?", missing, stats.Tokens, side))
	}
	return labels, nil
}

// countLabels returns the number of rows that the labels index, row 0 included.
func countLabels(labels []uint8) int32 { return int32(slices.Max(labels)) + 1 }
