package corpus

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/exalign/exalign/internal/ground/textio"
)

// Read reads a corpus from one file, with "source ||| target" or tab-separated columns on each line,
// or from two files, the source and then the target. The path "-" is standard input. Files may be
// gzipped. Tokens are separated by ASCII spaces and tabs only.
//
// It is an error if a line is malformed, if two files differ in length, or if no pair can be aligned.
func Read(ctx context.Context, paths []string, o ReadOptions) (*Corpus, error) {
	var warnings [2][]string // kept for each file, so that their order does not depend on timing
	files, err := o.open(ctx, paths, false, func(file int, message string) { warnings[file] = append(warnings[file], message) })
	if err != nil {
		return nil, err
	}
	defer files.close()

	source, target := newDraft(files[0], o), newDraft(files[len(files)-1], o)
	if len(files) == 1 {
		err = readPairs(files[0], source, target)
	} else {
		both(source.readAll, target.readAll)
		err = cmp.Or(files[0].Err(), files[1].Err())
	}
	for _, message := range append(warnings[0], warnings[1]...) {
		warnf(o.Warn, "%s", message)
	}
	if err == nil && len(files) == 2 {
		err = checkLengths(&files[0].lineFile, &files[1].lineFile, o.Warn)
	}
	if err != nil {
		return nil, err
	}
	return assemble(files.name(), source, target, o)
}

func readPairs(f *textFile, source, target *draft) error {
	for f.Scan() {
		s, t, err := f.pair()
		if err != nil {
			return err
		}
		source.add(s)
		target.add(t)
	}
	return f.Err()
}

func assemble(name string, source, target *draft, o ReadOptions) (*Corpus, error) {
	var skipped skips
	keep := make([]bool, min(len(source.lengths), len(target.lengths)))
	for k := range keep {
		l, m := source.lengths[k], target.lengths[k]
		keep[k] = !skipped.skip(k+1, l == overLong || m == overLong, l == 0 || m == 0)
	}
	skipped.report(name, o)
	c := &Corpus{lowercase: o.Lowercase, skipped: skipped.counts()}
	switch len(keep) {
	case 0:
		return nil, &textio.Error{File: name, Err: errors.New("the corpus is empty")}
	case c.skipped.Empty + c.skipped.Long:
		return nil, &textio.Error{File: name, Err: errors.New("no usable pair: " + whyUnusable(source, target))}
	}
	both(func() { c.source = source.finish(keep) }, func() { c.target = target.finish(keep) })
	return c, nil
}

func whyUnusable(source, target *draft) string {
	if target.file.tabs && source.spellings.Len() > 1 && !slices.ContainsFunc(target.lengths, func(n int16) bool { return n != 0 }) {
		return "the second column is empty on every line; one tab must separate the source from the target"
	}
	return "each has a side that is empty or too long"
}

// both runs two functions at once.
func both(first, second func()) {
	var wg sync.WaitGroup
	wg.Go(first)
	second()
	wg.Wait()
}
