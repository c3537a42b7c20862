package corpus

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A Base says what a gold file calls the first word of a sentence.
type Base int

// The bases.
const (
	DetectBase Base = iota
	FromZero
	FromOne // and position 0 is NULL
)

// An Order says which side's position comes first in the links of a gold file.
type Order int

// The orders.
const (
	DetectOrder Order = iota
	SourceFirst
	TargetFirst
)

// GoldOptions control ReadGold. The zero value detects everything.
type GoldOptions struct {
	LinkOptions
	Base  Base
	Order Order
	// Column is the column of a tab-separated file that has the links, from 1. Zero detects it.
	Column int
	// Corpus, if set, is the text that the gold links belong to. The links must then lie within their
	// pairs, which is also the best evidence of the base and the order. If only a rare pair has a link
	// outside, that link is kept, with a warning. If both the text and the gold file number their
	// sentences, the links go with the same number.
	Corpus *Corpus
}

// ReadGold reads gold links: lines of "i-j" (sure) and "i?j", "ipj" or "i-j-P" (possible), such lines as a
// column of a table, the NAACL format, or any other form that ReadLinks takes. The result counts from 0, source first. If the file
// evidently does not, it is corrected, with a warning.
func ReadGold(ctx context.Context, path string, o GoldOptions) (Gold, error) {
	f, err := readGoldFile(ctx, path, o)
	if err != nil {
		return nil, err
	}
	if err := f.matchCorpus(); err != nil {
		return nil, err
	}
	return f.resolve(nil)
}

// ReadGoldAndLinks reads gold links as ReadGold does, and as many lines from the start of a file of
// links. The links serve as further evidence of the gold file's base and order.
//
// Deprecated: Use exalign.Evaluate, which reads both files in this way and scores them.
func ReadGoldAndLinks(ctx context.Context, goldPath, linksPath string, o GoldOptions) (Gold, []Links, error) {
	if goldPath == textio.Stdin && linksPath == textio.Stdin {
		return nil, nil, errors.New("standard input cannot be both the gold links and the links")
	}
	f, err := readGoldFile(ctx, goldPath, o)
	if err != nil {
		return nil, nil, err
	}
	if err := f.matchCorpus(); err != nil {
		return nil, nil, err
	}
	file, err := openLinks(ctx, linksPath, f.options.LinkOptions, false)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	links, err := f.matchLinks(file)
	if err != nil {
		return nil, nil, err
	}
	gold, err := f.resolve(links)
	if err != nil {
		return nil, nil, err
	}
	links = links[:len(gold)]
	if doubt := f.doubt(links, file.lines.sawPossible); doubt != "" {
		warnf(o.Warn, "%s: %s", file.Name(), doubt)
	}
	return gold, links, nil
}

// matchLinks reads the links that the gold links cover, and gives each pair's gold links the place of its links.
func (f *goldFile) matchLinks(file *linkFile) ([]Links, error) {
	var links []Links
	var numbers []sentenceNumber
	var shapes []pairShape
	readUpTo := func(n int) {
		for len(links) != n && file.Scan() {
			numbers = setNumber(numbers, len(links), file.number)
			links, shapes = append(links, append(Links(nil), file.links...)), append(shapes, file.shape)
		}
	}
	readUpTo(len(f.pairs))
	if !f.placed && (f.goesByNumber(numbers) || f.outOfRange != nil) {
		readUpTo(-1)
	}
	if file.Err() != nil {
		return nil, file.Err()
	}
	if !f.placed {
		f.matchNumbers(numbers, file.Name())
		f.closeGapsFor(len(links), file.Name())
	}
	for k := 0; k < min(len(f.sizes), len(shapes)) && file.a3 != nil && file.order == DetectOrder; k++ {
		file.setOrder(shapes[k].orderAgainst(f.shape(k)))
	}
	for k := 0; k < len(links) && file.order == TargetFirst; k++ {
		links[k] = links[k].Reversed()
	}
	return links, f.limitTo(len(links), file.Name())
}

// shape returns what is known about the sentences of pair k.
func (f *goldFile) shape(k int) pairShape {
	if c := f.options.Corpus; c != nil {
		return shapeOfPair(c.Text(k))
	}
	return pairShape{sentenceShape{tokens: int(f.sizes[k].source)}, sentenceShape{tokens: int(f.sizes[k].target)}}
}

// doubt says why the links seem not to go with the resolved gold links, or returns "".
func (f *goldFile) doubt(links []Links, havePossible bool) string {
	switch outside := f.misfits(slices.All(links), reading{}); {
	case havePossible && !slices.ContainsFunc(f.pairs, func(g GoldLinks) bool { return len(g.Possible) > 0 }):
		return "this file has possible links and the gold file has none; the gold file must be named first"
	case hasZero(f.pairs.all) && countsFromOne(slices.All(links)):
		return "no link has position 0, so these links may count from 1; they are scored as counting from 0"
	case outside.count > 0:
		return fmt.Sprintf("the link %v is outside pair %d (pairs with such links: %d of %d); "+
			"the links may belong to other text, or have the target first", Links{outside.link}, outside.pair+1, outside.count, len(links))
	}
	return ""
}

// A goldFile is the content of a gold file. Until it is resolved, the positions are as they are written.
type goldFile struct {
	name    string
	options GoldOptions
	pairs   Gold
	entries []goldEntry // for each pair
	// placed says that the pairs have their final places. Until then, outOfRange is the error for
	// a sentence number that can be no line's.
	placed     bool
	outOfRange error
	naacl      bool
	lines      storedLines // kept for the NAACL format, whose lines are not its pairs
	// sizes are the lengths of each pair's sentences, if known. A size of zero is unknown.
	sizes []size
}

type size struct{ source, target int32 }

func (f *goldFile) errorf(line int, format string, args ...any) error {
	return &textio.Error{File: f.name, Line: line, Err: fmt.Errorf(format, args...)}
}

func (f *goldFile) warnf(format string, args ...any) {
	warnf(f.options.Warn, "%v", f.errorf(0, format, args...))
}

// limitTo checks that the gold links cover at most n pairs, apart from blank lines at the end.
func (f *goldFile) limitTo(n int, other string) error {
	if f.outOfRange != nil || len(f.pairs) <= n {
		return f.outOfRange
	}
	if slices.ContainsFunc(f.pairs[n:], GoldLinks.any) {
		return f.errorf(0, "the gold links cover %s, but %s has only %s", plural(len(f.pairs), "pair"), other, plural(n, "line"))
	}
	f.pairs = f.pairs[:n]
	return nil
}

// matchCorpus gives each pair's gold links their place in the text, if that is at hand, and records the lengths of the sentences.
func (f *goldFile) matchCorpus() error {
	c := f.options.Corpus
	if c == nil {
		return nil
	}
	f.matchNumbers(c.numbers, "the corpus")
	f.closeGapsFor(c.Len(), "the corpus")
	f.placed = true
	if err := f.limitTo(c.Len(), "the corpus"); err != nil {
		return err
	}
	f.sizes = make([]size, len(f.pairs))
	for k := range f.sizes {
		f.sizes[k] = size{int32(len(c.Pair(k).Source)), int32(len(c.Pair(k).Target))}
	}
	return nil
}

// resolve makes the links count from 0, source first, and returns them.
func (f *goldFile) resolve(links []Links) (Gold, error) {
	if f.outOfRange != nil {
		return nil, f.outOfRange
	}
	if !slices.ContainsFunc(f.pairs, GoldLinks.any) {
		return nil, f.errorf(0, "there are no gold links")
	}
	f.warnOfGaps()
	r, err := f.chooseReading(links)
	if err != nil {
		return nil, err
	}
	gold := f.pairs
	r.apply(gold)
	if !slices.ContainsFunc(gold, func(g GoldLinks) bool { return len(g.Sure) > 0 }) {
		f.warnf("there are no sure links, so recall is given as 0")
	}
	if !f.naacl && !f.pairs[len(f.pairs)-1].any() {
		f.warnf("the last line has no links; it is scored as a pair that should have none")
	}
	return gold, nil
}

func (g GoldLinks) any() bool { return len(g.Sure)+len(g.Possible) > 0 }

// all yields the sure and the possible links of each pair together, unsorted, in a slice that it reuses.
func (gold Gold) all(yield func(int, Links) bool) {
	var links Links
	for k, g := range gold {
		if links = append(append(links[:0], g.Sure...), g.Possible...); !yield(k, links) {
			return
		}
	}
}
