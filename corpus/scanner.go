package corpus

import (
	"cmp"
	"context"
)

// A Scanner reads a corpus one pair at a time, in constant memory. It yields each pair as soon as
// its line has arrived, so it can answer a process that waits for the result before it writes more.
type Scanner struct {
	files      textFiles
	options    ReadOptions
	splitters  [2]splitter // for the source and the target
	lowercaser *lowercaser

	record         record
	source, target sentence[string] // copies of the record's
	number         sentenceNumber
	pair           TextPair

	pairs           int
	skips           skips
	survey          tokenSurvey
	warnedOfNumbers bool
	done            bool
	err             error
}

// NewScanner opens the same input as Read, except that it need not have any usable pair, unless o.Whole is set.
// The Scanner must be closed. Once ctx is done, Scan fails, even if it is waiting for input.
func NewScanner(ctx context.Context, paths []string, o ReadOptions) (*Scanner, error) {
	files, err := o.open(ctx, paths, func(_ int, message string) { warnf(o.Warn, "%s", message) })
	if err != nil {
		return nil, err
	}
	return &Scanner{files: files, options: o, splitters: [2]splitter{o.splitter(), o.splitter()}, lowercaser: newLowercaser()}, nil
}

// Scan advances to the next pair. It returns false after an error, or at the end of the
// input, where it warns of the skipped pairs.
func (s *Scanner) Scan() bool {
	if s.done {
		return false
	}
	s.pair = TextPair{}
	var more bool
	if more, s.err = s.next(&s.record); !more {
		s.done = true
		if s.err == nil {
			s.err = s.finish()
		}
		return false
	}
	s.pairs++
	s.source, s.target, s.number = copyOf(s.record.source), copyOf(s.record.target), s.record.number
	source, target := &s.splitters[0], &s.splitters[1]
	long := !source.split(s.source, s.options.maxLength()) || !target.split(s.target, s.options.maxLength())
	if s.skips.skip(s.files[0].recordLine, long, len(source.tokens) == 0 || len(target.tokens) == 0) {
		return true
	}
	s.pair = TextPair{s.tokens(s.files[0], source, s.source.listed), s.tokens(s.files[len(s.files)-1], target, s.target.listed)}
	if !s.survey.finished && !s.source.listed && !s.target.listed {
		if s.survey.add(s.pair); s.survey.full() {
			s.survey.finish(s.files.name(), s.options)
		}
	}
	return true
}

func (s *Scanner) finish() error {
	s.skips.report(s.files.name(), s.options)
	s.survey.finish(s.files.name(), s.options)
	if s.options.Whole {
		return s.skips.checkUsable(s.files.name(), s.pairs)
	}
	return nil
}

func copyOf(s sentence[[]byte]) sentence[string] { return sentence[string]{string(s.text), s.listed} }

func (s *Scanner) next(r *record) (bool, error) {
	if len(s.files) == 1 {
		return s.files[0].read(r)
	}
	first, second := s.files[0], s.files[1]
	first.prepareSide()
	second.prepareSide()
	if more, err := scanBoth(&first.lineFile, &second.lineFile, s.options.Warn); !more {
		return false, err
	}
	source, sourceNumber, sourceErr := first.sentence()
	target, targetNumber, targetErr := second.sentence()
	*r = record{source, target, cmp.Or(sourceNumber, targetNumber)}
	s.warnedOfNumbers = s.warnedOfNumbers || s.files.warnOfNumbers(first.Line(), sourceNumber, targetNumber, s.options.Warn)
	err := cmp.Or(sourceErr, targetErr)
	return err == nil, err
}

func (s *Scanner) tokens(f *textFile, split *splitter, listed bool) []string {
	f.checkMarks(split)
	check := !listed && mayHaveOddCharacter(split.text)
	tokens := make([]string, len(split.tokens))
	for k := range tokens {
		tokens[k] = split.word(k)
		if check {
			f.checkToken(tokens[k])
		}
		if s.options.Lowercase {
			tokens[k] = s.lowercaser.lower(tokens[k])
		}
	}
	return tokens
}

// Pair returns the current pair, which the caller may keep. A skipped pair has two empty sides.
func (s *Scanner) Pair() TextPair { return s.pair }

// Origin says where the tokens of the current pair come from. It is worked out on each call, and the caller may keep it.
func (s *Scanner) Origin() PairOrigin {
	return PairOrigin{s.splitters[0].origin(s.source), s.splitters[1].origin(s.target)}
}

// Skipped counts the pairs so far that were skipped, by cause.
func (s *Scanner) Skipped() Skipped { return s.skips.counts() }

// Ready reports whether Scan would return without waiting for another process. A caller that
// works in batches should answer and flush when it is false.
func (s *Scanner) Ready() bool {
	if len(s.files) == 1 {
		return s.done || s.files[0].ready()
	}
	return s.done || s.files[0].Ready() && s.files[1].Ready()
}

// Err returns the error that ended Scan, or nil at the end of the input.
func (s *Scanner) Err() error { return s.err }

// Close releases the files.
func (s *Scanner) Close() { s.files.close() }
