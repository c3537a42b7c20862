package trained

import (
	"slices"

	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/algorithms/classifier"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
	"github.com/exalign/exalign/internal/algorithms/lexicon"
	"github.com/exalign/exalign/internal/ground/sides"
)

// The body of a version 2 file is that of version 1, and then the extension that this file defines.

// version returns the oldest format that can hold the model, so that as many releases as possible can read it.
func (m *Model) version() uint32 {
	s := m.Smoothed
	newLexicon := s != nil && (s.Spelling.Romanised || slices.ContainsFunc(s.Levels, func(l lexicon.Level) bool { return l.Suffix }))
	if m.Tokenize || m.Subwords != "" || len(m.Dictionary.Entries()) > 0 || newLexicon || m.Classifier != nil {
		return 2
	}
	return 1
}

func (e *encoder) extension(m *Model) {
	e.flag(m.Tokenize)
	e.text(string(m.Subwords))
	e.number(len(m.Dictionary.Entries()))
	for _, entry := range m.Dictionary.Entries() {
		e.text(entry.Source)
		e.text(entry.Target)
	}
	if m.Smoothed == nil {
		return
	}
	e.flag(m.Smoothed.Spelling.Romanised)
	for _, level := range m.Smoothed.Levels {
		e.flag(level.Suffix)
	}
	e.flag(m.Classifier != nil)
	if m.Classifier != nil {
		e.classifier(m.Classifier)
	}
}

func (d *decoder) extension(m *Model) {
	m.Tokenize = d.flag("way of reading")
	m.Subwords = corpus.Subwords(d.text("way of reading"))
	d.require(m.Subwords == "" || m.Subwords == corpus.BPE || m.Subwords == corpus.SentencePiece, "way of reading")
	entries := make([]am.Entry, d.length(8, "dictionary"))
	for n := range entries {
		entries[n].Source = d.text("dictionary")
		entries[n].Target = d.text("dictionary")
	}
	m.Dictionary = knowledge.NewDictionary(entries)
	if m.Smoothed == nil {
		return
	}
	m.Smoothed.Spelling.Romanised = d.flag("spelling")
	for n := range m.Smoothed.Levels {
		m.Smoothed.Levels[n].Suffix = d.flag("kind of affix")
	}
	if d.flag("classifier") {
		m.Classifier = d.classifier(m.Smoothed.Words())
	}
}

func (e *encoder) classifier(c *classifier.Classifier) {
	e.real(c.Confidence)
	for _, weight := range c.Weights {
		e.real(weight)
	}
	for _, side := range sides.All() {
		for _, clitic := range *c.Clitics.Of(side) {
			e.real(clitic.ToNext)
			e.real(clitic.ToPrevious)
		}
		e.number(len(*c.Habits.Of(side)))
		for _, habit := range *c.Habits.Of(side) {
			for _, weight := range habit {
				e.real(weight)
			}
		}
	}
}

func (d *decoder) classifier(words *lexicon.Level) *classifier.Classifier {
	const what = "classifier"
	weights := func(out []float32) {
		for k := range out {
			out[k] = d.real(-maxWeight, maxWeight, what)
		}
	}
	c := &classifier.Classifier{Confidence: d.real(0, 1, what)}
	weights(c.Weights[:])
	classes := sides.BySide[int]{Source: words.Source.Keys.Len(), Target: words.Target.Keys.Len()}
	for _, side := range sides.All() {
		clitics := make([]classifier.Clitic, *classes.Of(side))
		for k := range clitics {
			clitics[k].ToNext = d.real(0, 1, what)
			clitics[k].ToPrevious = d.real(0, 1, what)
		}
		habits := make([]classifier.Habit, d.length(4*classifier.HabitSize, what))
		for k := range habits {
			weights(habits[k][:])
		}
		*c.Clitics.Of(side), *c.Habits.Of(side) = clitics, habits
	}
	return c
}
