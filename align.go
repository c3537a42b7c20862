package exalign

import (
	"context"
	"fmt"
	"time"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/align"
	"github.com/exalign/exalign/internal/jobs/dictionary"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// Align finds the links of each pair of a text, and passes them in order to o.Each and to the file o.Links.
//
// Given a model or a run of GIZA++, it answers each pair as soon as it has arrived, in constant memory. Otherwise it
// first trains one on the text, as Train does.
func Align(ctx context.Context, o AlignOptions) (AlignResult, error) {
	start := time.Now()
	job := newAlignJob(o)
	if err := job.check(""); err != nil {
		return AlignResult{}, err
	}
	run := job.trainAndAlign
	switch {
	case len(o.GIZA) > 0:
		run = job.alignWithRuns
	case job.hasModel():
		run = job.alignWithModel
	}
	result, err := run(ctx)
	if err != nil {
		return AlignResult{}, err
	}
	warnOfFallBack(job.Warn, result.FellBack)
	result.Seconds = time.Since(start).Seconds()
	return result, nil
}

// An AlignResult sums up the aligned text.
type AlignResult struct {
	// Model is the model that was given or trained. It is nil for the tables of GIZA++.
	Model *model.Model `json:"-"`
	// Pairs counts the whole text, with the pairs that were skipped for an empty or over-long side.
	Pairs        int `json:"pairs"`
	SkippedEmpty int `json:"skipped_empty"`
	SkippedLong  int `json:"skipped_long"`
	// TrainedOn counts the pairs that the model learned from. It is 0 if the model was given.
	TrainedOn int `json:"trained_on"`
	Links     int `json:"links"`
	// FellBack counts the pairs that are too unequal for Models 3 and 4, so that a simpler model aligned them.
	FellBack int `json:"fell_back"`
	// Unknown of the Tokens, on both sides, were not in the training text. It is 0 for the tables of GIZA++.
	Tokens  int     `json:"tokens"`
	Unknown int     `json:"unknown"`
	Seconds float64 `json:"seconds"`
}

// A PairAlignment is the result for one pair. The caller may keep it.
type PairAlignment struct {
	// Index counts the text's pairs from 0.
	Index int
	// Source and Target are the tokens as they were written, which the links' positions refer to.
	Source, Target []string
	// SourceOffsets and TargetOffsets place each token in its sentence, in code points. They are nil for text that came as tokens.
	SourceOffsets, TargetOffsets []corpus.Span
	// PieceLinks are the links between subword pieces, if the text has those.
	PieceLinks corpus.Links
	// Skipped says that a side is empty or too long, so that the pair was not aligned.
	Skipped bool
	// The Posteriors, Score and Copied of the Alignment are filled in if AlignOptions.Scores is set.
	model.Alignment
}

func (j *alignJob) trainAndAlign(ctx context.Context) (AlignResult, error) {
	sample, trained, err := j.train(ctx, true)
	if err != nil {
		return AlignResult{}, err
	}
	defer sample.Close()
	result, err := j.alignSample(ctx, trained.Model, sample)
	result.Model, result.TrainedOn = trained.Model, trained.TrainedOn
	return result, err
}

// alignSample aligns the whole text that a sample was drawn from.
func (j *alignJob) alignSample(ctx context.Context, m *model.Model, sample *align.Sample) (AlignResult, error) {
	aligner, err := m.NewAligner(j.decoding())
	if err != nil {
		return AlignResult{}, err
	}
	result, err := j.write(ctx, aligner.AlignWith, sample.Pairs, sample.Stream)
	result.SkippedEmpty, result.SkippedLong = sample.Skipped.Empty, sample.Skipped.Long
	return result, err
}

func (j *alignJob) alignWithModel(ctx context.Context) (AlignResult, error) {
	m, err := givenModel(j.Model, j.Trained)
	if err == nil && j.hasDictionary() {
		m, err = j.withDictionary(ctx, m)
	}
	if err != nil {
		return AlignResult{}, err
	}
	aligner, err := m.NewAligner(j.decoding())
	if err != nil {
		return AlignResult{}, aboutModel(j.Model, err)
	}
	inputs := j.pairInputs()
	inputs.Reading = m.ReadOptions(inputs.Reading)
	if err := j.format.CheckReading(inputs.Reading); err != nil {
		return AlignResult{}, err
	}
	result, err := j.alignLive(ctx, aligner.AlignWith, inputs)
	if err == nil {
		j.warnOfUnknown(result.Unknown, result.Tokens)
	}
	result.Model = m
	return result, err
}

func (j *alignJob) withDictionary(ctx context.Context, m *model.Model) (*model.Model, error) {
	entries, err := j.readDictionary(ctx, j.Warn)
	if err != nil {
		return nil, err
	}
	if j.pairInputs().Reading.Lowercase {
		entries = dictionary.Lowercase(entries)
	}
	extended, unmatched := m.WithDictionary(entries)
	if unmatched > 0 {
		j.Warn(fmt.Sprintf("%s: %d of its %d entries have a word that the model's training text lacks", j.dictionaryName(), unmatched, len(entries)))
	}
	return extended, nil
}

// alignLive answers the pairs that have arrived before it waits for more.
func (j *alignJob) alignLive(ctx context.Context, aligner align.Aligner, inputs align.Inputs) (AlignResult, error) {
	in, err := align.OpenLive(ctx, inputs)
	if err != nil {
		return AlignResult{}, err
	}
	defer in.Close()
	result, err := j.write(ctx, aligner, 0, func(ctx context.Context, s *align.Stream) error { return s.Run(ctx, in, inputs.Reading) })
	result.SkippedEmpty, result.SkippedLong = in.Skipped().Empty, in.Skipped().Long
	return result, err
}

// write has feed pass the text through the aligner, and delivers the results. The number of pairs is 0 if it is not known.
func (j *alignJob) write(ctx context.Context, aligner align.Aligner, pairs int, feed func(context.Context, *align.Stream) error) (AlignResult, error) {
	stream := &align.Stream{Aligner: aligner}
	stream.Each = func(r align.Result) error {
		if j.hasModel() && stream.Tokens >= enoughToDoubt {
			j.warnOfUnknown(stream.Unknown, stream.Tokens)
		}
		j.Progress(Progress{"aligning", r.Index + 1, pairs})
		if j.Each == nil {
			return nil
		}
		return j.Each(pairAlignmentOf(r))
	}
	if j.Links != "" {
		file, err := output.CreateLinks(ctx, j.Links)
		if err != nil {
			return AlignResult{}, err
		}
		defer file.Discard()
		stream.File, stream.Format = file, j.format
	}
	err := feed(ctx, stream)
	if err == nil && stream.File != nil {
		err = stream.File.Commit()
	}
	return AlignResult{Pairs: stream.Pairs, Links: stream.Links, FellBack: stream.FellBack, Tokens: stream.Tokens, Unknown: stream.Unknown}, err
}

func pairAlignmentOf(r align.Result) PairAlignment {
	source, target := r.Origin.Source, r.Origin.Target
	p := PairAlignment{
		Index: r.Index, Source: source.Tokens, Target: target.Tokens, SourceOffsets: source.Offsets, TargetOffsets: target.Offsets,
		Skipped: r.Text.Empty(), Alignment: r.Alignment,
	}
	if r.HasPieces() {
		p.PieceLinks = r.Origin.PieceLinks(r.Links)
	}
	return p
}

// enoughToDoubt is the number of tokens from which a text is compared with the model before its end, which may never come.
const enoughToDoubt = 1000

// warnOfUnknown says, once, that most of the tokens so far are new to the model.
func (j *alignJob) warnOfUnknown(unknown, tokens int) {
	if 2*unknown > tokens && !j.warnedOfUnknown {
		j.warnedOfUnknown = true
		j.Warn(fmt.Sprintf("%d of %d tokens are new to the model: are the languages, their order and the case those of its training text?", unknown, tokens))
	}
}

// givenModel returns the model in a file, or else the one in memory.
func givenModel(path string, trained *model.Model) (*model.Model, error) {
	if path == "" {
		return trained, nil
	}
	return model.Load(path)
}

// aboutModel adds the name of a model's file to an error, if it has one.
func aboutModel(path string, err error) error {
	if path == "" {
		return err
	}
	return fmt.Errorf("%s: %w", path, err)
}
