package exalign

import (
	"cmp"
	"context"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/jobs/align"
	"github.com/exalign/exalign/internal/jobs/dictionary"
	"github.com/exalign/exalign/model"
	"github.com/exalign/exalign/train"
)

// Training says how to train a model. The zero value trains the default aligner, which is the most
// accurate. A Schedule or an Estimator gives the papers' plain method instead.
type Training struct {
	// Schedule is 1:5,hmm:5,3:3,4:3 if only Estimator is set, or 1:15,hmm:15 for train.AM.
	Schedule train.Schedule
	// Estimator carries its settings: alpha and beta, or lambda. It is train.EM if only Schedule is set.
	Estimator train.Estimator
	// Search is how Models 3 and 4 find a pair's alignment: "climb", the default, or "exact".
	Search string
	// Classes is the number of word classes to induce for Model 4. The default is train.DefaultClasses.
	Classes int
	// SourceClasses and TargetClasses name files of mkcls, which take the place of a side's induced classes.
	SourceClasses, TargetClasses string
	// Direction is both by default, or that of a model that is trained already.
	Direction model.Direction
	// Symmetrize, if not nil, combines the best alignments of the two directions.
	Symmetrize *corpus.Method
}

// trainOptions checks t, and opens no file.
func (t Training) trainOptions(threads int, warn func(string)) (train.Options, error) {
	o := train.Options{
		Schedule: t.Schedule, Estimator: t.Estimator, ExactSearch: t.Search == "exact", Classes: t.Classes,
		Direction: t.Direction, Symmetrize: t.Symmetrize, Threads: threads, Warn: warn,
	}
	switch {
	case t.Classes != 0 && t.SourceClasses != "" && t.TargetClasses != "":
		return o, option.Errorf("option Classes has nothing to induce, since both sides have a file of classes")
	case t.Classes == 0 && (t.SourceClasses != "" || t.TargetClasses != ""):
		o.Classes = train.DefaultClasses // which asks Check for a stage of Model 4
	}
	return o, cmp.Or(checkOneOf("Search", t.Search, "climb", "exact"), option.Wrap(o.Check()))
}

// readClasses adds the files of word classes to o.
func (t Training) readClasses(ctx context.Context, o *train.Options) (err error) {
	if t.SourceClasses != "" {
		o.SourceClasses, err = train.ReadWordClasses(ctx, t.SourceClasses, o.Warn)
	}
	if t.TargetClasses != "" && err == nil {
		o.TargetClasses, err = train.ReadWordClasses(ctx, t.TargetClasses, o.Warn)
	}
	return err
}

func (t Training) files() []string { return []string{t.SourceClasses, t.TargetClasses} }

// Knowledge is what a user knows beyond the text. Each kind becomes weights on links, which both
// training and aligning see. The estimator train.AM can use none.
type Knowledge struct {
	// Dictionary names a file with a source word and its likely translation on each line. Its entries are saved with the model.
	Dictionary string
	// DictionaryEncoding names that file's encoding. By default it is detected.
	DictionaryEncoding string
	// DictionaryEntries are added to those of the file.
	DictionaryEntries []am.Entry
	// Known are links in the first pairs. They are kept, and learned from. A pair with no links there is left to the model.
	Known Gold
	// Priors are weights on the links of the first pairs.
	Priors Priors
}

// Priors are weights on links: either a file, or weights in memory.
type Priors struct {
	// Path names a file with a line of "i-j:w" for each pair, where w is the natural logarithm of a
	// factor on that link's probability. "*:w" is the weight of the links that the line does not list.
	Path string
	// Pairs takes the place of Path.
	Pairs []corpus.Prior
}

func (p Priors) given() bool { return p.Path != "" || p.Pairs != nil }

func (k Knowledge) hasDictionary() bool { return k.Dictionary != "" || k.DictionaryEntries != nil }

func (k Knowledge) dictionaryName() string {
	return cmp.Or(textio.Name(k.Dictionary), "the dictionary")
}

func (k Knowledge) hasKnowledge() bool {
	return k.hasDictionary() || k.Known.given() || k.Priors.given()
}

func (k Knowledge) files() []string { return []string{k.Dictionary, k.Known.Path, k.Priors.Path} }

func (k Knowledge) check() error {
	switch {
	case k.Known.Path != "" && k.Known.Links != nil:
		return option.Errorf("option Known has both a Path and Links")
	case k.Priors.Path != "" && k.Priors.Pairs != nil:
		return option.Errorf("option Priors has both a Path and Pairs")
	case k.DictionaryEncoding != "" && k.Dictionary == "":
		return option.Errorf("option DictionaryEncoding needs option Dictionary")
	}
	return option.Wrap(textio.CheckEncoding(k.DictionaryEncoding))
}

func (k Knowledge) readDictionary(ctx context.Context, warn func(string)) ([]am.Entry, error) {
	if k.Dictionary == "" {
		return k.DictionaryEntries, nil
	}
	entries, err := dictionary.Read(ctx, k.Dictionary, textio.Options{Encoding: k.DictionaryEncoding, Warn: warn})
	return append(entries, k.DictionaryEntries...), err
}

// inputsWith joins a text with the knowledge that goes pair by pair.
func (k Knowledge) inputsWith(t Text, warn func(string)) align.Inputs {
	in := align.Inputs{
		Paths: t.Paths, Corpus: t.Corpus, Reading: t.ReadOptions, PriorsPath: k.Priors.Path, Priors: k.Priors.Pairs,
		KnownPath: k.Known.Path, Known: k.Known.Links, KnownReading: k.Known.GoldOptions, Warn: warn,
	}
	if t.Corpus != nil {
		in.Reading.Lowercase = in.Reading.Lowercase || t.Corpus.Lowercased()
		in.Reading.Tokenize, in.Reading.Subwords = t.Corpus.Tokenized(), t.Corpus.Subwords()
	}
	in.KnownReading.Header = in.KnownReading.Header || t.Header
	if in.Reading.Warn == nil {
		in.Reading.Warn = warn
	}
	if in.KnownReading.Warn == nil {
		in.KnownReading.Warn = warn
	}
	return in
}
