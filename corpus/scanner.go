package corpus

import "context"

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
	files, err := o.open(ctx, paths, true, func(_ int, message string) { warnf(o.Warn, "%s", message) })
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
	if !s.skips.skip(s.files[0].Line(), l > limit || m > limit, l == 0 || m == 0) {
		s.pair = TextPair{s.tokens(s.files[0], source, l), s.tokens(s.files[len(s.files)-1], target, m)}
	}
	return true
}

func (s *Scanner) next() (source, target []byte, ok bool) {
	first := s.files[0]
	if len(s.files) == 2 {
		second := s.files[1]
		if ok, s.err = scanBoth(&first.lineFile, &second.lineFile, s.options.Warn); !ok {
			return nil, nil, false
		}
		return first.sentence(), second.sentence(), true
	}
	if !first.Scan() {
		s.err = first.Err()
		return nil, nil, false
	}
	source, target, s.err = first.pair()
	return source, target, s.err == nil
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

// Ready reports whether Scan would return without waiting for another process. A caller that
// works in batches should answer and flush when it is false.
func (s *Scanner) Ready() bool {
	return s.done || s.files[0].Ready() && s.files[len(s.files)-1].Ready()
}

// Err returns the error that ended Scan, or nil at the end of the input.
func (s *Scanner) Err() error { return s.err }

// Close releases the files.
func (s *Scanner) Close() { s.files.close() }
