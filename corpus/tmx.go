package corpus

import (
	"bytes"
	"context"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/exalign/exalign/internal/ground/textio"
)

// maxLanguages bounds the work of choosing two. Further ones can still be named.
const maxLanguages = 50

var (
	xmlStart = regexp.MustCompile(`^\s*<(\?xml|!DOCTYPE|!--|tmx[\s>])`)
	tmxStart = regexp.MustCompile(`^[^|]*<tmx\s+(version|xmlns)`)
)

// startsTMX reports whether the start of a file is meant as TMX. If its first line has a separator,
// markup alone is not enough, since sentences can have some too.
func startsTMX(head []byte) bool {
	if !xmlStart.Match(head) {
		return false
	}
	line, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte("\n"))
	line = bytes.TrimSpace(line)
	return !hasTab(line) && !hasBars(line) || tmxStart.Match(line)
}

// A tmxFile is a translation memory. Each of its units is a pair.
type tmxFile struct {
	*textFile
	text   *textio.Unsplit
	parser *tmxParser
	ahead  []tmxUnit // read to find the languages, and not yet returned
	err    error     // what follows them

	source, target string // the tags of the languages
	warnedOfOthers bool
}

func newTMXFile(f *textFile) (*tmxFile, error) {
	t := &tmxFile{textFile: f, text: f.Unsplit()}
	t.parser = newTMXParser(t.text)
	var languages []string
	for len(t.ahead) < sampleLines && t.parser.decoder.InputOffset() < textio.MaxLine && (len(languages) < 2 || f.options.Whole || t.arrived()) {
		var unit tmxUnit
		if unit, t.err = t.next(); t.err != nil {
			break
		}
		t.ahead = append(t.ahead, unit)
		for _, v := range unit.variants {
			if len(languages) < maxLanguages && !slices.ContainsFunc(languages, func(tag string) bool { return closeness(tag, v.language) == sameTag }) {
				languages = append(languages, v.language)
			}
		}
	}
	if len(t.ahead) == 0 || t.err != nil && !errors.Is(t.err, io.EOF) && len(languages) < 2 {
		t.ahead = nil
		return t, nil // read returns the error
	}
	if f.options.Columns != "" {
		return t, t.chooseAsTold(languages)
	}
	return t, t.choose(languages)
}

func (t *tmxFile) next() (tmxUnit, error) {
	unit, err := t.parser.next()
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
		err = t.errorAt(t.parser.line(), "%w", err)
	}
	return unit, err
}

// How close the tags of two languages are.
const (
	otherLanguage = iota
	otherVariety  // as en-US and en-GB
	widerTag      // as en and en-GB
	sameTag
)

func closeness(a, b string) int {
	if a == b {
		return sameTag
	}
	a, b = strings.ToLower(strings.ReplaceAll(a, "_", "-")), strings.ToLower(strings.ReplaceAll(b, "_", "-"))
	languageA, _, _ := strings.Cut(a, "-")
	languageB, _, _ := strings.Cut(b, "-")
	switch {
	case a == b:
		return sameTag
	case strings.HasPrefix(a, b+"-") || strings.HasPrefix(b, a+"-"):
		return widerTag
	case languageA == languageB:
		return otherVariety
	}
	return otherLanguage
}

// closest returns the first of the tags that are closest to the wanted one, or "" if all are of other languages.
func closest(tags []string, wanted string) string {
	best, most := "", otherLanguage
	for _, tag := range tags {
		if c := closeness(tag, wanted); c > most {
			best, most = tag, c
		}
	}
	return best
}

func quotedList(tags []string) string {
	quoted := make([]string, len(tags))
	for k, tag := range tags {
		quoted[k] = textio.Quote(tag)
	}
	return listed(quoted)
}

// choose takes srclang for the source, or else the first language, and the one other language for the target.
func (t *tmxFile) choose(languages []string) error {
	if len(languages) < 2 {
		return t.errorAt(0, "the first units do not have two languages; name them with option Columns")
	}
	if t.source = closest(languages, t.parser.sourceLanguage); t.source == "" {
		t.source = languages[0]
	}
	// Tags that differ only in their variety are one language, unless a unit has both.
	distinct := []string{t.source}
	for _, tag := range languages {
		if len(distinct) <= 2 && !slices.ContainsFunc(distinct, func(other string) bool { return closeness(tag, other) != otherLanguage && !t.together(tag, other) }) {
			distinct = append(distinct, tag)
		}
	}
	if len(distinct) != 2 {
		return t.errorAt(0, "the units have the languages %s; choose the source and the target with option Columns", quotedList(languages))
	}
	t.target = distinct[1]
	t.warnAt(0, "the source is the language %s and the target is %s (option Columns overrides this)", textio.Quote(t.source), textio.Quote(t.target))
	return nil
}

// together reports whether one of the first units has two different tags.
func (t *tmxFile) together(a, b string) bool {
	return a != b && slices.ContainsFunc(t.ahead, func(u tmxUnit) bool {
		has := func(tag string) bool {
			return slices.ContainsFunc(u.variants, func(v tmxVariant) bool { return v.language == tag })
		}
		return has(a) && has(b)
	})
}

func (t *tmxFile) chooseAsTold(languages []string) error {
	tags := t.options.columns()
	for side, wanted := range tags {
		number, numbered := columnNumber(wanted)
		switch {
		case numbered && number <= len(languages):
			tags[side] = languages[number-1]
		case numbered || closest(languages, wanted) == "" && t.err != nil: // otherwise a later unit may have it
			return t.errorAt(0, "option Columns names %s, but the units have the languages %s", textio.Quote(wanted), quotedList(languages))
		case closest(languages, wanted) == "":
			t.warnAt(0, "option Columns names %s, but the first units have only the languages %s", textio.Quote(wanted), quotedList(languages))
		}
	}
	t.source, t.target, t.warnedOfOthers = tags[0], tags[1], true
	return nil
}

// arrived reports whether more than white space can be read without waiting.
func (t *tmxFile) arrived() bool {
	buffered, _ := t.parser.in.Peek(t.parser.in.Buffered())
	return len(bytes.TrimSpace(buffered)) > 0 || t.text.Ready()
}

func (t *tmxFile) ready() bool { return len(t.ahead) > 0 || t.err != nil || t.arrived() }

func (t *tmxFile) read(r *record) (bool, error) {
	if len(t.ahead) == 0 && t.err == nil {
		var unit tmxUnit
		if unit, t.err = t.next(); t.err == nil {
			t.ahead = append(t.ahead, unit)
		}
	}
	if len(t.ahead) == 0 {
		if errors.Is(t.err, io.EOF) {
			return false, nil
		}
		return false, t.err
	}
	unit := t.ahead[0]
	t.ahead, t.recordLine = t.ahead[1:], unit.line
	r.source.text, r.target.text = t.variant(unit, t.source, t.target), t.variant(unit, t.target, t.source)
	for _, v := range unit.variants {
		if !t.warnedOfOthers && closeness(v.language, t.source)+closeness(v.language, t.target) == otherLanguage {
			t.warnedOfOthers = true
			t.warnAt(unit.line, "the language %s is not read; option Columns chooses others (later cases are not listed)", textio.Quote(v.language))
		}
	}
	return true, nil
}

// variant returns the text whose tag is closest to the wanted one, among those that are closer to it than to the other side's.
func (t *tmxFile) variant(unit tmxUnit, wanted, other string) []byte {
	var text []byte
	most := otherLanguage
	for _, v := range unit.variants {
		if c := closeness(v.language, wanted); c > most && c > closeness(v.language, other) {
			text, most = v.text, c
		}
	}
	return text
}
