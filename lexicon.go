package exalign

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/exalign/exalign/internal/ground/option"
	"github.com/exalign/exalign/internal/ground/textio"
	"github.com/exalign/exalign/internal/ground/tsv"
	"github.com/exalign/exalign/internal/jobs/output"
	"github.com/exalign/exalign/model"
)

// LexiconOptions control Lexicon. A model and Output are required.
type LexiconOptions struct {
	// Model names a saved model.
	Model string
	// Trained takes the place of Model.
	Trained *model.Model
	// Direction is model.Forward, for p(target word | source word), or model.Reverse. The default is forward if the model has that.
	Direction model.Direction
	// Min leaves out the probabilities below it.
	Min float64
	// Output names the file to write; "-" is standard output.
	Output string
	// Format is "tsv", the default, for a table with a header, or "moses", for the lexical tables that Moses and Marian read.
	Format string
	// Raw writes the words of a table as they are. Otherwise one that does not begin with a letter
	// gets an apostrophe in front, so that a spreadsheet keeps it as text.
	Raw bool
	// Warn, if not nil, is told of entries that the format cannot hold.
	Warn func(string)
}

// A LexiconResult says what was written.
type LexiconResult struct {
	Direction model.Direction `json:"direction"`
	Entries   int             `json:"entries"`
}

// Lexicon writes a model's translation probabilities. [model.Model.Lexicon] lists them for a program.
func Lexicon(ctx context.Context, o LexiconOptions) (LexiconResult, error) {
	if err := o.check(); err != nil {
		return LexiconResult{}, err
	}
	m, err := givenModel(o.Model, o.Trained)
	if err != nil {
		return LexiconResult{}, err
	}
	if o.Direction == "" && m.Direction() == model.Reverse {
		o.Direction = model.Reverse
	}
	o.Direction = cmp.Or(o.Direction, model.Forward)
	entries, err := m.Lexicon(o.Direction)
	if err != nil {
		return LexiconResult{}, aboutModel(o.Model, err)
	}
	file, err := output.CreateLinks(ctx, o.Output)
	if err != nil {
		return LexiconResult{}, err
	}
	defer file.Discard()
	result := LexiconResult{Direction: o.Direction}
	if o.Format == "moses" {
		result.Entries, err = o.writeMoses(file, m, entries)
	} else {
		result.Entries, err = o.writeTable(file, entries)
	}
	if err != nil {
		return LexiconResult{}, err
	}
	return result, file.Commit()
}

func (o LexiconOptions) check() error {
	switch inRange := o.Min >= 0 && o.Min <= 1; {
	case (o.Model == "") == (o.Trained == nil):
		return option.Errorf("the options need either a Model or a Trained one")
	case o.Output == "":
		return option.Errorf("missing option Output, where the lexicon is to go")
	case !inRange:
		return option.Errorf("option Min must be from 0 to 1, not %v", o.Min)
	}
	if err := cmp.Or(checkOneOf("Direction", string(o.Direction), "forward", "reverse"), checkOneOf("Format", o.Format, "tsv", "moses")); err != nil {
		return err
	}
	return output.Check([]string{o.Model}, o.Output)
}

func (o LexiconOptions) writeTable(w io.Writer, entries iter.Seq[model.Entry]) (written int, err error) {
	header, cell := "source\ttarget\tp(target|source)\n", tsv.Text
	if o.Direction == model.Reverse {
		header = "target\tsource\tp(source|target)\n"
	}
	if o.Raw {
		cell = rawCell
	}
	if _, err := io.WriteString(w, header); err != nil {
		return 0, err
	}
	for e := range entries {
		if e.Probability < o.Min {
			continue
		}
		if _, err := fmt.Fprintf(w, "%s\t%s\t%.6g\n", cell(e.Given), cell(e.Word), e.Probability); err != nil {
			return 0, err
		}
		written++
	}
	return written, nil
}

// rawCell keeps a word as it is, unless it could end its cell or its row.
func rawCell(word string) string {
	if strings.ContainsAny(word, "\t\n") {
		return textio.Field(word)
	}
	return word
}

// mosesNull is the spelling of the empty word in a lexical table.
const mosesNull = "NULL"

// writeMoses writes lines of "word given p(word | given)", as Moses' LexicalTranslationModel.pm does.
// Moses' phrase scorer needs the rows with NULL as the given word, and Marian's shortlist skips them.
func (o LexiconOptions) writeMoses(w io.Writer, m *model.Model, entries iter.Seq[model.Entry]) (written int, err error) {
	unlinked, err := m.NullLexicon(o.Direction)
	if err != nil {
		return 0, err
	}
	unfit := 0
	for part, rows := range []iter.Seq[model.Entry]{slices.Values(unlinked), entries} {
		for e := range rows {
			if repeated := part > 0 && e.Given == ""; repeated || e.Probability < o.Min {
				continue
			}
			if !fitsMoses(e.Word) || !fitsMoses(e.Given) {
				unfit++
				continue
			}
			if _, err := fmt.Fprintf(w, "%s %s %.7f\n", e.Word, cmp.Or(e.Given, mosesNull), e.Probability); err != nil {
				return 0, err
			}
			written++
		}
	}
	if unfit > 0 {
		tell(o.Warn, fmt.Sprintf("entries left out, because a word is spelt %s or has white space in it, which Moses and Marian would misread: %d", mosesNull, unfit))
	}
	return written, nil
}

// fitsMoses reports whether a word can be told from NULL, and is one field to a reader that splits at C's white space.
func fitsMoses(word string) bool {
	return word != mosesNull && !strings.ContainsAny(word, " \t\n\v\f\r")
}
