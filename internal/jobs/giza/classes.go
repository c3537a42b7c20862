package giza

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
)

// classSuffix is what GIZA++ adds to the name of a vocabulary to find its classes.
const classSuffix = ".classes"

// A class is a word class. Both programs number the labels of a class file from 1, as they first appear.
type class int32

const (
	// noClass has the label "0". It is that of every word that the file does not list.
	noClass class = 0
	// anyClass is that of the unseen words. Its rows are means over the others.
	anyClass class = -1
)

// classes are the word classes of one side.
type classes struct {
	*vocabulary
	file    string // "" if there is none
	byLabel map[string]class
	ofWord  []class
	listed  []bool // whether the file has a line for each word
	// stray is the class of the last word, in byte order, that the vocabulary lacks. See [Run.classOfNull].
	stray class
	// cutOff says that the words ascend, as mkcls writes them, and that those that are not listed would all come after the last.
	cutOff bool
	end    ending
}

// newClasses returns the classes of a side that had no class file.
func newClasses(v *vocabulary) *classes {
	return &classes{vocabulary: v, byLabel: map[string]class{"0": noClass}, ofWord: make([]class, len(v.texts))}
}

// readClasses reads the lines "word label" of a class file, if there is one.
func (r *Run) readClasses(ctx context.Context, path string, v *vocabulary) (*classes, error) {
	c := newClasses(v)
	if path == "" {
		return c, nil
	}
	c.file, c.listed = path, make([]bool, len(v.texts))
	var last, lastStray string
	ascending := true
	var err error
	c.end, err = eachLine(ctx, path, r.options.Encoding, func(in *textio.Reader) error {
		var fields [2][]byte
		if !split(in.Bytes(), fields[:]) {
			return malformed(in, "a word and its class")
		}
		text := string(fields[0])
		number, known := c.byLabel[string(fields[1])]
		if !known {
			number = class(len(c.byLabel))
			c.byLabel[string(fields[1])] = number
		}
		if w := v.byText[text]; w > unseen {
			c.ofWord[w], c.listed[w] = number, true
		} else if w == null && text >= lastStray && (!r.config.mgiza || text == "NULL") {
			c.stray, lastStray = number, text
		}
		ascending = ascending && text >= last
		last = text
		return nil
	})
	if errors.Is(err, errEmpty) { // a run takes that for a missing file, and so its table will tell
		err = nil
	}
	c.cutOff = ascending
	for w, text := range v.texts {
		if v.counts[w] > 0 && !c.listed[w] && text < last {
			c.cutOff = false
		}
	}
	return c, err
}

// fill returns the class of each word, after those that are in into.
func (c *classes) fill(into []int, words []word) []int {
	for _, w := range words {
		into = append(into, int(c.ofWord[w]))
	}
	return into
}

// unlisted returns the first of the words that the class file does not list, if there is a file and such a word.
func (c *classes) unlisted(words []word) (text string, found bool) {
	k := slices.IndexFunc(words, func(w word) bool { return c.file != "" && w != unseen && !c.listed[w] })
	if k < 0 {
		return "", false
	}
	return c.texts[words[k]], true
}

// withLabel returns the class that a line of GIZA++'s tables names.
func (r *Run) withLabel(in *textio.Reader, c *classes, label []byte) (class, error) {
	if number, ok := c.byLabel[string(label)]; ok {
		return number, nil
	}
	return 0, r.unknownClass(in, c, textio.Quote(label))
}

// withNumber returns the class that a line of MGIZA's tables names.
func (r *Run) withNumber(in *textio.Reader, c *classes, number int) (class, error) {
	if number < len(c.byLabel) {
		return class(number), nil
	}
	return 0, r.unknownClass(in, c, fmt.Sprintf("number %d", number))
}

func (r *Run) unknownClass(in *textio.Reader, c *classes, name string) error {
	if c.file != "" {
		return in.Errorf("the %s class %s is not in %s, which is cut off or belongs to another run", c.name, name, c.file)
	}
	typed, vocabulary := r.config.sourceClasses, r.config.sourceVocabulary
	if c.side == targetSide {
		typed, vocabulary = r.config.targetClasses, r.config.targetVocabulary
	}
	if typed == "" {
		typed = vocabulary + classSuffix
	}
	return in.Errorf("this table of Model 4 needs the %s word classes, but %s is missing; put it beside %s, name it with option %sClasses, or use option IBM 3",
		c.name, textio.Printable(typed), r.configPath, c.option)
}

// settleClasses brings the classes into line with the table that was trained on them.
func (r *Run) settleClasses() {
	t := r.jumps
	// A table that knows only class 0 was trained while the file was missing, whatever lies there now.
	if !t.sourceClasses {
		r.sourceClasses = newClasses(r.source)
	}
	if !t.targetClasses {
		r.targetClasses = newClasses(r.target)
	}
	r.sourceClasses.ofWord[null] = r.classOfNull()
	r.sourceClasses.ofWord[unseen], r.targetClasses.ofWord[unseen] = anyClass, anyClass
}

// classOfNull returns the class that stands before the first cept. It should be 0. But GIZA++ takes each word of a class
// file that its vocabulary lacks for NULL, and so gives NULL the class of the last. A vocabulary that the run wrote
// lacks further words, so with one of those the table must tell: if every word has a class, its rows after class 0 are NULL's.
func (r *Run) classOfNull() class {
	if r.source.partial && r.jumps.headsAfterNoClass && !slices.Contains(r.sourceClasses.ofWord[unseen+1:], noClass) {
		return noClass
	}
	return r.sourceClasses.stray
}
