package corpus

import (
	"context"

	"github.com/exalign/exalign/internal/textio"
)

// A Scanner reads a corpus one pair at a time, in constant memory. It yields each pair as soon as
// its line has arrived, so it can answer a process that waits for the result before it writes more.
type Scanner struct {
	files      textFiles
	options    ReadOptions
	lowercaser *lowercaser
	skips      skips
	pair       TextPair
	done       bool
	err        error
}

// NewScanner opens the same input as Read, except that it need not have any usable pair.
// The Scanner must be closed. Once ctx is done, Scan fails, even if it is waiting for input.
func NewScanner(ctx context.Context, paths []string, o ReadOptions) (*Scanner, error) {
	files, err := o.open(ctx, paths, func(_ int, message string) { warnf(o.Warn, "%s", message) })
	if err != nil {
		return nil, err
	}
	return &Scanner{files: files, options: o, lowercaser: newLowercaser()}, nil
}

// Scan advances to the next line's pair. It returns false after an error, or at the end of the
// input, where it warns of the skipped pairs.
func (s *Scanner) Scan() bool {
	if s.done {
		return false
	}
	s.pair = TextPair{}
	source, target, ok := s.next()
	if !ok {
		s.done = true
		if s.err == nil {
			s.skips.report(s.files.name(), s.options)
		}
		return false
	}
	limit := s.options.maxLength()
	l, m := countTokens(source), countTokens(target)
	if !s.skips.skip(s.Line(), l > limit || m > limit, l == 0 || m == 0) {
		s.pair = TextPair{s.tokens(s.files[0], source, l), s.tokens(s.files[len(s.files)-1], target, m)}
	}
	return true
}

func (s *Scanner) next() (source, target []byte, ok bool) {
	if len(s.files) == 2 {
		return s.nextOfBoth()
	}
	first := s.files[0]
	if !first.Scan() {
		s.err = first.Err()
		return nil, nil, false
	}
	source, target, s.err = first.pair()
	return source, target, s.err == nil
}

func (s *Scanner) nextOfBoth() (source, target []byte, ok bool) {
	if ok, s.err = scanBoth(s.files[0].Reader, s.files[1].Reader); ok {
		return s.files[0].sentence(), s.files[1].sentence(), true
	}
	if short, long := s.files.byLength(); s.err == nil && short.Line() < long.Line() {
		long.sentence()
		for long.lastText <= short.Line() && long.Scan() {
			long.sentence()
		}
		if s.err = long.Err(); s.err == nil {
			s.err = checkSurplus(short, long, s.options)
		}
	}
	return nil, nil, false
}

// scanBoth advances two files, and reports whether both have another line.
func scanBoth(a, b *textio.Reader) (bool, error) {
	moreA := a.Scan()
	if err := a.Err(); err != nil {
		return false, err
	}
	moreB := b.Scan()
	return moreA && moreB, b.Err()
}

func (s *Scanner) tokens(f *textFile, text []byte, count int) []string {
	tokens := make([]string, count)
	rest := string(text)
	for k := range tokens {
		tokens[k], rest = nextToken(rest)
		f.checkToken(tokens[k])
		if s.options.Lowercase {
			tokens[k] = s.lowercaser.lower(tokens[k])
		}
	}
	return tokens
}

// Pair returns the current pair, which the caller may keep. A skipped pair has two empty sides.
func (s *Scanner) Pair() TextPair { return s.pair }

// Line returns the number of the current line, from 1.
func (s *Scanner) Line() int { return s.files[0].Line() }

// Ready reports whether Scan would return without waiting for another process. A caller that
// works in batches should answer and flush when it is false.
func (s *Scanner) Ready() bool {
	return s.done || s.files[0].Ready() && s.files[len(s.files)-1].Ready()
}

// Skipped counts the pairs so far that were yielded as empty ones.
func (s *Scanner) Skipped() Skipped { return s.skips.counts() }

// Err returns the error that ended Scan, or nil at the end of the input.
func (s *Scanner) Err() error { return s.err }

// Close releases the files.
func (s *Scanner) Close() { s.files.close() }
