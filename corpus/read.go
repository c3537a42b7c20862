package corpus

import (
	"cmp"
	"context"
	"sync"
)

// Read reads a corpus from two files, the source and then the target, or from one. That may have
// "source ||| target" or tab-separated columns on each line, or be CSV, JSON Lines or TMX. Formats
// and compression (gzip, zstd, xz and bzip2) are recognised by content. The path "-" is standard input.
// Unless the options say otherwise, tokens are separated by ASCII spaces and tabs only.
//
// It is an error if a line is malformed, if two files differ in length, or if no pair can be aligned.
func Read(ctx context.Context, paths []string, o ReadOptions) (*Corpus, error) {
	o.Whole = true
	var warnings [2][]string // kept for each file, so that their order does not depend on timing
	files, err := o.open(ctx, paths, func(file int, message string) { warnings[file] = append(warnings[file], message) })
	if err != nil {
		return nil, err
	}
	defer files.close()

	source, target := newDraft(files[0], o), newDraft(files[len(files)-1], o)
	var skipped skips
	if len(files) == 1 {
		err = readPairs(files[0], source, target, &skipped)
	} else {
		var sourceErr, targetErr error
		both(func() { sourceErr = source.readAll() }, func() { targetErr = target.readAll() })
		err = cmp.Or(sourceErr, targetErr)
	}
	for _, message := range append(warnings[0], warnings[1]...) {
		warnf(o.Warn, "%s", message)
	}
	if err == nil && len(files) == 2 {
		err = pairUp(files, source, target, &skipped, o)
	}
	if err != nil {
		return nil, err
	}
	return assemble(files.name(), source, target, &skipped, o)
}

func readPairs(f *textFile, source, target *draft, skipped *skips) error {
	var r record
	for {
		if more, err := f.read(&r); !more {
			return err
		}
		source.add(r.source, r.number)
		target.add(r.target, 0)
		long, empty := unusable(source, target, len(source.lengths)-1)
		skipped.skip(f.recordLine, long, empty)
	}
}

// pairUp checks two files against each other, once both have been read.
func pairUp(files textFiles, source, target *draft, skipped *skips, o ReadOptions) error {
	if err := checkLengths(&files[0].lineFile, &files[1].lineFile, o.Warn); err != nil {
		return err
	}
	firstLine := 1 + files[0].Line() - len(source.lengths) // after any header
	for k := range min(len(source.numbers), len(target.numbers)) {
		if files.warnOfNumbers(firstLine+k, source.numbers[k], target.numbers[k], o.Warn) {
			break
		}
	}
	for k := range min(len(source.lengths), len(target.lengths)) {
		long, empty := unusable(source, target, k)
		skipped.skip(firstLine+k, long, empty)
	}
	return nil
}

// unusable reports whether pair k has a side that is too long, and whether it has an empty one.
func unusable(source, target *draft, k int) (long, empty bool) {
	l, m := source.lengths[k], target.lengths[k]
	return l == overLong || m == overLong, l == 0 || m == 0
}

func assemble(name string, source, target *draft, skipped *skips, o ReadOptions) (*Corpus, error) {
	keep := make([]bool, min(len(source.lengths), len(target.lengths)))
	for k := range keep {
		long, empty := unusable(source, target, k)
		keep[k] = !long && !empty
	}
	skipped.report(name, o)
	c := &Corpus{form: o.form(), skipped: skipped.counts(), numbers: source.numbers, header: o.hasHeader()}
	if c.numbers == nil {
		c.numbers = target.numbers
	}
	if err := skipped.checkUsable(name, len(keep)); err != nil {
		return nil, err
	}
	both(func() { c.source = source.finish(keep) }, func() { c.target = target.finish(keep) })
	var survey tokenSurvey
	for k := 0; k < c.Len() && !survey.full() && !source.sawList && !target.sawList; k++ {
		survey.add(c.Text(k))
	}
	survey.finish(name, o)
	return c, nil
}

// both runs two functions at once.
func both(first, second func()) {
	var wg sync.WaitGroup
	wg.Go(first)
	second()
	wg.Wait()
}
