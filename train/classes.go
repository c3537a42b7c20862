package train

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classes"
	"github.com/exalign/exalign/internal/algorithms/ibm"
	"github.com/exalign/exalign/internal/ground/parallel"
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
func wordClasses(ctx context.Context, c *corpus.Corpus, stats [2]statistics, o Options) (labels [2][]uint8, err error) {
	if !o.Schedule.Has(Model4) {
		return labels, nil
	}
	text := [2]*corpus.Corpus{c, c.Reversed()}
	for side, given := range [2]WordClasses{o.SourceClasses, o.TargetClasses} {
		if given == nil {
			continue
		}
		name, tokens, missing := [2]string{"source", "target"}[side], stats[side].tokens, 0
		for w, frequency := range stats[side].frequency {
			if labels[side] = append(labels[side], given[text[side].Source().Text(corpus.Word(w))]); labels[side][w] == 0 {
				missing += frequency
			}
		}
		if missing == tokens {
			return labels, fmt.Errorf("the given %s classes have no word of that side of the corpus", name)
		}
		if float64(missing) > unclassifiedShare*float64(tokens) {
			o.Warn(fmt.Sprintf("%d of %d %s tokens are not in the given classes, and share one class: are the language and the case right?", missing, tokens, name))
		}
	}
	err = parallel.For(ctx, o.Threads, len(labels), func(_, side int) (err error) {
		if labels[side] == nil {
			labels[side], err = classes.Induce(ctx, text[side], o.Classes)
		}
		return err
	})
	return labels, err
}

// countLabels returns the number of rows that the labels index, row 0 included.
func countLabels(labels []uint8) int32 { return int32(slices.Max(labels)) + 1 }
