package corpus

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/exalign/exalign/internal/ground/a3"
	"github.com/exalign/exalign/internal/ground/textio"
)

// partName matches the files in which MGIZA's threads each write their pairs.
var partName = regexp.MustCompile(`^(.*)\.part\d{3}(\.gz|\.zst|\.xz|\.bz2)?$`)

// partsOf returns MGIZA's parts, if path is one of them or is their common name and no file itself.
func partsOf(path string) []string {
	folder, whole := filepath.Split(path)
	named := partName.FindStringSubmatch(whole)
	if named != nil {
		whole = named[1]
	} else if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || path == textio.Stdin {
		return nil
	}
	entries, _ := os.ReadDir(folder + ".") // opening the path will say what is wrong
	var parts []string
	for _, entry := range entries {
		if match := partName.FindStringSubmatch(entry.Name()); match != nil && match[1] == whole && (named == nil || match[2] == named[2]) {
			parts = append(parts, folder+entry.Name())
		}
	}
	if named != nil && !slices.Contains(parts, path) {
		return nil
	}
	return parts
}

// a3Links reads the pairs of one A3 file, or of MGIZA's parts, in the order of their numbers. A pair
// that comes early waits in memory, so parts that were joined end to end can be read too.
type a3Links struct {
	name    string
	parts   []*a3Part
	pair    a3.Pair
	early   map[int]linkRecord // by number
	read    int                // the pairs so far, early ones included
	missing tally
	warn    func(string)
}

type a3Part struct {
	*textio.Reader
	last  int // the number of its latest pair
	ended bool
}

func newA3Links(name string, first *textio.Reader, warn func(string)) *a3Links {
	return &a3Links{name: name, parts: []*a3Part{{Reader: first}}, early: map[int]linkRecord{}, warn: warn}
}

// openParts opens the parts after the first.
func (a *a3Links) openParts(ctx context.Context, paths []string, o LinkOptions, streamed bool) error {
	for _, path := range paths {
		r, err := o.open(ctx, path, streamed)
		if err != nil {
			return err
		}
		a.parts = append(a.parts, &a3Part{Reader: r})
	}
	return nil
}

func (a *a3Links) close() {
	for _, p := range a.parts {
		p.Close()
	}
}

// next returns the pair with a number. One that GIZA++ skipped has no links.
func (a *a3Links) next(number int) (r linkRecord, more bool, err error) {
	for {
		if r, ok := a.early[number]; ok {
			delete(a.early, number)
			return r, true, nil
		}
		part := a.partWith(number)
		if part == nil {
			break
		}
		if err := a.readFrom(part, number); err != nil {
			return r, false, err
		}
	}
	if len(a.early) > 0 {
		if a.missing.add(number); a.missing.count > slackForGaps(a.read) {
			return r, false, &textio.Error{File: a.name, Err: errors.New("the numbers of the pairs are out of range: far more are missing than are there")}
		}
		return r, true, nil
	}
	if a.missing.count > 0 {
		warnf(a.warn, "%s: no links for %s that the A3 file does not have (corpus %v)", a.name, plural(a.missing.count, "pair"), &a.missing)
	}
	return r, false, nil
}

// partWith returns a part that may still have a number, or nil. Each of several parts is in order.
func (a *a3Links) partWith(number int) *a3Part {
	for _, p := range a.parts {
		if !p.ended && (p.last < number || len(a.parts) == 1) {
			return p
		}
	}
	return nil
}

func (a *a3Links) readFrom(part *a3Part, wanted int) error {
	p := &a.pair
	if err := a3.Read(part.Reader, p); errors.Is(err, io.EOF) {
		part.ended = true
		return nil
	} else if err != nil {
		return err
	}
	if _, repeated := a.early[p.Number]; repeated || p.Number < wanted {
		return &textio.Error{File: part.Name(), Line: p.Line, Err: errors.New("the number of this pair has come before, or is out of order; the file may join two runs")}
	}
	r := linkRecord{file: part.Name(), line: p.Line, shape: pairShape{shapeOf(p.Source), shapeOf(p.Target)}, links: make(Links, 0, len(p.Links))}
	for _, l := range p.Links {
		if l.Source > 0 {
			r.links = append(r.links, Link{int32(l.Source - 1), int32(l.Target - 1)})
		}
	}
	r.links = r.links.normalized()
	a.early[p.Number] = r
	a.read++
	part.last = p.Number
	return nil
}

// A sentenceShape tells a sentence from its translation. The zero value is unknown, and only the tokens may be known.
type sentenceShape struct {
	tokens, bytes int
	hash          uint32 // of the bytes, whatever the case of ASCII letters
}

// A pairShape is what an A3 file says about the sentences of its links. Other files leave it zero.
type pairShape struct{ source, target sentenceShape }

func shapeOf[Text string | []byte](tokens []Text) sentenceShape {
	shape := sentenceShape{tokens: len(tokens)}
	for _, token := range tokens {
		shape.bytes += len(token)
		for k := range len(token) {
			shape.hash = 31*shape.hash + uint32(token[k]|' ')
		}
	}
	return shape
}

func (s pairShape) known() bool { return s.source.tokens > 0 && s.target.tokens > 0 }

func (s pairShape) reversed() pairShape { return pairShape{s.target, s.source} }

func shapeOfPair(text TextPair) pairShape {
	return pairShape{shapeOf(text.Source), shapeOf(text.Target)}
}

// distance is 0 for the same sentence. It stays small if only the encoding or the case differs.
func (s sentenceShape) distance(text sentenceShape) int {
	if text.bytes == 0 || s.hash == text.hash {
		return 0
	}
	return 1 + max(s.bytes-text.bytes, text.bytes-s.bytes)
}

// orderAgainst says whether s has the sides of a pair in the same order as text does, or returns DetectOrder if it cannot tell.
func (s pairShape) orderAgainst(text pairShape) Order {
	compare := func(s pairShape) (distance int, fits bool) {
		return s.source.distance(text.source) + s.target.distance(text.target), s.source.tokens == text.source.tokens && s.target.tokens == text.target.tokens
	}
	straight, fitsStraight := compare(s)
	crossed, fitsCrossed := compare(s.reversed())
	switch {
	case !s.known():
	case fitsStraight && (!fitsCrossed || straight < crossed):
		return SourceFirst
	case fitsCrossed && (!fitsStraight || crossed < straight):
		return TargetFirst
	}
	return DetectOrder
}

// couldBeCutFrom reports whether GIZA++ could have made this pair of the given one. It cuts each side
// to 100 words, and a target that is far longer than its source to the length of that.
func (s pairShape) couldBeCutFrom(text pairShape) bool {
	const gizaLimit = 100
	fits := func(side, whole, other sentenceShape) bool {
		return side.tokens == whole.tokens || side.tokens < whole.tokens && (side.tokens == gizaLimit || side.tokens == other.tokens && whole.tokens > 2*other.tokens)
	}
	return fits(s.source, text.source, s.target) && fits(s.target, text.target, s.source)
}

// describeParts names the files that are read as one.
func describeParts(parts []string) string {
	names := make([]string, len(parts))
	for k, part := range parts {
		names[k] = part[strings.LastIndex(part, ".part")+1:]
	}
	return listed(names)
}
